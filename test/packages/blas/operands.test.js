// What the routines of `ashlar/blas` take, and what they refuse.

import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import * as blas from "../../../src/packages/blas/index.js";
import { BACKENDS, needsBackend } from "../../support/backends.js";
import { BandMatrix, configure, Matrix, matmul, norm } from "../../support/library.js";
import { STRUCTURES, structuredView } from "../../support/matrices.js";
import { DTYPES, epsilon, isComplex, isSingle } from "../../support/reference.js";
import { assertSame } from "../../support/stored.js";

const {
  add,
  copy,
  fill,
  gbmm,
  gemm,
  gemmt,
  gemv,
  hemm,
  her2k,
  herk,
  scale,
  scaleRowsCols,
  symm,
  syrk,
  tbsm,
  trmm,
  trsm,
} = blas;
const integers = (rows, cols) => Matrix.generate(rows, cols, (i, j) => ((3 * i + 5 * j) % 7) - 3);
const I = { re: 0, im: 1 };

for (const backend of BACKENDS) {
  describe(backend, needsBackend(backend), () => {
    before(() => configure({ backend }));

    test("blocks of one matrix may be the operands of one call", () => {
      for (const options of [{}, { tileSize: 3, threads: 2 }]) {
        const [M, expected] = [integers(20, 20), integers(20, 20)];
        const blocks = (X) => [X.slice(8, 20, 0, 8), X.slice(0, 8, 8, 20), X.slice(8, 20, 8, 20)];
        const [A, B, C] = blocks(M);
        gemm(-1, A, B, 1, C, options);
        const product = matmul(A, B);
        for (let i = 0; i < 12; i++) {
          for (let j = 0; j < 12; j++) expected.set(8 + i, 8 + j, expected.get(8 + i, 8 + j) - product.get(i, j));
        }
        assertSame(M, expected);
        copy(M.column(0), M.column(1), options);
        assertSame(M.column(1), expected.column(0));
      }
    });

    test("a typed array is a column that is updated in place", () => {
      const whole = new Float32Array([9, 1, 1, 9]);
      const y = whole.subarray(1, 3);
      const T = Matrix.from([
        [2, 0],
        [1, 4],
      ]);
      assert.equal(gemv(1, T.toArray(), [1, 2], 1, y), y);
      assert.deepEqual([...whole], [9, 3, 10, 9]);
      trsm(2, T.triangular("lower"), y);
      assert.deepEqual([...y], [3, 4.25]);
      assert.deepEqual([...add(2, [1, 1], -1, scale(2, y))], [-4, -6.5]);
      assert.deepEqual([...scaleRowsCols([1, 2], [3], fill(1, y))], [3, 6]);
      assert.deepEqual(gemv(1, Matrix.zeros(2, 0), [], 0, Float64Array.of(NaN, NaN)), new Float64Array(2));
    });

    test("a resizable buffer is updated too", () => {
      const y = new Float64Array(new ArrayBuffer(16, { maxByteLength: 32 }));
      assert.deepEqual([...fill(3, y)], [3, 3]);
    });

    test("the norms of every kind of matrix overflow and underflow only if their values do", () => {
      const n = 100;
      for (const dtype of DTYPES) {
        for (const size of isSingle(dtype) ? [2 ** 120, 2 ** -140] : [2 ** 1016, 2 ** -1060]) {
          const entry = isComplex(dtype) ? { re: 0, im: -size } : size;
          const dense = fill(entry, Matrix.zeros(n, n, { dtype }), { diagonal: size });
          for (const A of [dense, BandMatrix.from(dense, { lower: 2, upper: 1 })]) {
            for (const view of [A, A.H, ...STRUCTURES.map((structure) => structuredView(A, structure))]) {
              const isUnit = view.structure.kind === "unit-triangular";
              const { lower, upper } = view.bandwidth;
              const beside = (lower + upper) * n - (lower * (lower + 1) + upper * (upper + 1)) / 2;
              const diagonal = isUnit ? 1 : size;
              const sum = diagonal + Math.min(lower + upper, n - 1) * size;
              const frobenius = Math.hypot(Math.sqrt(n) * diagonal, Math.sqrt(beside) * size);
              const norms = [
                ["max", Math.max(size, diagonal)],
                [1, sum],
                ["inf", sum],
                ["fro", frobenius],
              ];
              for (const [kind, expected] of norms) {
                const error = Math.abs(norm(view, kind) - expected);
                assert.ok(error <= 30 * epsilon(dtype) * expected + 2 * Number.MIN_VALUE, `${kind} of ${view}`);
              }
            }
          }
        }
      }
    });
  });
}

