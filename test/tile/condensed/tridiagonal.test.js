import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { SweepLimit } from "../../../src/tile/condensed/limit.js";
import { tridiagonalValues } from "../../../src/tile/condensed/root-free.js";
import { tridiagonalEigen as unsorted } from "../../../src/tile/condensed/tridiagonal-qr.js";
import {
  assertEigenpairs,
  assertSameValues,
  collection,
  generate,
  patterns,
  solved,
  sorted,
} from "../../support/condensed.js";
import { needsSharedData } from "../../support/needs.js";

const SEEDS = 4;
const tridiagonalEigen = sorted(unsorted, (a, b) => a - b);

function check(T, what) {
  const result = solved(tridiagonalEigen, T);
  assertEigenpairs(T, result, what);
  assert.ok(
    result.values.every((x, k) => k === 0 || result.values[k - 1] <= x),
    what,
  );
  assertSameValues(solved(tridiagonalValues, T), result.values, what);
}

describe("the tridiagonal QR iterations", () => {
  for (const pattern of patterns) {
    test(pattern, () => {
      for (const n of [0, 1, 2, 3, 4, 5, 10, 21, 32, 60]) {
        for (let seed = 0; seed < SEEDS; seed++) check(generate(pattern, n, seed), `n = ${n}, seed ${seed}`);
      }
    });
  }

  test("the STCollection", needsSharedData(), () => {
    for (const T of collection(false)) {
      if (T.d.length <= 200) check(T, T.name);
      if (T.reference) assertSameValues(tridiagonalValues(T.d, T.e), T.reference, T.name);
    }
  });

  test("each block has its own scale, down to subnormal numbers", () => {
    const d = Float64Array.of(2 ** 1000, 2 ** -1069, 2 ** -1069);
    const e = Float64Array.of(0, 2 ** -1070);
    const expected = Float64Array.of(2 ** -1070, 3 * 2 ** -1070, 2 ** 1000);
    assert.deepEqual(tridiagonalValues(d, e), expected);
    assert.deepEqual(tridiagonalEigen(d, e).values, expected);
  });

  test("NaN and Infinity are refused", () => {
    for (const solver of [tridiagonalValues, tridiagonalEigen]) {
      for (const bad of [Number.NaN, Infinity]) {
        assert.throws(() => solver(Float64Array.of(1, bad), Float64Array.of(1)), { code: "non-finite" });
        assert.throws(() => solver(Float64Array.of(1, 1), Float64Array.of(bad)), { code: "non-finite" });
      }
    }
  });

  test("the limit on sweeps ends in ConvergenceError", () => {
    const result = Float64Array.of(1, 2);
    const limit = new SweepLimit("QR", result);
    const spin = () => Array.from({ length: 1000 }, () => limit.count());
    assert.throws(spin, { code: "no-convergence", result });
  });
});
