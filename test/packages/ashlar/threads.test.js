import assert from "node:assert/strict";
import { availableParallelism } from "node:os";
import { test } from "node:test";
import { engineFor } from "../../../src/executors/engine.js";
import { info, lu, Matrix } from "../../support/library.js";

test("a middling call takes no more threads than cores, unless its tiles are chosen", (context) => {
  const { mock } = context.mock.method(engineFor(info().kernels), "open");
  const [A, cores] = [Matrix.random(600, 600, { seed: 1 }), availableParallelism()];
  lu(A, { threads: cores + 1 });
  lu(A, { threads: 3, tileSize: 200 });
  const [plain, tiled] = mock.calls.map((call) => call.arguments[0].threads);
  assert.ok(plain >= Math.min(cores, 2) && plain <= cores, `${plain} threads`);
  assert.equal(tiled, 3);
});
