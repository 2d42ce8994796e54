// The ways to pivot, in memory, where the accuracy table does not reach.

import assert from "node:assert/strict";
import { test } from "node:test";
import { onWorkersOnly, startWorkers } from "../../support/backends.js";
import { checkFactorObject } from "../../support/cases/systems.js";
import { elsewhere } from "../../support/elsewhere.js";
import { info, lu, Matrix, solve } from "../../support/library.js";
import { toMatrix } from "../../support/matrices.js";
import { checkGrowth, graded, sparseMatrices, wilkinson } from "../../support/pivoting.js";
import { Dense, DTYPES } from "../../support/reference.js";
import { assertSolution } from "../../support/residuals.js";
import { attempt } from "../../support/trial.js";

const inMemory = (options) => elsewhere((A) => A, options);

for (const dtype of DTYPES) {
  test(`solve is accurate for Wilkinson's matrix, ${dtype}`, () => {
    for (const options of [{}, { tileSize: 16 }, { tileSize: 16, pivoting: "tournament" }]) {
      for (const n of [20, 21, 33, 54, 64, 100, 129, 200])
        attempt(inMemory(options), `n = ${n}, ${JSON.stringify(options)}`, (trial) => checkGrowth(trial, dtype, { n }));
    }
  });

  test(`a butterfly is not trusted where only rounding keeps a pivot from zero, ${dtype}`, () => {
    const factor = (A, options) => lu(A, { ...options, pivoting: "butterfly" });
    for (const { n, name, A } of [8, 12, 32].flatMap(sparseMatrices)) {
      const B = Dense.of(n, n, (i, j) => Number(i === j));
      for (const tileSize of [3, 7, 15]) {
        attempt(inMemory({ tileSize, threads: 1 }), `${name}, n = ${n}, tiles of ${tileSize}`, (trial) => {
          checkFactorObject(trial, dtype, A, {}, factor);
          const X = factor(trial.operand(A, dtype), trial.options).solve(trial.operand(B, dtype), trial.options);
          assertSolution(A, trial.matrix(X, dtype), B, dtype);
        });
      }
    }
  });

  test(`a dense matrix keeps its butterfly, ${dtype}`, () => {
    const A = Matrix.random(40, 40, { seed: 1, dtype });
    const [partial, butterfly] = ["partial", "butterfly"].map((pivoting) => lu(A, { pivoting, tileSize: 8 }));
    assert.notEqual(butterfly.constructor, partial.constructor);
  });

  test(`every method gives the same bits on any number of threads, ${dtype}`, () => {
    startWorkers(info().backend, 3);
    const [A, B] = [toMatrix(graded(75, 75, dtype), dtype), Matrix.random(75, 3, { seed: 1, dtype })];
    const methods = [{ pivoting: "tournament" }, { threshold: 0.5 }, { pivoting: "none" }, { pivoting: "butterfly" }];
    for (const method of methods) {
      const results = (threads) => {
        const options = { threads, tileSize: 8 };
        const factors = lu(A, { ...options, ...method });
        const matrices = [factors.L, factors.U, factors.solve(B, options), solve(A, B, { ...options, ...method })];
        return [
          ...matrices.map((X) => X.toTypedArray()),
          factors.permutation,
          factors.slogdet(),
          factors.rcond(options),
        ];
      };
      const serial = results(1);
      assert.deepEqual(results(2), serial);
      assert.deepEqual(
        onWorkersOnly(() => results(3)),
        serial,
      );
    }
  });
}

test("growth that overwrite leaves no way to cure is reported", () => {
  const A = toMatrix(wilkinson(60), "float64");
  assert.throws(() => solve(A, Array(60).fill(1), { overwrite: true }), {
    code: "no-convergence",
    message: /overwrite/,
  });
});

test("choices that make no sense are refused", () => {
  const A = Matrix.identity(3);
  const refusals = [
    [{ pivoting: "complete" }, /pivoting/],
    ...[-0.1, 1.5, NaN, "0.5"].map((threshold) => [{ threshold }, /from 0 to 1/]),
    [{ pivoting: "tournament", threshold: 0.5 }, /goes with partial pivoting/],
  ];
  for (const [options, message] of refusals) {
    assert.throws(() => lu(A, options), { code: "argument", message });
    assert.throws(() => solve(A, A, options), { code: "argument", message });
  }
  assert.throws(() => solve(A, A, { assume: "positive-definite", pivoting: "none" }), { code: "argument" });
  assert.throws(() => lu(Matrix.zeros(3, 4), { pivoting: "butterfly" }), { code: "shape", message: /butterfly/ });
});
