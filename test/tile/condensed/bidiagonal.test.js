import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { bidiagonalSvd as unsorted } from "../../../src/tile/condensed/bidiagonal-qr.js";
import { bidiagonalValues } from "../../../src/tile/condensed/dqds.js";
import {
  assertOrthogonal,
  assertSameValues,
  assertSmall,
  collection,
  EPSILON,
  generate,
  largest,
  patterns,
  solved,
  sorted,
} from "../../support/condensed.js";
import { needsSharedData } from "../../support/needs.js";

const SEEDS = 4;
const bidiagonalSvd = sorted(unsorted, (a, b) => b - a);
const SIZES = [0, 1, 2, 3, 4, 5, 10, 21, 32, 60];

function assertDescending(values, what) {
  assert.ok(
    values.every((x, k) => x >= (values[k + 1] ?? 0)),
    what,
  );
}

function checkSvd(B, what) {
  const { d, e } = B;
  const { values, left, right } = solved(bidiagonalSvd, B);
  const [n, cols] = [d.length, e.length + 1];
  assertDescending(values, what);
  assertOrthogonal(left, n, what);
  assertOrthogonal(right, cols, what);
  const unit = Math.sqrt(n) * EPSILON * largest(d, e);
  for (let j = 0; j < cols; j++) {
    for (let i = 0; i < n; i++) {
      const product = d[i] * right[i + j * cols] + (i < e.length ? e[i] * right[i + 1 + j * cols] : 0);
      assertSmall(product - (j < n ? values[j] * left[i + j * n] : 0), unit, `${what}, residual`);
    }
  }
  return values;
}

/** x as a fraction and a power of two, so that no range is too wide for the count below. */
function widen(x, power = 0) {
  const exponent = x === 0 ? 0 : Math.min(Math.floor(Math.log2(Math.abs(x))), 1023);
  return [x / 2 ** exponent, power + exponent];
}

/**
 * The test of bisection: how many singular values are below x > 0, from the signs of the pivots of [0 B; Bᵀ 0] − x in
 * its tridiagonal form. It is exact for entries that differ from those of B by a few relative rounding errors.
 */
function countBelow({ d, e }, x) {
  const [shift, shiftPower] = widen(x);
  let [pivot, power] = [-shift, shiftPower];
  let negative = 1;
  for (let k = 0; k < 2 * d.length - 1; k++) {
    const [entry, entryPower] = widen(k % 2 ? e[k >> 1] : d[k >> 1]);
    const termPower = entry === 0 ? shiftPower : 2 * entryPower - power;
    const common = Math.max(termPower, shiftPower);
    const sum = -shift * 2 ** (shiftPower - common) - ((entry * entry) / pivot) * 2 ** (termPower - common);
    [pivot, power] = widen(sum || -EPSILON, common);
    if (pivot < 0) negative++;
  }
  return negative - d.length;
}

/** Brackets each value to a relative tolerance, or to an absolute one near underflow. */
function checkValues(B, what, stride = 1) {
  const values = solved(bidiagonalValues, B);
  const n = B.d.length;
  assert.equal(values.length, n, what);
  assertDescending(values, what);
  for (let k = n - 1; k >= 0; k -= stride) {
    const margin = values[k] * 4 * Math.sqrt(n) * EPSILON + 2 ** -1060;
    const isBracketed =
      countBelow(B, values[k] + margin) >= n - k && (values[k] <= margin || countBelow(B, values[k] - margin) < n - k);
    assert.ok(isBracketed, `${what}: value ${k} is not ${values[k]}`);
  }
  return values;
}

describe("bidiagonal QR and dqds", () => {
  for (const pattern of patterns) {
    test(pattern, () => {
      for (const n of SIZES) {
        for (let seed = 0; seed < SEEDS; seed++) {
          const what = `n = ${n}, seed ${seed}`;
          checkSvd(generate(pattern, n, seed, n), `${what}, wide`);
          checkSvd(generate(pattern, n, seed), what);
          checkValues(generate(pattern, n, seed), what);
        }
      }
      checkValues(generate(pattern, 500, 1), "n = 500", 23);
    });
  }

  test("the STCollection", needsSharedData(), () => {
    for (const B of collection(true)) {
      const values = checkValues(B, B.name);
      if (B.d.length <= 200) assertSameValues(checkSvd(B, B.name), values, B.name);
      // The reference has five decimals.
      if (B.reference)
        assert.ok(
          values.every((x, k) => Math.abs(x - B.reference[k]) < 1e-5),
          B.name,
        );
    }
  });

  test("NaN and Infinity are refused", () => {
    for (const solver of [bidiagonalValues, bidiagonalSvd]) {
      for (const bad of [Number.NaN, Infinity]) {
        assert.throws(() => solver(Float64Array.of(1, 1), Float64Array.of(bad)), { code: "non-finite" });
      }
    }
  });
});