test("a refusal names its cause, and leaves the output as it was", () => {
  const [A, C, Z] = [integers(4, 4), integers(4, 4), Matrix.random(4, 4, { seed: 1, dtype: "complex128" })];
  const [band, y] = [BandMatrix.from(A, { lower: 1, upper: 1 }), new Float64Array(8)];
  const before = [C, Z, band].map((X) => X.clone());
  const [L, W] = [A.triangular("lower"), Z.clone()];
  const refusals = [
    [() => gemm(1, C, A, 0, C), /shares memory/],
    [() => gemm(1, A.slice(0, 2), C.slice(0, 4, 1, 3), 0, C.slice(0, 2, 2, 4)), /shares memory/],
    [() => gemv(1, A, new Float32Array(y.buffer, 28, 4), 0, y.subarray(0, 4)), /shares memory/],
    [() => trsm(1, C.triangular("lower"), C), /shares memory/],
    [() => herk(1, C, 0, C.hermitian("lower")), /shares memory/],
    [() => copy(C.T, C), /shares memory/],
    [() => gemm(1, A, A, 0, C.toArray()), /works in place/],
    [() => fill(0, new Int32Array(4)), /works in place/],
    [() => gemm("1", A, A, 0, C), /alpha must be a number/],
    [() => gemm(1, A, A, I, C), /beta is complex/],
    [() => gemm(1, A, Z, 0, C), /is complex128, but the output is float64/],
    [() => gemm(1, A, A, 0, C, { overwrite: true }), /no option "overwrite"/],
    [() => gemm(1, A, A, 0, C.triangular("lower")), /See gemmt/],
    [() => gemm(1, A, A, 0, band), /stores a band/],
    [() => gemmt(1, A, A, 0, C), /one triangle/],
    [() => hemm(1, A, A, 0, C), /needs a hermitian view/],
    [() => symm(1, W.hermitian("lower"), A, 0, Z), /needs a symmetric view/],
    [() => gbmm(1, A, A, 0, C), /needs a band/],
    [() => tbsm(1, L, C), /needs a band/],
    [() => herk(I, W, 0, Z.hermitian("lower")), /alpha must be real/],
    [() => her2k(I, W, W, I, Z.hermitian("upper")), /beta must be real/],
    [() => syrk(1, W, 0, Z.hermitian("lower")), /C.symmetric/],
    [() => trmm(1, A, C), /needs a triangular view/],
    [() => trmm(1, L.slice(1, 4, 0, 3), C.slice(0, 3)), /is no triangle/],
    [() => scale(I, Z.hermitian("lower")), /must be real/],
    [() => scale(2, C.symmetric("lower").row(1)), /slice of a structured view/],
    [() => scale(2, band.row(3)), /corner lies outside the band/],
    [() => fill(1, C.triangular("lower", { unit: true }), { diagonal: 2 }), /is fixed/],
    [() => scaleRowsCols(Z.column(0), [1, 1, 1, 1], C), /r must be a real vector/],
  ];
  const misfits = [
    [() => gemm(1, A, A.slice(0, 3), 0, C), /4×4 and 3×4 in 4×4/],
    [() => gemv(1, A, A, 0, C), /column vector/],
    [() => herk(1, A.slice(0, 3), 0, C.hermitian("lower")), /3×4/],
    [() => trsm(1, L.slice(0, 4, 0, 3), C), /square/],
    [() => add(1, A.slice(0, 3), 1, C), /3×4 and 4×4/],
    [() => scaleRowsCols([1, 1, 1, 1], [1], C), /c needs 4 entries/],
  ];
  for (const [call, message] of refusals) assert.throws(call, { code: "argument", message });
  for (const [call, message] of misfits) assert.throws(call, { code: "shape", message });
  for (const [k, X] of [C, Z, band].entries()) assertSame(X, before[k]);
});
