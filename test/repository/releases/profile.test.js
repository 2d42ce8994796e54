// A tuning profile of version 1 must always load and take effect. The fixture's kernels differ from every default.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { info } from "ashlar";
import { output } from "../../support/processes.js";

const FIXTURE = new URL("../fixtures/dafcd90/profile.json", import.meta.url);
const PROGRAM = fileURLToPath(new URL("profiled.js", import.meta.url));

/** The key is a part of the format, so it is spelled out here and not taken from the library. */
function hardwareKey() {
  const cache = (i) => Number.parseInt(readFileSync(`/sys/devices/system/cpu/cpu0/cache/index${i}/size`, "utf8"), 10);
  const key = (first, second) =>
    `${cpus()[0]?.model.trim() ?? "unknown"}, ${process.arch}, L1 ${first} KiB, L2 ${second} KiB`;
  try {
    return key(cache(0), cache(2));
  } catch {
    return key(64, 2048);
  }
}

// A profile applies only to the hardware and the engine that it names, so the copy names those that run the test.
const text = readFileSync(FIXTURE, "utf8")
  .replace("AMD EPYC, x64, L1 32 KiB, L2 512 KiB", hardwareKey())
  .replace("V8 11", `V8 ${Number.parseInt(process.versions.v8, 10)}`);
const folder = mkdtempSync(join(tmpdir(), "ashlar-profile-"));
const path = join(folder, "profile.json");
writeFileSync(path, text);
after(() => rmSync(folder, { recursive: true }));

const run = (env, tiles = {}) => JSON.parse(output(process.execPath, [PROGRAM, JSON.stringify(tiles)], { env }));

for (const backend of info().backends) {
  test(`a profile of version 1 loads, and sets the depth of the sums of ${backend}`, () => {
    const plain = run({ ASHLAR_BACKEND: backend });
    const tuned = run({ ASHLAR_BACKEND: backend, ASHLAR_PROFILE: path });
    assert.deepEqual([tuned.profile, tuned.notes], [path, plain.notes]);
    // Shorter partial sums round differently, so the products are close and not equal.
    const change = Math.max(...tuned.product.map((entry, i) => Math.abs(entry / plain.product[i] - 1)));
    assert.ok(change > 0 && change < 384 * Number.EPSILON, `The product changed by ${change}.`);
  });
}

test("a profile of version 1 sets the default tiles", () => {
  const { tasks } = run({ ASHLAR_PROFILE: path }, { matmul: 192, lu: 144, qr: 144 });
  for (const { routine, byDefault, asked } of tasks) assert.equal(byDefault, asked, routine);
});
