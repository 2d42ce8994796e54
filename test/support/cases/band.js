// The routines of `ashlar` on band matrices. An executor may name the `bands` to try.

import assert from "node:assert/strict";
import { cholesky, inv, lu, rcond } from "../library.js";
import { nearUnderflow, STRUCTURES, uniform, withinBand, withStructure } from "../matrices.js";
import { Dense, DTYPES, invert, isSingle } from "../reference.js";
import { assertSolution, THRESHOLD } from "../residuals.js";
import { BANDS, bandAt } from "./blas.js";
import { checkEntrywise, checkNorms } from "./entrywise.js";
import { checkProduct } from "./products.js";
import { partner, seen, sweep } from "./sweeps.js";
import { checkCholesky, checkDet, checkFactorObject, checkFactorSolve, checkLu, checkSolve } from "./systems.js";

/** Beyond this, a size is left to the tests of narrow bands. */
const LARGEST_SIZE = 27;

/** Every band and every structure at the sample size, and then the sizes. Each type pairs them in another way. */
const overBands = (structures = [undefined]) =>
  sweep(({ sizes, sampleSize, bands = BANDS }, dtype) => {
    const d = DTYPES.indexOf(dtype);
    const samples = Array.from({ length: Math.max(bands.length, structures.length) }, () => sampleSize);
    return [...samples, ...sizes.filter((n) => n <= LARGEST_SIZE)].map((n, k) => ({
      n,
      structure: structures[(k + d) % structures.length],
      ...bandAt(k + 2 * d, bands),
    }));
  });
const [plainly, structured] = [overBands(), overBands(STRUCTURES)];
const hermitian = overBands([undefined, ...STRUCTURES.filter(({ kind }) => kind === "hermitian")]);

/** Large entries at (i, place(i)), and others so small that the matrix and its triangles are well conditioned. */
function dominatedAlong(place, n, dtype, { lower, upper }) {
  const small = 1 / (2 * Math.min(lower + upper + 1, n));
  const entry = ([re, im], i, j) => (j === place(i) ? [2 + re / 2, im] : [re * small, im * small]);
  return withinBand(uniform(n, n, dtype, 5).map(entry), { lower, upper }).rounded(dtype);
}

/** The large entries lie on antidiagonals that span the band, so pivots come from as far away as it allows. */
function regular(n, dtype, { band, structure }) {
  const size = structure ? 1 : Math.min(band.lower, band.upper) + 1;
  const mirrored = (i) => Math.min(i - (i % size) + size, n) - 1 - (i % size);
  return dominatedAlong(mirrored, n, dtype, band);
}

/** The widest band within this one that is its own transpose, or that its structure mirrors. */
function mirroredBand({ band, structure }) {
  const width = structure ? band[structure.uplo] : Math.min(band.lower, band.upper);
  return { lower: width, upper: width };
}

const mirrored = (kind, A) => withStructure(A, { kind, uplo: "lower" });
const positive = (n, dtype, own) =>
  mirrored(
    "hermitian",
    dominatedAlong((i) => i, n, dtype, mirroredBand(own)),
  );
const indefinite = (kind) => (n, dtype, own) => mirrored(kind, regular(n, dtype, { band: mirroredBand(own) }));

const square =
  (check, make, ...more) =>
  (trial, dtype, v) =>
    check(trial, dtype, make(v.n, dtype, v.own), v, ...more);

/** With a row and a column of zeros, at the start, in the middle or at the end. */
const singular =
  (check, make, ...more) =>
  (trial, dtype, v) => {
    const zeroColumn = [0, v.n >> 1, v.n - 1][v.k % 3];
    const A = make(v.n, dtype, v.own).map((x, i, j) => (i === zeroColumn || j === zeroColumn ? 0 : x));
    check(trial, dtype, A, { ...v, zeroColumn }, ...more);
  };

const hasEntries = ({ n }) => n > 0;

const ofOtherTypes = (body) => (trial, dtype, v) => body(trial, dtype, { ...v, second: DTYPES[v.k % DTYPES.length] });

/** @param inverseOf Takes the operand and the options. */
function checkInverse(trial, dtype, A, { own }, inverseOf) {
  const X = trial.matrix(inverseOf(trial.operand(A, dtype, own), trial.options), dtype);
  const identity = Dense.of(A.rows, A.rows, (i, j) => Number(i === j));
  assertSolution(seen(A, own), X, identity, dtype);
}

function checkRcond(trial, dtype, A, { own, k }) {
  const norm = k % 2 ? "inf" : 1;
  const entries = norm === 1 ? seen(A, own) : seen(A, own).T;
  const estimate = trial.scalar(rcond(trial.operand(A, dtype, own), { ...trial.options, norm })).re[0];
  const ratio = A.rows === 0 ? estimate : estimate * entries.norm1 * invert(entries).inverse.norm1;
  assert.ok(ratio > 0.99 && ratio < THRESHOLD, `rcond is ${ratio} times the true value`);
}

/** Single precision is refined to the double precision of the right-hand sides. */
const inMixedPrecision = (make, assume) => (trial, dtype, v) => {
  const onRefined = ({ fellBack }) => assert.equal(fellBack, false);
  const options = { assume, precision: v.k % 2 ? "mixed" : "mixed-gmres", onRefined };
  checkSolve(trial, dtype, make(v.n, dtype, v.own), { ...v, second: isSingle(dtype) ? "float64" : dtype }, options);
};

