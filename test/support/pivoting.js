// The accuracy table of the ways to pivot, in the form of cases.js.

import assert from "node:assert/strict";
import { sweep } from "./cases/sweeps.js";
import { checkFactorObject, checkFactorSolve, checkLu, checkSolve, hasReference } from "./cases/systems.js";
import { lu, solve } from "./library.js";
import { conditioned, generalTypes, LAYOUTS, uniform } from "./matrices.js";
import { Dense, epsilon, randomStream } from "./reference.js";
import { assertSmall } from "./residuals.js";

const regular = (n, dtype) => conditioned(n, n, dtype, 10);

/** Its rows are dominated by the diagonal, so it needs no pivoting. Partial pivoting moves its larger rows up. */
export function graded(rows, cols, dtype) {
  const dominated = uniform(rows, cols, dtype, 5).map((x, i, j) => (i === j ? 1.5 * cols : x));
  return dominated.map((x, i) => x.map((part) => part * (i % 3 === 2 ? 4 * cols : 1))).rounded(dtype);
}

/** Partial pivoting exchanges none of its rows, and doubles its last column at each step. */
export const wilkinson = (n) => Dense.of(n, n, (i, j) => (i === j || j === n - 1 ? 1 : i > j ? -1 : 0));

export function sparseMatrices(n) {
  const keys = uniform(n, 1, "float64", 6).re;
  const order = Array.from(keys.keys()).sort((i, j) => keys[i] - keys[j]);
  const patterns = {
    identity: (i, j) => i === j,
    reversal: (i, j) => i + j === n - 1,
    shift: (i, j) => (i + 1) % n === j,
    "halves exchanged": (i, j) => (i + (n >> 1)) % n === j,
    shuffle: (i, j) => order[i] === j,
    "neighbours exchanged": (i, j) => Math.min(i ^ 1, n - 1) === j,
    "reversed bidiagonal": (i, j) => (i + j === n - 1 ? 2 : i + j === n),
  };
  return Object.entries(patterns).map(([name, entry]) => ({ n, name, A: Dense.of(n, n, (i, j) => +entry(i, j)) }));
}

/** Singular, with exact zeros and ties wherever the pivots are looked for. */
function deficientMatrices(n) {
  const random = randomStream(n);
  const signs = (rows, cols, density) =>
    Dense.of(rows, cols, () => (random() < density ? Math.sign(random() - 0.5) : 0));
  return [
    { name: "zero", A: new Dense(n, n) },
    { name: "ones", A: Dense.of(n, n, () => 1) },
    { name: "rank 3", A: signs(n, 3, 1).times(signs(3, n, 1)) },
    ...[0.05, 0.1, 0.2].map((density) => ({ name: `density ${density}`, A: signs(2 * n, n, density) })),
  ].map((variant) => ({ ...variant, n }));
}

const smallSizes = (sizes) => sizes.filter((n) => n <= 64).map((n) => ({ n }));
const overSizes = sweep(({ sizes }) => smallSizes(sizes));
const overwriting = sweep(() => LAYOUTS.slice(0, 3).map((layout) => ({ layout, expendable: true })));
const overTypes = sweep(({ sampleSize }, dtype) => generalTypes(sampleSize, dtype));
const overSparse = sweep(({ sampleSize }) => [sampleSize, 32].flatMap(sparseMatrices));
const overDeficient = sweep(({ sampleSize }) => [sampleSize, 21].flatMap(deficientMatrices));
const unmoved = (permutation) => permutation.filter((row, i) => row === i).length;

/** What every method must do for the matrices that `make(n, dtype)` gives. */
function commonCases(options, largestMultiplier, make) {
  const factor = (A, common) => lu(A, { ...common, ...options });
  const factors = (trial, dtype, v) => checkLu(trial, dtype, v.A ?? make(v.n, dtype), v, options, largestMultiplier);
  const methods = (trial, dtype, v) => checkFactorObject(trial, dtype, v.A ?? make(v.n, dtype), v, factor);
  const substitution = (trial, dtype, v) => checkFactorSolve(trial, dtype, v.A ?? make(v.n, dtype), v, factor);
  const driver = (trial, dtype, v) => checkSolve(trial, dtype, v.A ?? make(v.n, dtype), v, options);
  const each =
    (...checks) =>
    (...args) => {
      for (const check of checks) check(...args);
    };
  return {
    plain: {
      "lu of sizes": overSizes(factors),
      ".solve": overSizes(substitution),
      ".det, .slogdet and .rcond": overSizes(methods),
      solve: overSizes(driver),
      overwrite: overwriting(each(factors, substitution, driver)),
    },
    hard: {
      "lu of matrix types": overTypes((trial, dtype, v) => {
        factors(trial, dtype, v);
        if (hasReference(v)) methods(trial, dtype, v);
      }),
      "solve of matrix types": overTypes(driver),
      "lu of sparse matrices": overSparse(each(substitution, methods)),
      "solve of sparse matrices": overSparse(driver),
    },
  };
}

