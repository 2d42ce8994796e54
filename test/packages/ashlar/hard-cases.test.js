// Inputs of the kinds on which other libraries have hung, crashed or answered wrongly.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import { cg, gmres } from "../../../src/packages/sparse/index.js";
import { BACKENDS, needsBackend } from "../../support/backends.js";
import { assertEigenpairs, assertSvd } from "../../support/cases/spectral.js";
import {
  add,
  cholesky,
  configure,
  det,
  eigh,
  inv,
  ldl,
  lstsq,
  lu,
  Matrix,
  matmul,
  norm,
  pinv,
  qr,
  rank,
  scale,
  slogdet,
  solve,
  svd,
} from "../../support/library.js";
import {
  conditioned,
  definite,
  indefinite,
  STRUCTURES,
  structuredView,
  toMatrix,
  uniform,
} from "../../support/matrices.js";
import { needsSharedData, sharedData } from "../../support/needs.js";
import { Dense, DTYPES, epsilon, isSingle } from "../../support/reference.js";
import { assertEntries, assertProduct } from "../../support/residuals.js";

const OPERATIONS = {
  solve: ({ a, b }, options) => Array.from(solve(a, b, options)),
  eigh({ a }, options) {
    const { values, vectors } = eigh(a, options);
    assertEigenpairs(Dense.from(Matrix.from(a)), values, Dense.from(vectors), "float64");
    return values;
  },
  svd({ a }, options) {
    const { U, s, Vh } = svd(a, options);
    assertSvd(Dense.from(Matrix.from(a)), Dense.from(U), s, Dense.from(Vh), "float64");
    return s;
  },
  det: ({ a }, options) => [det(a, options)],
  slogdet: ({ a }, options) => Object.values(slogdet(a, options)),
  cholesky: ({ a }, options) => cholesky(a, options).L.toArray().flat(),
  inv: ({ a }, options) => inv(a, options).toArray().flat(),
  ldl: ({ a, b }, options) => Array.from(ldl(a, options).solve(b, options)),
  qr: ({ a }, options) => Array.from(qr(a, options).R.diagonal(), Math.abs),
  lstsq: ({ a, b }, options) => Array.from(lstsq(a, b, options).x),
  pinv: ({ a }, options) => pinv(a, options).toArray().flat(),
  cg: ({ a, b }, options) => Array.from(cg(a, b, options).x),
  gmres: ({ a, b }, options) => Array.from(gmres(a, b, options).x),
  rank: ({ a }, options) => [rank(a, options)],
};

/** The shortcut for tiny matrices, the kernels on one tile, and the task graph. */
const PATHS = [undefined, { tileSize: 100 }, { tileSize: 1, threads: 2 }];

function checkCase(hardCase) {
  const { id, op, expect } = hardCase;
  for (const options of PATHS) {
    const run = () => OPERATIONS[op](hardCase, options);
    if (expect.error) {
      assert.throws(run, { code: expect.error }, id);
      continue;
    }
    const values = run();
    const isClose = (x, i) => x === values[i] || Math.abs(x - values[i]) <= expect.tol;
    assert.ok(values.length === expect.values.length && expect.values.every(isClose), `${id}: got ${values}`);
  }
}

const rows = (text) => text.split(";").map((row) => row.trim().split(" ").map(Number));
const gives = (id, op, a, b, values, tol = 0) => ({ id, op, a: rows(a), b, expect: { values, tol } });
const fails = (id, op, a, b, error) => ({ id, op, a: rows(a), b, expect: { error } });

