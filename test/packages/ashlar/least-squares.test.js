// Least squares and indefinite systems on real data, and the rank that `lstsq` finds.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import { load } from "../../../src/packages/io/index.js";
import { BACKENDS, needsBackend } from "../../support/backends.js";
import { configure, ldl, lq, lstsq, qr, solve } from "../../support/library.js";
import { toMatrix, uniform } from "../../support/matrices.js";
import { needsSharedData, sharedData } from "../../support/needs.js";
import { Dense, epsilon } from "../../support/reference.js";
import { assertSmall, assertSolution } from "../../support/residuals.js";

/** The correct digits in the worst coefficient that a plain Householder QR gives. */
const NIST_DIGITS = { Norris: 13.3, Longley: 10.9, Filip: 7.5, Wampler1: 9.5, Wampler3: 9.6, Wampler5: 5.9 };

/** A set with one predictor is a polynomial in it. */
function nistSet(name) {
  const lines = readFileSync(join(sharedData, "nist-strd", `${name}.dat`), "utf8").split("\n");
  const fields = (part) => part.map((line) => line.trim().split(/\s+/));
  const certified = fields(lines.slice(30, 60)).flatMap(([key, value]) => (/^B\d+$/.test(key) ? [Number(value)] : []));
  const data = fields(lines.slice(60)).flatMap((row) => (row.length > 1 ? [row.map(Number)] : []));
  const A = data.map(([_, ...xs]) => (xs.length > 1 ? [1, ...xs] : certified.map((_, power) => xs[0] ** power)));
  return { A, b: data.map(([y]) => y), certified };
}

const matrixOf = (name) => load(join(sharedData, "matrices", `${name}.mtx`));

for (const backend of BACKENDS) {
  describe(backend, { ...needsSharedData(), ...needsBackend(backend) }, () => {
    before(() => configure({ backend }));

    for (const [name, digits] of Object.entries(NIST_DIGITS)) {
      test(`NIST's ${name} has ${digits} digits, or one fewer`, () => {
        const { A, b, certified } = nistSet(name);
        const { x, rank } = lstsq(A, b);
        assert.equal(rank, certified.length);
        const assertDigits = (solution, least) => {
          const error = Math.max(...certified.map((exact, j) => Math.abs((solution[j] - exact) / exact)));
          assert.ok(-Math.log10(error) >= least, `${-Math.log10(error)} digits`);
        };
        assertDigits(x, digits - 1);
        // Factors alone cannot refine. On Norris they give 12.3 digits in the median over orders of the rows.
        assertDigits(qr(A).solve(b), Math.min(digits, 12.3) - 1);
      });
    }

    test("illc1033 has its known norms, by every method", () => {
      const [A, b] = [matrixOf("illc1033"), matrixOf("illc1033_rhs1")];
      for (const method of ["householder", "tree", "cholqr-dd"]) {
        const { x, rank, residualNorms } = lstsq(A, b, { method });
        const norms = [residualNorms[0], Dense.from(x).normFrobenius].map((norm) => norm.toPrecision(8));
        assert.deepEqual([rank, ...norms], [320, "0.75215787", "10302.315"], method);
      }
    });

    test("ash219 and lp_e226 give back a solution that is a sum of their rows", () => {
      for (const [name, condition] of Object.entries({ ash219: 3, lp_e226: 9.1e3 })) {
        const A = matrixOf(name);
        const entries = Dense.from(A);
        const X = entries.H.times(uniform(A.rows, 2, "float64"));
        const B = toMatrix(entries.times(X), "float64");
        const { x, rank } = lstsq(A, B);
        assert.equal(rank, Math.min(A.rows, A.cols));
        for (const solution of [x, qr(A).solve(B), lq(A).solve(B)])
          assertSmall(name, Dense.from(solution).minus(X).norm1, X.norm1, condition, epsilon("float64"));
      }
    });

    test("Ragusa16 has rank 18", () => {
      assert.equal(lstsq(matrixOf("Ragusa16"), Array(24).fill(1)).rank, 18);
    });

    test("tumorAntiAngiogenesis_2 solves by Aasen's method, and has a positive determinant", () => {
      const A = matrixOf("tumorAntiAngiogenesis_2");
      const B = uniform(A.rows, 2, "float64");
      const [b, factors] = [toMatrix(B, "float64"), ldl(A)];
      for (const X of [factors.solve(b), solve(A, b, { assume: "hermitian" }), solve(A, b, { assume: "symmetric" })])
        assertSolution(Dense.from(A), Dense.from(X), B, "float64");
      assert.equal(factors.slogdet().sign, 1);
    });
  });
}

test("rcond cuts the singular values of A as it is, and the default those of its scaled columns", () => {
  const A = [
    [1, 0],
    [0, 2 ** -70],
    [0, 0],
  ];
  const solved = (rcond) => lstsq(A, [1, 1, 2], { rcond });
  const full = { x: Float64Array.of(1, 2 ** 70), rank: 2, residualNorms: Float64Array.of(2) };
  for (const rcond of [undefined, 0, 2 ** -71]) assert.deepEqual(solved(rcond), full);
  assert.deepEqual(solved(2 ** -69), { x: Float64Array.of(1, 0), rank: 1, residualNorms: Float64Array.of(5 ** 0.5) });
  for (const rcond of [-1, 1, NaN, "0"])
    assert.throws(() => solved(rcond), { code: "argument", message: /^rcond must/ });
});
