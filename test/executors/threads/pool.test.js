import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { needsBackend } from "../../support/backends.js";
import { node, output } from "../../support/processes.js";

const program = fileURLToPath(new URL("dying-workers.js", import.meta.url));

for (const backend of ["avx2", "wasm"]) {
  test(
    `on ${backend}, a worker that dies gives an error, the next call works, and the process exits`,
    needsBackend(backend),
    () => {
      const [command, ...args] = node(program, backend);
      assert.equal(output(command, args), "recovered");
    },
  );
}
