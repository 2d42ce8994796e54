// When a mixed-precision solve refines, when it falls back, and what it tells the caller.

import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import { positiveDefinite, withCondition } from "../../../src/packages/gallery/index.js";
import { BACKENDS, needsBackend } from "../../support/backends.js";
import { configure, Matrix, matmul, solve } from "../../support/library.js";
import { conditioned, definite, toMatrix, uniform } from "../../support/matrices.js";
import { Dense } from "../../support/reference.js";
import { assertEntries, assertSolution } from "../../support/residuals.js";

const N = 60;
const PRECISIONS = ["mixed", "mixed-gmres"];

/** The solution, of which every column is checked by itself, and the one report. */
function refined(A, B, options) {
  const reports = [];
  const X = solve(A, B, { ...options, onRefined: (report) => reports.push(report) });
  assert.equal(reports.length, 1);
  const entries = Dense.from(A);
  for (let j = 0; j < B.cols; j++) assertSolution(entries, Dense.from(X.column(j)), Dense.from(B.column(j)), A.dtype);
  return { X, ...reports[0] };
}

for (const backend of BACKENDS) {
  describe(backend, needsBackend(backend), () => {
    before(() => configure({ backend }));

    for (const dtype of ["float64", "complex128"]) {
      const general = (condition) => withCondition(N, N, condition, { seed: 1, dtype });
      const random = (cols) => Matrix.random(N, cols, { seed: 2, dtype });

      test(`${dtype}: a worse condition takes more iterations, and at last the fall-back`, () => {
        const positive = (condition) => positiveDefinite(N, { cond: condition, seed: 1, dtype });
        for (const precision of PRECISIONS) {
          for (const [make, assume] of [[general], [positive, "positive-definite"]]) {
            const [easy, hard, hopeless] = [10, 1e6, 1e14].map((c) =>
              refined(make(c), random(2), { precision, assume }),
            );
            assert.deepEqual([easy.fellBack, hard.fellBack, hopeless.fellBack], [false, false, true]);
            assert.ok(easy.iterations >= 1 && easy.iterations <= 3 && hard.iterations > easy.iterations);
            assert.deepEqual(hopeless.X.toTypedArray(), solve(make(1e14), random(2), { assume }).toTypedArray());
          }
        }
      });

      test(`${dtype}: GMRES reaches further`, () => {
        const outcomes = PRECISIONS.map(
          (precision) =>
            refined(withCondition(N, N, 1e10, { seed: 1, dtype, spectrum: "even" }), random(2), { precision }).fellBack,
        );
        assert.deepEqual(outcomes, [true, false]);
      });

      test(`${dtype}: many right-hand sides, of any size and zero, are each refined`, () => {
        const sizes = [1, 0, 1e-200, 1e200];
        const B = toMatrix(
          uniform(N, 70, dtype).map((x, _, j) => x.map((part) => part * sizes[j % 4])),
          dtype,
        );
        for (const precision of PRECISIONS) {
          for (const tileSize of [undefined, 35])
            assert.equal(refined(general(1e4), B, { precision, tileSize }).fellBack, false);
          assert.equal(Dense.from(refined(general(10), Matrix.zeros(N, 2), { precision }).X).normMax, 0);
        }
      });

      test(`${dtype}: entries beyond the range of single precision need no fall-back`, () => {
        const factor = (i) => 2 ** (150 * ((i % 7) - 3));
        const byRows = (X, power) => X.map((x, i) => x.map((part) => part * factor(i) ** power));
        const y = uniform(N, 1, dtype);
        for (const precision of PRECISIONS) {
          const systems = [
            [conditioned(N, N, dtype), 0],
            [definite(N, dtype), 1, "positive-definite"],
          ];
          for (const [A, power, assume] of systems) {
            const [scaled, b] = [byRows(A.T, power).T, A.times(y)].map((X) => toMatrix(byRows(X, 1), dtype));
            const { X, fellBack } = refined(scaled, b, { precision, assume });
            assert.equal(fellBack, false);
            assertEntries(
              byRows(Dense.from(X), power),
              y,
              y.map(() => 3),
              dtype,
            );
          }
        }
      });

      test(`${dtype}: a singular matrix is refused, though the right-hand side is in its range`, () => {
        for (const rank of [1, N - 1]) {
          const A = matmul(random(rank), random(rank).H);
          for (const B of [matmul(A, random(1)), Matrix.zeros(N, 1)]) {
            for (const precision of PRECISIONS) {
              for (const assume of ["general", "hermitian"])
                assert.throws(() => solve(A, B, { precision, assume }), { code: "singular" });
            }
          }
        }
      });
    }
  });
}

test("options that do not go together are refused", () => {
  const refuses = (A, options, message) => assert.throws(() => solve(A, A, options), { code: "argument", message });
  refuses([[1]], { precision: "half" }, /"mixed-gmres".*"half"/);
  refuses([[1]], { onRefined: () => {} }, /onRefined goes with/);
  refuses([[1]], { precision: "mixed", onRefined: true }, /^onRefined must be a function/);
  refuses([[1]], { assume: "hermitian", pivoting: "none" }, /Aasen.*no use for pivoting/);
  refuses(Float32Array.of(1), { precision: "mixed" }, /float32.*astype/);
});