const rectangles = (options, largestMultiplier, make) =>
  overSizes((trial, dtype, v) => {
    const other = [v.n + 1, 1, 2, 7, v.n >> 1][v.k % 5];
    checkLu(trial, dtype, make(v.n, other, dtype), v, options, largestMultiplier);
    checkLu(trial, dtype, make(other, v.n, dtype), v, options, largestMultiplier);
  });

function pivotedCases(options, largestMultiplier) {
  const { plain, hard } = commonCases(options, largestMultiplier, regular);
  return { ...plain, ...hard };
}

const anyShape = (options, largestMultiplier) => ({
  rectangles: rectangles(options, largestMultiplier, uniform),
  "singular matrices": overDeficient((trial, dtype, v) => checkLu(trial, dtype, v.A, v, options, largestMultiplier)),
});

const [TOURNAMENT, NONE, BUTTERFLY] = ["tournament", "none", "butterfly"].map((pivoting) => ({ pivoting }));
const THRESHOLD = { threshold: 0.25 };
/** A tournament's multipliers may pass 1. In practice they stay far below this. */
const TOURNAMENT_MULTIPLIER = 8;
const once = sweep(() => [{ n: 27 }]);

export const PIVOTING_CASES = {
  tournament: { ...pivotedCases(TOURNAMENT, TOURNAMENT_MULTIPLIER), ...anyShape(TOURNAMENT, TOURNAMENT_MULTIPLIER) },
  threshold: {
    ...pivotedCases(THRESHOLD, 4),
    ...anyShape(THRESHOLD, 4),
    "a lower one moves fewer rows": once((trial, dtype, v) => {
      const A = uniform(v.n, v.n, dtype);
      const [partial, one, low] = [undefined, 1, 0.1].map((threshold) =>
        checkLu(trial, dtype, A, v, { threshold }, 1 / (threshold ?? 1)),
      );
      assert.deepEqual(one, partial);
      assert.ok(unmoved(low) > 2 * unmoved(partial), `${unmoved(low)} and ${unmoved(partial)} rows stayed`);
    }),
  },
  none: {
    ...commonCases(NONE, Infinity, (n, dtype) => graded(n, n, dtype)).plain,
    rectangles: rectangles(NONE, Infinity, graded),
    "moves no row": once((trial, dtype, v) => {
      const A = graded(v.n, v.n, dtype);
      assert.ok(unmoved(checkLu(trial, dtype, A, v)) < v.n);
      for (const options of [NONE, { threshold: 0 }])
        assert.equal(unmoved(checkLu(trial, dtype, A, v, options, Infinity)), v.n);
    }),
    "a zero pivot is named": once((trial, dtype, { n }) => {
      const exchanged = (i) => (i === 5 ? 20 : i === 20 ? 5 : i);
      const A = trial.operand(
        Dense.of(n, n, (i, j) => Number(exchanged(i) === j)),
        dtype,
      );
      const refusal = { code: "singular", message: /Without pivoting, the pivot in column 5 is zero/ };
      trial.throws(() => lu(A, { ...trial.options, ...NONE }), refusal);
      trial.throws(() => solve(A, new Float32Array(n).fill(1), { ...trial.options, ...NONE }), refusal);
    }),
  },
  butterfly: {
    ...pivotedCases(BUTTERFLY, 1),
    "singular matrices": overDeficient((trial, dtype, { A }) => {
      const call = () =>
        solve(trial.operand(A, dtype), new Float32Array(A.rows).fill(1), { ...trial.options, ...BUTTERFLY });
      trial.throws(call, { code: A.rows === A.cols ? "singular" : "shape" });
    }),
  },
};

/** Its condition number is about n, so the solution itself must be accurate. */
export const GROWTH_CASES = {
  "Wilkinson's matrix": Object.fromEntries([20, 33, 60].map((n) => [`n = ${n}`, sweep(() => [{ n }])(checkGrowth)])),
};

export function checkGrowth(trial, dtype, { n }) {
  const [A, X] = [wilkinson(n), uniform(n, 2, dtype)];
  const solution = solve(trial.operand(A, dtype), trial.operand(A.times(X), dtype), trial.options);
  assertSmall("the solution", trial.matrix(solution, dtype).minus(X).norm1, X.norm1, n, epsilon(dtype));
}
