// The routines of `ashlar/blas`. Each case makes a few calls, over which the layouts, views and coefficients rotate.

import assert from "node:assert/strict";
import * as library from "../../../src/packages/blas/index.js";
import { Matrix } from "../library.js";
import { dominant, STRUCTURES, uniform } from "../matrices.js";
import { Dense, DTYPES, isComplex, isSingle } from "../reference.js";
import { assertEntries, assertSolution } from "../residuals.js";
import { layoutAt, partner, seen, sweep } from "./sweeps.js";

const blas = { ...library };

/** Beyond this, a size adds nothing to what the cases of `matmul` and `solve` try. */
const LARGEST_SIZE = 33;

const COEFFICIENTS = [
  [0.75, -0.5, -1.25, 0.5],
  [1, 0, 0, 0],
  [-1, 0, 1, 0],
  [0, 0, 0.5, -1],
  [-0.5, 0.25, 0, 0],
  [0, 0, 0, 0],
  [1.5, 0, -0.25, 0],
  [0, 1, 0, 1],
  [0, 0, 1, 0],
];

/** α and β as pairs. Those named in `real` have no imaginary part. */
function coefficients({ turn }, dtype, real = []) {
  const [a, ai, b, bi] = COEFFICIENTS[turn % COEFFICIENTS.length];
  const imaginary = (name, part) => (isComplex(dtype) && !real.includes(name) ? part : 0);
  return { alpha: [a, imaginary("alpha", ai)], beta: [b, imaginary("beta", bi)] };
}

const given = ([re, im]) => (im === 0 ? re : { re, im });
const isZero = ([re, im]) => re === 0 && im === 0;
/** What a zero coefficient multiplies must not be read. */
const unreadIfZero = (coefficient, A) => (isZero(coefficient) ? A.map(() => [NaN, NaN]) : A);
const realIfHermitian = ({ structure }) => (structure?.kind === "hermitian" ? ["alpha", "beta"] : []);

/** The type of the inputs: every third time, another that the output can take. */
function inputType({ turn }, dtype) {
  const fitting = DTYPES.filter((other) => isComplex(dtype) || !isComplex(other));
  return turn % 3 === 2 ? fitting[Math.floor(turn / 3) % fitting.length] : dtype;
}

/**
 * Asserts that the output, in what its view stores, is the sum of the terms [coefficient, X] or [coefficient, X, Y].
 */
function assertSum(trial, dtype, output, view, terms) {
  let [sum, sizes] = [new Dense(output.rows, output.cols), new Dense(output.rows, output.cols)];
  for (const [[re, im], X, Y] of terms) {
    sum = sum.plus((Y ? X.times(Y) : X).scaled(re, im));
    sizes = sizes.plus((Y ? X.moduli.times(Y.moduli) : X.moduli).scaled(Math.hypot(re, im)));
  }
  assertEntries(trial.matrix(output, dtype), seen(sum, view), seen(sizes, view), dtype);
}

const third = ({ k }) => ({ layout: layoutAt(5 * k + 2) });

/**
 * The variant's own operand is square if it has a structure, and on the right at every other turn unless `isVector`.
 */
const product =
  (routine, { isVector = false } = {}) =>
  (trial, dtype, v) => {
    const [{ alpha, beta }, type, { n, own, other }] = [coefficients(v, dtype), inputType(v, dtype), v];
    const [depth, count] = [own.structure || v.k % 3 === 0 ? n : n + 3, isVector ? 1 : Math.min(partner(v), 13)];
    const isLeft = isVector || v.isLeft;
    const shapes = isLeft ? [n, depth, count] : [count, depth, n];
    const [first, second] = isLeft ? [own, other] : [other, own];
    const [A, B] = [uniform(shapes[0], depth, type, 1), uniform(depth, shapes[2], type, 2)];
    const C = uniform(shapes[0], shapes[2], dtype, 3);
    const a = trial.operand(unreadIfZero(alpha, A), type, first);
    const b = trial.operand(unreadIfZero(alpha, B), type, second);
    const c = trial.output(unreadIfZero(beta, C), dtype, third(v));
    assert.equal(blas[routine](given(alpha), a, b, given(beta), c, trial.options), c);
    assertSum(trial, dtype, c, {}, [
      [alpha, seen(A, first), seen(B, second)],
      [beta, C],
    ]);
  };