const OWN_CASES = [
  fails("singular but for rounding", "solve", "0.1 0.2 0.3; 0.4 0.5 0.6; 0.7 0.8 0.9", [1, 0, 0], "singular"),
  fails("equal rows", "solve", "1 2; 1 2", [1, 1], "singular"),
  fails("tall", "solve", "1 2; 3 4; 5 6", [1, 2, 3], "shape"),
  fails("a solution that overflows", "solve", "1e-300 0; 0 1", [1e300, 1], "non-finite"),
  gives("a tiny norm", "solve", "2e-300 1e-300; 1e-300 3e-300", [4e-300, 7e-300], [1, 2], 1e-14),
  gives("subnormal entries", "solve", "2e-310 1e-310; 1e-310 3e-310", [4e-310, 7e-310], [1, 2], 1e-12),
  gives("sums that overflow", "solve", "1e308 1e308; -1e308 1e308", [1e308, 0], [0.5, 0.5], 1e-15),
  gives("badly scaled rows", "solve", "1e-150 2e-150; 3e150 4e150", [3e-150, 7e150], [1, 1], 1e-14),
  gives("a large row that misleads pivoting", "solve", "2 2e20; 1 1", [2e20, 2], [1, 1], 1e-14),
  gives("a zero diagonal", "solve", "0 1; 1 0", [2, 3], [3, 2]),
  gives("a zero pivot midway", "det", "1 2 3; 2 4 7; 4 8 1", undefined, [0]),
  gives(
    "partial products that overflow",
    "det",
    "0 1e300 0 0; 1e300 0 0 0; 0 0 1e-300 0; 0 0 0 1e-300",
    undefined,
    [-1],
    1e-14,
  ),
  gives("partial products that underflow", "det", "1e-300 0 0; 0 1e-200 0; 0 0 1e300", undefined, [1e-200], 1e-214),
  gives("a value that overflows", "det", "1e200 0; 0 -1e200", undefined, [-Infinity]),
  gives(
    "elimination that overflows",
    "slogdet",
    "1e308 1e308; -1e308 1e308",
    undefined,
    [1, Math.LN2 + 616 * Math.LN10],
    1e-11,
  ),
  gives("a value that underflows", "slogdet", "0 1e-200; 1e-200 0", undefined, [-1, -400 * Math.LN10], 1e-11),
  gives("singular", "slogdet", "1 2; 2 4", undefined, [0, -Infinity]),
  fails("indefinite", "cholesky", "1 2; 2 1", undefined, "not-positive-definite"),
  fails("semidefinite", "cholesky", "1 1; 1 1", undefined, "not-positive-definite"),
  fails("negative", "cholesky", "-1", undefined, "not-positive-definite"),
  fails("asymmetric among small entries", "cholesky", "1e20 0 0; 0 4 1; 0 2 4", undefined, "not-hermitian"),
  gives("asymmetric by rounding", "cholesky", "4 2.000000000000004; 2 10", undefined, [2, 0, 1, 3], 1e-14),
  fails("equal columns", "inv", "1 1 2; 3 3 4; 5 5 7", undefined, "singular"),
  fails("singular but for rounding", "inv", "0.1 0.2 0.3; 0.4 0.5 0.6; 0.7 0.8 0.9", undefined, "singular"),
  fails("an inverse that overflows", "inv", "1e-310 0; 0 1", undefined, "non-finite"),
  gives("a tiny leading pivot", "inv", "1e-20 1; 1 1", undefined, [-1, 1, 1, -1e-20], 1e-15),
  gives("a tiny norm", "inv", "2e-300 1e-300; 1e-300 1e-300", undefined, [1e300, -1e300, -1e300, 2e300], 1e286),
  gives("sums that overflow", "inv", "1e308 1e308; -1e308 1e308", undefined, [5e-309, -5e-309, 5e-309, 5e-309], 1e-322),
  gives("a zero diagonal", "ldl", "0 1 2; 1 0 3; 2 3 0", [8, 10, 8], [1, 2, 3], 1e-14),
  gives("a tiny diagonal", "ldl", "1e-20 1; 1 1e-20", [2, 3], [3, 2], 1e-15),
  fails("rank one", "ldl", "1 1 1; 1 1 1; 1 1 1", [1, 1, 1], "singular"),
  gives("a zero leading column", "qr", "0 1; 0 3; 0 4", undefined, [0, 5], 1e-14),
  gives("zero", "qr", "0 0; 0 0", undefined, [0, 0]),
  gives("a leading entry of minus zero", "qr", "-0 1; 2 1", undefined, [2, 1], 1e-15),
  gives("a column that is nearly reduced", "qr", "1 0; 1e-9 1", undefined, [1, 1], 1e-15),
  gives("squares that underflow", "qr", "3e-200; 4e-200", undefined, [5e-200], 1e-214),
  gives("squares that overflow", "qr", "3e200; 4e200", undefined, [5e200], 1e186),
  gives("subnormal entries", "qr", "3e-320; 4e-320", undefined, [5e-320], 1e-323),
  gives("equal columns", "lstsq", "1 1; 2 2; 3 3", [2, 4, 6], [1, 1], 1e-14),
  gives("equal rows that disagree", "lstsq", "1 2 2; 1 2 2", [6, 12], [1, 2, 2], 1e-14),
  gives(
    "dependent but for rounding",
    "lstsq",
    "0.1 0.2 0.3; 0.4 0.5 0.6; 0.7 0.8 0.9",
    [0.6, 1.5, 2.4],
    [1, 1, 1],
    1e-13,
  ),
  gives("zero", "lstsq", "0 0; 0 0; 0 0", [1, 2, 3], [0, 0]),
  gives("one row", "lstsq", "3 4", [25], [3, 4], 1e-14),
  gives("normal equations that are singular", "lstsq", "1 1; 1e-9 0; 0 1e-9", [3, 1e-9, 2e-9], [1, 2], 1e-6),
  gives("sums that overflow", "lstsq", "1e308 1e308; 1e308 -1e308; 1e308 0", [1e308, 1e308, 1e308], [1, 0], 1e-14),
  gives("subnormal entries", "lstsq", "1e-320; 1e-320", [1e-320, 3e-320], [2], 1e-14),
  fails("a solution that overflows", "lstsq", "1e-300; 1e-300", [1e300, 1e300], "non-finite"),
];

