// This project's copy of the package takes the matrices of the copy in another.

import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { join } from "node:path";
import { cholesky, det, Matrix, matmul, norm } from "ashlar";
import * as async from "ashlar/async";
import { copy, tbsm } from "ashlar/blas";
import { cg, SparseMatrix } from "ashlar/sparse";

const requireOther = createRequire(join(process.argv[2], "package.json"));
const other = { ...requireOther("ashlar"), ...requireOther("ashlar/sparse") };
assert.notEqual(other.Matrix, Matrix);

const hermitian = other.Matrix.generate(3, 3, (i) => i).hermitian("lower");
assert.equal(norm(hermitian.row(0), "inf"), 3);
assert.equal(det(other.Matrix.diagonal([2, 3]).triangular("lower")), 6);

const band = other.BandMatrix.fromDiagonals([[1], [2, 4]], [-1, 0]);
const B = other.Matrix.from([[2], [9]]);
assert.deepEqual(cholesky(band.hermitian("lower")).L.bandwidth, { lower: 1, upper: 0 });
assert.deepEqual((await async.solve(band, B)).toArray(), [[1], [2]]);
tbsm(1, band.triangular("lower"), B);
assert.deepEqual(B.toArray(), [[1], [2]]);
assert.throws(() => copy(B, B), /shares memory/);

const [ours, theirs] = [SparseMatrix, other.SparseMatrix].map((Class) => Class.fromDense(Matrix.diagonal([2, 2])));
for (const { x } of [cg(theirs, [2, 4]), other.cg(ours, [2, 4]), await async.cg(theirs, [2, 4])]) {
  assert.deepEqual(x, Float64Array.of(1, 2));
}
for (const multiply of [matmul, other.matmul, async.matmul]) {
  for (const product of [await multiply(ours, theirs), await multiply(theirs, ours)]) {
    assert.deepEqual(matmul(product, [1, 2]), Float64Array.of(4, 8));
  }
}
console.log("accepted");