/** The variant's structure is that of C, and its band that of A. */
const triangleUpdate = (routine) => (trial, dtype, v) => {
  const [{ n, other }, { structure, band, layout }, type] = [v, v.own, inputType(v, dtype)];
  const isHermitian = routine.startsWith("her");
  const real = routine === "herk" ? ["alpha", "beta"] : structure.kind === "hermitian" ? ["beta"] : [];
  const { alpha, beta } = coefficients(v, dtype, real);
  const depth = band ? n : Math.min(partner(v), 13);
  const [A, B, C] = [seen(uniform(n, depth, type, 1), { band }), uniform(n, depth, type, 2), uniform(n, n, dtype, 3)];
  const a = trial.operand(unreadIfZero(alpha, A), type, { ...other, band });
  const b = trial.operand(unreadIfZero(alpha, routine === "gemmt" ? B.T : B), type, third(v));
  const c = trial.output(unreadIfZero(beta, C), dtype, { structure, layout });
  const inputs = routine.endsWith("rk") ? [a] : [a, b];
  assert.equal(blas[routine](given(alpha), ...inputs, given(beta), c, trial.options), c);
  const mirror = (X) => (isHermitian ? X.H : X.T);
  const terms = [[alpha, A, mirror(inputs.length === 1 ? A : B)]];
  if (routine.endsWith("2k")) terms.push([isHermitian ? [alpha[0], -alpha[1]] : alpha, B, mirror(A)]);
  assertSum(trial, dtype, c, { structure }, [...terms, [beta, seen(C, { structure })]]);
};

const triangular = (routine) => (trial, dtype, v) => {
  const [{ alpha }, type, { n, own, other, isLeft }] = [coefficients(v, dtype), inputType(v, dtype), v];
  const [T, count] = [dominant(n, type), Math.min(partner(v), 13)];
  const B = isLeft ? uniform(n, count, dtype, 2) : uniform(count, n, dtype, 2);
  const [t, b] = [trial.operand(unreadIfZero(alpha, T), type, own), trial.output(unreadIfZero(alpha, B), dtype, other)];
  blas[routine](given(alpha), ...(isLeft ? [t, b] : [b, t]), trial.options);
  const entries = seen(T, own);
  if (routine.endsWith("mm"))
    return assertSum(trial, dtype, b, {}, [isLeft ? [alpha, entries, B] : [alpha, B, entries]]);
  const fromLeft = (X) => (isLeft ? X : X.T);
  assertSolution(fromLeft(entries), fromLeft(trial.matrix(b, dtype)), fromLeft(B.scaled(...alpha)), dtype);
};

/** The variant's view is the output's. Only in memory can a band be filled. */
function checkEntrywise(trial, dtype, v) {
  const [{ n, k, own, other }, type] = [v, inputType(v, dtype)];
  const { alpha, beta } = coefficients(v, dtype, realIfHermitian(own));
  const cols = own.structure?.kind.endsWith("triangular") === false || k % 2 ? n : Math.min(partner(v), n + 1);
  const [A, B, one] = [uniform(n, cols, type, 1), uniform(n, cols, dtype, 2), [1, 0]];
  const view = { ...other, band: own.band && k % 3 ? { lower: k % 4, upper: 2 } : undefined };
  view.structure = n === cols && k % 4 !== 1 ? STRUCTURES[(3 * k) % STRUCTURES.length] : undefined;
  const source = seen(A, view);
  const check = (before, update, ...terms) => {
    const b = trial.output(before, dtype, own);
    assert.equal(update(b), b);
    assertSum(trial, dtype, b, own, terms);
    return b;
  };
  const { options } = trial;
  const old = seen(B, own);

  check(unreadIfZero(beta, B), (b) => blas.scale(given(beta), b, options), [beta, old]);
  const real = isSingle(type) ? Float32Array : Float64Array;
  const [r, c] = [n, cols].map((length) => real.from(uniform(length, 1, "float32", 4).re));
  const scaled = old.map((z, i, j) => z.map((part) => part * r[i] * c[j]));
  const output = check(B, (b) => blas.scaleRowsCols(r, c, b, options), [one, scaled]);
  if (own.band && !(output instanceof Matrix)) return;

  const blank = unreadIfZero([0, 0], B);
  const [a, unread] = [A, unreadIfZero(alpha, A)].map((X) => trial.operand(X, type, view));
  check(blank, (b) => blas.copy(a, b, options), [one, source]);
  const add = (b) => blas.add(given(alpha), unread, given(beta), b, options);
  check(unreadIfZero(beta, B), add, [alpha, source], [beta, old]);
  const hasDiagonal = own.structure?.kind !== "unit-triangular" && k % 3 > 0;
  const filled = B.map((_, i, j) => (i === j && hasDiagonal ? beta : alpha));
  const diagonal = hasDiagonal ? given(beta) : undefined;
  check(blank, (b) => blas.fill(given(alpha), b, { ...options, diagonal }), [one, filled]);
}

