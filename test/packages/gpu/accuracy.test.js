import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { needsGpu } from "../../support/gpu.js";
import { runOnGpu, runs } from "./table.js";

for (const [title, [settings, checks]] of Object.entries(runs(0))) {
  describe(title, needsGpu(), () => {
    let dispatches = 0;
    for (const [name, check] of Object.entries(checks)) {
      test(name, async () => {
        dispatches += await runOnGpu(settings, check);
      });
    }
    test("the devices took part", () => assert.ok(dispatches > 10 * Object.keys(checks).length));
  });
}