for (const backend of BACKENDS) {
  describe(backend, needsBackend(backend), () => {
    before(() => configure({ backend }));

    test("the cases of hard-cases.json", needsSharedData(), () => {
      const revive = (_, value) =>
        /^(NaN|-?Infinity)$/.test(value) && typeof value === "string" ? Number(value) : value;
      const all = JSON.parse(readFileSync(join(sharedData, "hard-cases.json"), "utf8"), revive);
      // eig has a file of its own.
      const cases = all.filter(({ op }) => op !== "eig");
      assert.ok(cases.length >= 25);
      cases.forEach(checkCase);
    });

    test("our own cases", () => OWN_CASES.forEach(checkCase));

    test("bad scaling is not taken for singularity", () => {
      for (const dtype of DTYPES) {
        const factor = (i) => 2 ** ((isSingle(dtype) ? 8 : 80) * ((i % 7) - 3));
        const [y, G, H] = [uniform(9, 1, dtype), conditioned(9, 9, dtype), definite(9, dtype)];
        const systems = [
          [G, factor, () => 1],
          [G, () => 1, factor],
          [H, factor, factor, "positive-definite"],
          [indefinite(9, dtype, "hermitian"), factor, factor, "hermitian"],
        ];
        for (const [A, row, column, assume] of systems) {
          const scaled = toMatrix(
            A.map((z, i, j) => z.map((part) => part * row(i) * column(j))),
            dtype,
          );
          const b = toMatrix(
            A.times(y).map((z, i) => z.map((part) => part * row(i))),
            dtype,
          );
          for (const options of PATHS) {
            const x = Dense.from(solve(scaled, b, { ...options, assume }));
            assertEntries(
              x.map((z, j) => z.map((part) => part * column(j))),
              y,
              y.map(() => 3),
              dtype,
            );
          }
        }
      }
    });

    test("solve refuses rcond < ε in each type, while lu(A).solve goes on", () => {
      for (const dtype of DTYPES) {
        const A = Matrix.from(
          [
            [1, 1],
            [1, 1 + epsilon(dtype)],
          ],
          { dtype },
        );
        for (const options of PATHS) {
          assert.throws(() => solve(A, A, options), { code: "singular", message: /working precision.*lu\(A\)\.solve/ });
          assert.equal(Dense.from(lu(A, options).solve(A, options)).abs(1, 1), 1);
        }
      }
    });

    test("products, sums and norms propagate NaN and Infinity", () => {
      for (const dtype of DTYPES) {
        for (const options of PATHS) {
          for (const bad of [NaN, Infinity]) {
            const A = Matrix.generate(5, 5, (i, j) => (i === 3 && j === 1 ? -bad : 1), { dtype });
            for (const kind of ["fro", "max", "inf", 1, 2])
              assert.equal(norm(A, kind, options), bad, `${dtype} ${kind}`);
            for (const X of [add(A, A, options), scale(A, 2, options)]) assert.equal(Dense.from(X).at(3, 1)[0], -bad);
            const C = Dense.from(matmul(A, Matrix.zeros(5, 5, { dtype }), options));
            assert.deepEqual(
              Array.from(C.re, Number.isNaN),
              Array.from(C.re, (_, at) => at >= 15 && at < 20),
            );
          }
        }
      }
    });

    test("any slice of a structured view is an operand", () => {
      const SLICES = [
        [0, 1, 0, 6],
        [0, 6, 0, 2],
        [2, 4, 2, 6],
        [1, 5, 1, 5],
        [3, 6, 0, 4],
        [0, 2, 3, 6],
      ];
      for (const structure of STRUCTURES) {
        const whole = structuredView(toMatrix(uniform(6, 6, "complex128"), "complex128"), structure);
        for (const part of SLICES.map((range) => whole.slice(...range))) {
          for (const options of [...PATHS, { tileSize: 2 }]) {
            const A = Dense.from(part);
            assertProduct(Dense.from(matmul(part, part.H, options)), A, A.H, "complex128");
            assert.ok(Math.abs(norm(part, 1, options) - A.norm1) < 1e-14);
          }
        }
      }
    });
  });
}
