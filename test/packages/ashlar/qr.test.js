// What sets the ways to factor A = Q·R apart: their loss of orthogonality, their pivots and their limits.

import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import { kahan, withCondition } from "../../../src/packages/gallery/index.js";
import { BACKENDS, needsBackend } from "../../support/backends.js";
import { configure, lq, lstsq, Matrix, ql, qr, rq } from "../../support/library.js";
import { toMatrix, uniform } from "../../support/matrices.js";
import { Dense, DTYPES, epsilon, isSingle } from "../../support/reference.js";
import { assertFactors, assertOrthonormal } from "../../support/residuals.js";

function lossOf(A, options) {
  const Q = Dense.from(qr(A, options).Q);
  return Dense.identity(Q.cols).minus(Q.H.times(Q)).normFrobenius;
}

/** Asserts that no column of the pivoted R has more under a row than the diagonal has in it. Returns |diag R|. */
function pivotedDiagonal(A, options) {
  const factors = qr(A, { ...options, pivoting: true });
  const [Q, R, entries] = [factors.Q, factors.R, A].map(Dense.from);
  assertOrthonormal(Q, A.dtype);
  assertFactors(
    entries.map((_, i, j) => entries.at(i, factors.permutation[j])),
    Q,
    R,
    A.dtype,
  );
  const diagonal = Array.from({ length: R.rows }, (_, i) => R.abs(i, i));
  for (let j = 0; j < R.cols; j++) {
    for (let i = R.rows - 1, length = 0; i >= 0; i--) {
      length = Math.hypot(length, R.abs(i, j));
      // A length that is downdated keeps half of its digits.
      assert.ok(length <= diagonal[i] * (1 + 10 * Math.sqrt(epsilon(A.dtype))), `column ${j} beats pivot ${i}`);
    }
  }
  return diagonal;
}

for (const backend of BACKENDS) {
  describe(backend, needsBackend(backend), () => {
    before(() => configure({ backend }));

    for (const dtype of DTYPES) {
      const [powers, breakdown] = isSingle(dtype) ? [[1, 2, 3, 5, 6], 4] : [[2, 4, 6, 7, 9, 10, 12], 8];

      test(`in ${dtype}, CholQR loses ε·κ² until it fails past 1e${breakdown}, and in doubled precision ε·κ`, () => {
        for (const power of powers) {
          const condition = 10 ** power;
          const A = withCondition(150, 12, condition, { seed: power, dtype });
          for (const tileSize of [undefined, 5]) {
            const share = (method) => lossOf(A, { method, tileSize }) / epsilon(dtype) / condition;
            const doubled = share("cholqr-dd");
            assert.ok(doubled > 0.01 && doubled < 1, `κ = ${condition}: ${doubled}·ε·κ`);
            if (power < breakdown) assert.ok(share("cholqr") < 2 * condition, `κ = ${condition}`);
            else
              assert.throws(() => share("cholqr"), {
                code: "not-positive-definite",
                message: /condition number.*"cholqr-dd"/,
              });
          }
        }
      });

      test(`in ${dtype}, pivoting takes the longest column, and so shows the rank`, () => {
        const deficient = uniform(90, 37, dtype).times(uniform(37, 70, dtype));
        for (const entries of [deficient, deficient.T]) {
          const diagonal = pivotedDiagonal(toMatrix(entries, dtype));
          assert.equal(diagonal.filter((pivot) => pivot > 90 * epsilon(dtype) * diagonal[0]).length, 37);
        }
        pivotedDiagonal(withCondition(80, 70, 1 / epsilon(dtype), { seed: 1, dtype }), { tileSize: 9 });
        // All the columns that are left tie at every step, and their lengths cancel.
        for (const cosine of [0.3, 0.8]) pivotedDiagonal(kahan(70, { cosine, dtype }));
      });

      test(`in ${dtype}, only a triangle that is out of range overflows`, () => {
        const huge = 2 ** (isSingle(dtype) ? 127 : 1023);
        const filled = (m, n, entry) => Matrix.generate(m, n, entry, { dtype });
        for (const options of [{}, { method: "tree", tileSize: 1 }, { pivoting: true }]) {
          const { R } = qr(
            filled(3, 4, () => huge),
            options,
          );
          assert.ok(Math.abs(Dense.from(R).abs(0, 3) / huge - Math.sqrt(3)) < 10 * epsilon(dtype));
          const A = filled(5, 6, (_, j) => (j === 5 ? huge : 1));
          assert.throws(() => qr(A, options), { code: "non-finite", message: /triangular factor overflows/ });
        }
      });
    }
  });
}

test("options that do not go together are refused", () => {
  const [tall, wide] = [Matrix.random(3, 2, { seed: 1 }), Matrix.random(2, 3, { seed: 1 })];
  const refuses = (call, code, message) => assert.throws(call, { code, message });
  refuses(() => qr(tall, { method: "givens" }), "argument", /"householder".*"givens"/);
  refuses(() => qr(tall, { full: 1 }), "argument", /^full must/);
  refuses(() => qr(tall, { pivoting: "partial" }), "argument", /^pivoting must/);
  refuses(() => qr(tall, { pivoting: true, method: "tree" }), "argument", /pivoting does not go with/);
  refuses(() => qr(tall, { full: true, method: "cholqr" }), "argument", /thin Q only/);
  refuses(() => qr(tall).applyQ(tall, { side: "top" }), "argument", /^side must/);
  refuses(() => lq(wide, { pivoting: true }), "argument", /no option "pivoting"/);
  for (const factor of [ql, rq]) refuses(() => factor(tall, { overwrite: true }), "argument", /no option "overwrite"/);
  for (const factor of [qr, ql]) refuses(() => factor(wide, { method: "cholqr" }), "shape", /tall or square.*2×3/);
  for (const factor of [lq, rq]) refuses(() => factor(tall, { method: "cholqr-dd" }), "shape", /wide or square.*3×2/);
  refuses(() => qr(tall).applyQ(wide, { adjoint: true }), "shape", /2×3.*needs 3 rows/);
  refuses(() => qr(tall).applyQ(tall, { side: "right" }), "shape", /3×2.*needs 3 columns/);
  for (const call of [() => qr(tall).solve(wide), () => lstsq(tall, wide)]) refuses(call, "shape", /3×2.*2×3/);
});