function checkBatch(trial, dtype, v) {
  const { alpha, beta } = coefficients(v, dtype);
  const items = [v.n, 1, 0, 3].map((m, i) => {
    const [depth, n, type] = [[5, v.n, 2, 0][i], [3, 2, 4, v.n][(i + v.k) % 4], inputType({ turn: v.turn + i }, dtype)];
    const [A, B, C] = [uniform(m, depth, type, 1), uniform(depth, n, type, 2), uniform(m, n, dtype, 3)];
    const [first, second, last] = [0, 2, 5].map((step) => ({ layout: layoutAt(v.k + i + step) }));
    const [a, b] = [trial.operand(unreadIfZero(alpha, A), type, first), trial.operand(B, type, second)];
    return { A, B, C, a, b, c: trial.output(unreadIfZero(beta, C), dtype, last) };
  });
  const [as, bs, cs] = ["a", "b", "c"].map((key) => items.map((item) => item[key]));
  assert.equal(blas.gemmBatched(given(alpha), as, bs, given(beta), cs, trial.options), cs);
  for (const { A, B, C, c } of items) {
    assertSum(trial, dtype, c, {}, [
      [alpha, A, B],
      [beta, C],
    ]);
  }
}

export const BANDS = [
  [2, 3],
  [0, 0],
  [1, 1],
  [5, 0],
  [0, 2],
  [4, 4],
  [1, 0],
  [9, 1],
  [300, 2],
  [300, 300],
].map(([lower, upper]) => ({ lower, upper }));

export const bandAt = (k, bands = BANDS) => ({
  band: bands[k % bands.length],
  name: `band ${Object.values(bands[k % bands.length])}`,
});

/**
 * Each structure on each side and each band, and then the sizes. The coefficients take their turns from a point that
 * depends on the type and on the executor, so that together the runs pair them with everything.
 */
const over = (structures, hasBand) =>
  sweep(({ sizes, sampleSize, bands = BANDS }, dtype) => {
    const d = DTYPES.indexOf(dtype);
    const start = 2 * d + sampleSize;
    const samples = Array.from(
      { length: Math.max(2 * structures.length, hasBand ? bands.length : 4) },
      () => sampleSize,
    );
    return [...samples, ...sizes.filter((n) => n <= LARGEST_SIZE)].map((n, k) => ({
      n,
      turn: start + k,
      isLeft: Math.floor(k / structures.length) % 2 === 0,
      structure: structures[k % structures.length],
      ...(hasBand && bandAt(start + d + k, bands)),
    }));
  });

const ofKind = (...kinds) => STRUCTURES.filter(({ kind }) => kinds.includes(kind));
const [PLAIN, HERMITIAN, SYMMETRIC] = [[undefined], ofKind("hermitian"), ofKind("symmetric")];
const TRIANGULAR = ofKind("triangular", "unit-triangular");
const VECTOR = { isVector: true };

/** The band forms. */
const BAND_BLAS = {
  gbmm: over([undefined, ...SYMMETRIC], true)(product("gbmm")),
  hbmm: over(HERMITIAN, true)(product("hbmm")),
  gbmv: over(PLAIN, true)(product("gbmv", VECTOR)),
  hbmv: over(HERMITIAN, true)(product("hbmv", VECTOR)),
  tbmm: over(TRIANGULAR, true)(triangular("tbmm")),
  tbsm: over(TRIANGULAR, true)(triangular("tbsm")),
  herk: over(HERMITIAN, true)(triangleUpdate("herk")),
  entrywise: over([undefined, STRUCTURES[0], STRUCTURES[3], STRUCTURES[5]], true)(checkEntrywise),
};

export const BLAS_CASES = {
  "blas products": {
    gemm: over(PLAIN)(product("gemm")),
    hemm: over(HERMITIAN)(product("hemm")),
    symm: over(SYMMETRIC)(product("symm")),
    gemv: over(PLAIN)(product("gemv", VECTOR)),
    hemv: over(HERMITIAN)(product("hemv", VECTOR)),
    symv: over(SYMMETRIC)(product("symv", VECTOR)),
    gemmBatched: over(PLAIN)(checkBatch),
  },
  "blas triangles": {
    gemmt: over(ofKind("triangular", "symmetric"))(triangleUpdate("gemmt")),
    herk: over(HERMITIAN)(triangleUpdate("herk")),
    her2k: over(HERMITIAN)(triangleUpdate("her2k")),
    syrk: over(SYMMETRIC)(triangleUpdate("syrk")),
    syr2k: over(SYMMETRIC)(triangleUpdate("syr2k")),
    trmm: over(TRIANGULAR)(triangular("trmm")),
    trsm: over(TRIANGULAR)(triangular("trsm")),
    "copy, add, scale, fill and scaleRowsCols": over([undefined, ...STRUCTURES])(checkEntrywise),
  },
  "blas band forms": BAND_BLAS,
};