const columnsFor = ({ n, k, structure }) =>
  structure && !structure.kind.endsWith("triangular") ? n : [n, n + 6, n >> 1, Math.max(n - 1, 0)][k % 4];
const POSITIVE_DEFINITE = { assume: "positive-definite" };

export const BAND_CASES = {
  "band arithmetic": {
    matmul: overBands([undefined, ...STRUCTURES])(
      ofOtherTypes((trial, dtype, v) => {
        const [cols, count] = [columnsFor(v), Math.min(partner(v), 9)];
        checkProduct(trial, dtype, [v.n, cols, count], v);
        checkProduct(trial, dtype, [count, v.n, cols], { own: v.other, other: v.own });
      }),
    ),
    "matmul of two bands": overBands([undefined, STRUCTURES[2], undefined, STRUCTURES[5]])((trial, dtype, v) => {
      const other = { ...v.other, band: bandAt(3 * v.k).band };
      checkProduct(trial, dtype, [v.n, columnsFor(v), v.n + (v.k % 3)], { ...v, other });
    }),
    "add, subtract and scale": overBands([undefined, STRUCTURES[1], STRUCTURES[2], STRUCTURES[4]])(
      ofOtherTypes((trial, dtype, v) => {
        const other = { ...v.other, band: v.k % 3 ? bandAt(3 * v.k).band : undefined };
        checkEntrywise(trial, dtype, [v.n, columnsFor(v)], { ...v, other });
      }),
    ),
    norm: overBands([undefined, ...STRUCTURES])((trial, dtype, v) => {
      const A = uniform(v.n, columnsFor(v), dtype).scaled(nearUnderflow(dtype) ** ((v.k % 3) - 1));
      checkNorms(trial, dtype, A.rounded(dtype), v);
    }),
  },
  "band factorizations": {
    lu: plainly((trial, dtype, v) => checkLu(trial, dtype, uniform(v.n, columnsFor(v), dtype), v)),
    "lu with far pivots": plainly((trial, dtype, v) => {
      const permutation = checkLu(trial, dtype, regular(v.n, dtype, v.own), v);
      assert.equal(permutation[0] ?? -1, Math.min(v.band.lower, v.band.upper, v.n - 1));
    }),
    "lu of views": structured((trial, dtype, v) => checkLu(trial, dtype, uniform(v.n, columnsFor(v), dtype), v)),
    "lu with a threshold, or no pivoting": plainly((trial, dtype, v) => {
      if (v.k % 2) checkLu(trial, dtype, uniform(v.n, v.n, dtype), v, { threshold: 0.5 }, 2);
      else checkLu(trial, dtype, positive(v.n, dtype, v.own), v, { pivoting: "none" });
    }),
    "lu when singular": plainly(singular(checkFactorObject, regular, lu), hasEntries),
    "lu.solve": plainly(square(checkFactorSolve, regular, lu)),
    // The factors keep their tiles, so those must fit a disk's budget in the wider type too.
    "lu.solve of mixed types": plainly(
      ofOtherTypes(square(checkFactorSolve, regular, (A, options) => lu(A, { tileSize: 3, ...options }))),
    ),
    "lu.det, .slogdet and .rcond": plainly(square(checkFactorObject, regular, lu)),
    "lu.inverse": plainly(square(checkInverse, regular, (A, options) => lu(A, options).inverse(options))),
    cholesky: hermitian(square(checkCholesky, positive)),
    "cholesky when singular": hermitian(singular(checkCholesky, positive), hasEntries),
    "cholesky.solve": hermitian(ofOtherTypes(square(checkFactorSolve, positive, cholesky))),
    "cholesky.det, .slogdet and .rcond": hermitian(square(checkFactorObject, positive, cholesky)),
    "cholesky.inverse": hermitian(square(checkInverse, positive, (A, options) => cholesky(A, options).inverse())),
  },
  "band systems": {
    solve: plainly(ofOtherTypes(square(checkSolve, regular))),
    "solve with views": structured(square(checkSolve, regular)),
    "solve when singular": plainly(singular(checkSolve, regular), hasEntries),
    "solve when positive definite": hermitian(ofOtherTypes(square(checkSolve, positive, POSITIVE_DEFINITE))),
    "solve when Hermitian": plainly(square(checkSolve, indefinite("hermitian"), { assume: "hermitian" })),
    "solve when symmetric": plainly(square(checkSolve, indefinite("symmetric"), { assume: "symmetric" })),
    "solve in mixed precision": plainly(inMixedPrecision(regular)),
    "solve in mixed precision when positive definite": hermitian(inMixedPrecision(positive, "positive-definite")),
    "det and slogdet": overBands([undefined, STRUCTURES[3], undefined, STRUCTURES[4]])(square(checkDet, regular)),
    inv: overBands([undefined, STRUCTURES[0], STRUCTURES[3], STRUCTURES[5]])(square(checkInverse, regular, inv)),
    rcond: overBands([undefined, STRUCTURES[1], undefined, STRUCTURES[6]])(square(checkRcond, regular)),
  },
};
