// The matrices that have a formula: their entries, and the properties that they are known for.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  clement,
  frank,
  hilbert,
  kahan,
  minij,
  pivotGrowth,
  toeplitz,
  vandermonde,
  wilkinson,
} from "../../../src/packages/gallery/index.js";
import { cholesky, det, lu, Matrix, norm, subtract } from "../../support/library.js";
import { DTYPES } from "../../support/reference.js";
import { assertSameBits } from "./support.js";

const parse = (text) => text.split("; ").map((row) => row.split(" ").map(Number));

const SQUARE = [
  [hilbert, [1, 2, 3].map((k) => [1 / k, 1 / (k + 1), 1 / (k + 2)])],
  [wilkinson, parse("1.5 1 0 0; 1 0.5 1 0; 0 1 0.5 1; 0 0 1 1.5")],
  [pivotGrowth, parse("1 0 1; -1 1 1; -1 -1 1")],
  [frank, parse("4 3 2 1; 3 3 2 1; 0 2 2 1; 0 0 1 1")],
  [minij, parse("1 1 1; 1 2 2; 1 2 3")],
  [clement, parse("0 1 0 0; 3 0 2 0; 0 2 0 3; 0 0 1 0")],
];

for (const [classic, rows] of SQUARE) {
  test(`${classic.name} has its entries in every type`, () => {
    for (const dtype of DTYPES) assertSameBits(classic(rows.length, { dtype }), Matrix.from(rows, { dtype }));
    assert.deepEqual(classic(0).toArray(), []);
  });
}

test("kahan has columns of length 1, which gives pivoting nothing to choose", () => {
  assert.ok(norm(subtract(kahan(3, { cosine: 0.6 }), parse("1 -0.6 -0.6; 0 0.8 -0.48; 0 0 0.64"))) < 1e-15);
  const K = kahan(40);
  for (let j = 0; j < 40; j++) assert.ok(Math.abs(norm(K.column(j)) - 1) < 1e-14);
});

test("vandermonde and toeplitz take real and complex vectors", () => {
  const i = { re: 0, im: 1 };
  assert.deepEqual(vandermonde([0, -2, 3]).toArray(), parse("1 0 0; 1 -2 4; 1 3 9"));
  assert.deepEqual(vandermonde(Float32Array.of(2), { cols: 6 }).toTypedArray(), Float32Array.of(1, 2, 4, 8, 16, 32));
  assert.deepEqual(vandermonde([{ re: 1, im: 1 }], { cols: 4 }).get(0, 3), { re: -2, im: 2 });
  assert.deepEqual(toeplitz([1, 2], [1, 3, 4]).toArray(), parse("1 3 4; 2 1 3"));
  assert.deepEqual(toeplitz([1, 2], [1, i]).get(0, 1), i);
});

test("the matrices do what they are known for", () => {
  assert.equal(norm(lu(pivotGrowth(40)).U, "max"), 2 ** 39);
  assert.deepEqual(cholesky(minij(9)).L.toArray(), Matrix.generate(9, 9, (i, j) => Number(i >= j)).toArray());
  assert.ok(Math.abs(det(frank(6)) - 1) < 1e-12);
  assert.ok(Math.abs(det(clement(6)) + (5 * 3 * 1) ** 2) < 1e-12);
});

test("bad input is refused, with its cause", () => {
  for (const [call, message] of [
    [() => frank(-1), /n must be an integer/],
    [() => frank(2, { seed: 1 }), /frank has no option "seed"/],
    [() => frank(2, { dtype: "int32" }), /dtype must be/],
    [() => kahan(2, { cosine: 1.2 }), /cosine must be .* from 0 to 1/],
    [() => vandermonde([1, 10], { cols: 400 }), /nodes\[1\] is 10, but its power 399 overflows/],
    [() => vandermonde([{ re: 0, im: 1 }], { dtype: "float32" }), /Use complex64/],
    [() => toeplitz([1, 2], [3, 4]), /both are entry \(0, 0\)/],
    [() => toeplitz([1, 2]), /Expected a Matrix, an array of rows or a vector/],
  ]) {
    assert.throws(call, { code: "argument", message });
  }
});
