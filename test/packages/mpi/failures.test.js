// A rank that fails ends the job with a message, and leaves no other waiting.

import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { launch, MPICH, OPEN_MPI } from "../../support/mpi.js";
import { node, output } from "../../support/processes.js";
import { script } from "./support.js";

const FAILURES = [
  ["throw", "between calls", /the application failed/],
  ["throw", "in a call", /Rank 1 failed.*the application failed/],
  ["kill", "in a call", /signal 9|Killed/],
  ["exit", "between calls", /Rank 1 has exited/],
  ["exit", "in a call", /Rank 1 .*exited in the middle of a call/],
];

for (const launcher of [OPEN_MPI, MPICH]) {
  describe(launcher.name, launcher.needs(), () => {
    for (const [end, moment, message] of FAILURES) {
      test(`${end} ${moment}`, async () => {
        const { status, stdout, stderr } = await launch(launcher, 2, node(script("failing-rank.js"), end, moment));
        assert.notEqual(status, 0);
        assert.match(stdout + stderr, message);
        assert.doesNotMatch(stdout, /finished/);
      });
    }
  });
}

test("without a library, init says what to install", () => {
  const [command, ...args] = node(script("failing-rank.js"));
  assert.throws(
    () => output(command, args, { env: { ASHLAR_MPI: "libabsent.so" } }),
    /ResourceError: MPI cannot be used.*libabsent\.so.*Install Open MPI or MPICH/,
  );
});
