// What a plan hands to the algorithms in the place of the executor's name.

import assert from "node:assert/strict";
import { test } from "node:test";
import { BAND_WIDTH } from "../../src/algorithms/tuning.js";
import { blockCyclic } from "../../src/executors/mpi/distribution.js";
import { DryRunStore } from "../../src/executors/mpi/dry-run.js";
import { noTraffic } from "../../src/executors/mpi/traffic.js";
import { FULL } from "../../src/matrix/band.js";
import { float64 } from "../../src/matrix/scalar.js";
import { eigh, Matrix, solve } from "../../src/packages/ashlar/index.js";
import { DiskMatrix } from "../../src/packages/disk/index.js";
import { DistributedMatrix } from "../../src/packages/mpi/distributed-matrix.js";
import { chooseQr } from "../../src/planning/methods/qr.js";
import { planEigh, planSvd } from "../../src/planning/methods/reduction.js";
import { inDryRun } from "../../src/planning/mpi.js";
import { INSTRUMENTS } from "../../src/planning/options.js";
import { FINE } from "../../src/planning/plan.js";

const n = 200;
const inMemory = Matrix.random(n, n, { seed: 1 });

function onFourRanks() {
  const layout = { type: float64, rows: n, cols: n, order: "row", distribution: blockCyclic(96, [2, 2]), reach: FULL };
  const A = new DistributedMatrix(new DryRunStore(layout, Array.from({ length: 4 }, noTraffic)));
  return Object.defineProperty(A, "placement", { value: inDryRun });
}

test("in memory, tasks are fine, and a small matrix is reduced in one stage", () => {
  const { plan, method } = planEigh("eigh", [inMemory], 1, undefined);
  assert.deepEqual([plan.granularity, plan.stores, method.reduction], [FINE, undefined, "one-stage"]);
  assert.equal(chooseQr(inMemory), "householder");
});

test("on disk, the band is as wide as a tile, and panels stay whole", () => {
  const A = DiskMatrix.create(n, n, (i, j) => i + j);
  const { plan, method } = planEigh("eigh", [A], 1, { tileSize: 96 });
  assert.deepEqual([method.reduction, method.bandWidth, plan.granularity.splitPanel], ["two-stage", 96, undefined]);
  assert.equal(planSvd("svd", A, true, undefined).method.isTree, false);
  A.close();
});

test("on ranks, panels are trees, the band is narrow, and only pivot rows travel", () => {
  const A = onFourRanks();
  const { plan, method } = planEigh("eigh", [A], 1, undefined);
  assert.deepEqual([plan.tileSize, method.bandWidth, plan.granularity.packsPivotRows], [96, BAND_WIDTH, true]);
  assert.deepEqual([chooseQr(A), planSvd("svd", A, true, undefined).method.isTree], ["tree", true]);
});

test("instruments reach the call that they are passed to, and no other", () => {
  const stages = [];
  eigh(inMemory.hermitian("lower"), { [INSTRUMENTS]: { onStage: (name) => stages.push(name) } });
  eigh(inMemory.hermitian("lower"));
  assert.deepEqual(stages, ["checks and copy", "reduction", "divide and conquer", "back-transformation"]);

  const checkInterrupt = () => assert.fail("interrupted");
  assert.throws(() => solve(inMemory, inMemory, { [INSTRUMENTS]: { checkInterrupt } }), /interrupted/);
  assert.equal(solve(inMemory, inMemory).rows, n);
});
