import assert from "node:assert/strict";
import { test } from "node:test";
import { GEMM_TILINGS } from "../../../src/kernels/targets/wgsl/tuning.js";
import { nativeTunings, wasmTunings } from "../../../src/kernels/tuning.js";
import { CHOICES, flawOfBlocks, flawOfShape, flawOfTiling } from "../../../src/planning/profile/search-space.js";
import { LARGEST_TILES } from "../../../src/planning/tuning.js";
import { prune, race } from "../../../src/tools/tuner/race.js";

/** Candidates that report the given rates in turn, and then keep the last. */
function stage(...lists) {
  const runs = lists.map(() => 0);
  const candidates = lists.map((rates, value) => ({
    value,
    label: `${value}`,
    check: () => assert.ok(rates.length > 0, "a wrong result"),
    rate: () => rates[Math.min(runs[value]++, rates.length - 1)],
  }));
  return { title: "", candidates, pruned: {}, runs };
}

const winner = (...lists) => race(stage(...lists), Infinity).value;

test("the fastest wins, by its best run", () => {
  assert.equal(winner([10], [12], [11]), 1);
  assert.equal(winner([10], [12], [11, 13, 5]), 2);
});

test("the present choice stays unless it is beaten clearly", () => assert.equal(winner([10], [10.2]), 0));

test("the slow drop out early", () => {
  const given = stage([10], [5], [10]);
  race(given, Infinity);
  assert.deepEqual(given.runs, [24, 2, 24]);
});

test("a candidate that fails its check is never timed", () => {
  const given = stage([10], [], [12]);
  const { value, outcome } = race(given, Infinity);
  assert.deepEqual([value, given.runs[1], outcome.standings[1].rejected], [2, 0, "a wrong result"]);
  assert.throws(() => race(stage([], [10]), Infinity), /a wrong result/);
});

test("without time, nothing runs and nothing changes", () => {
  const given = stage([10], [20]);
  assert.deepEqual([race(given, -1).value, given.runs], [0, [0, 0]]);
});

test("pruning counts the reasons, and keeps the present choice first", () => {
  const result = prune(3, [1, 2, 3, 4, 5], (k) => (k % 2 === 1 ? "odd" : undefined));
  assert.deepEqual(result, { kept: [3, 2, 4], pruned: { odd: 2 } });
});

test("the defaults lie in the search space", () => {
  const native = Object.entries(nativeTunings).map(([name, tuning]) => ({ ...tuning, ...LARGEST_TILES[name] }));
  const wasm = Object.values(wasmTunings).map((tuning) => ({ ...tuning, ...LARGEST_TILES.wasm }));
  for (const tuning of [...native, ...wasm]) {
    assert.equal(flawOfShape(tuning), undefined);
    for (const [key, choices] of Object.entries(CHOICES)) assert.ok(choices.includes(tuning[key]), key);
  }
});

test("registers, caches and a device's limits rule choices out", () => {
  const { avx2 } = nativeTunings;
  const caches = { first: 32768, second: 524288 };
  assert.match(flawOfShape({ ...avx2, microVectors: 3 }), /registers/);
  assert.equal(flawOfBlocks(avx2, caches), undefined);
  assert.match(flawOfBlocks({ ...avx2, depthBlock: 768 }, caches), /first cache/);
  assert.match(flawOfBlocks({ ...avx2, leftBlockBytes: 786432 }, caches), /second cache/);
  assert.equal(flawOfTiling(GEMM_TILINGS[0], { threads: 256, workgroupBytes: 16384 }), undefined);
  assert.match(flawOfTiling(GEMM_TILINGS[0], { threads: 128, workgroupBytes: 16384 }), /threads/);
  assert.match(flawOfTiling(GEMM_TILINGS[0], { threads: 256, workgroupBytes: 8192 }), /memory/);
});
