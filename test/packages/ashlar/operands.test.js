import assert from "node:assert/strict";
import { test } from "node:test";
import { Matrix as ForeignMatrix } from "ml-matrix";
import {
  add,
  det,
  dot,
  inv,
  ldl,
  lq,
  lstsq,
  lu,
  Matrix,
  matmul,
  norm,
  ql,
  qr,
  rcond,
  rq,
  scale,
  solve,
  subtract,
  trace,
} from "../../support/library.js";

const A = [
  [2, 0],
  [1, 4],
];
const i = { re: 0, im: 1 };

for (const [path, options] of Object.entries({ shortcut: undefined, tiles: { tileSize: 1 } })) {
  test(`a real vector in gives a typed array of its own out (${path})`, () => {
    const x = solve(A, [2, 9], options);
    assert.deepEqual(x, Float64Array.of(1, 2));
    assert.equal(x.buffer.byteLength, 16);
    assert.deepEqual(lu(A, options).solve(Float32Array.of(2, 9), options), x);
    assert.deepEqual(matmul(A, x, options), Float64Array.of(2, 9));
    assert.deepEqual(
      matmul(Matrix.from(A, { dtype: "float32" }), Float32Array.from(x), options),
      Float32Array.of(2, 9),
    );
    assert.deepEqual(add([1, 2], x, options), Float64Array.of(2, 4));
    assert.deepEqual(subtract(Float64Array.of(0, 5, 7).subarray(1), x, options), Float64Array.of(4, 5));
    assert.deepEqual(scale(Float32Array.of(1, 2), 3, options), Float32Array.of(3, 6));
    assert.equal(norm([3, 4], 2, options), 5);
    const diagonal = Matrix.diagonal([2, 4]);
    assert.deepEqual(lstsq(diagonal, [2, 8], options).x, x);
    for (const factor of [ldl, qr, lq, ql, rq]) assert.deepEqual(factor(diagonal, options).solve([2, 8], options), x);
    for (const side of ["left", "right"]) assert.deepEqual(qr(diagonal, options).applyQ([1, 2], { side }), x);
  });

  test(`a column or a complex vector in gives a matrix out (${path})`, () => {
    assert.deepEqual(solve(A, [[2], [9]], options).toArray(), [[1], [2]]);
    assert.deepEqual(add([1], [[2]], options).toArray(), [[3]]);
    assert.deepEqual(matmul([[i]], [2], options).toArray(), [[{ re: 0, im: 2 }]]);
    assert.deepEqual(dot([i], [i], options), { re: 1, im: 0 });
    assert.deepEqual(trace([[i]], options), i);
  });

  test(`empty operands are legal (${path})`, () => {
    assert.deepEqual(solve([], [], options), new Float64Array(0));
    assert.deepEqual([det([], options), trace([], options), norm([], options), dot([], [], options)], [1, 0, 0, 0]);
    assert.deepEqual(matmul(Matrix.zeros(1, 0), Matrix.zeros(0, 2), options).toArray(), [[0, 0]]);
    assert.deepEqual([inv([], options).toArray(), rcond([], options), ldl([], options).det()], [[], 1, 1]);
    const fit = (x, residual) => ({ x: Float64Array.from(x), rank: 0, residualNorms: Float64Array.of(residual) });
    assert.deepEqual(lstsq(Matrix.zeros(2, 0), [3, 4], options), fit([], 5));
    assert.deepEqual(lstsq(Matrix.zeros(0, 2), [], options), fit([0, 0], 0));
  });

  test(`matrices of other libraries are operands (${path})`, () => {
    assert.equal(det(new ForeignMatrix(A), options), 8);
    assert.equal(det({ toArray: () => A }, options), 8);
  });
}
