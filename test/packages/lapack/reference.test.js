// Every routine in every type against a real LAPACK: the same results, pivots and info, and NaN left where it was.

import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import { configure } from "../../support/library.js";
import { poisoned, uniform } from "../../support/matrices.js";
import { needsOpenBlas } from "../../support/needs.js";
import { DTYPES, isComplex, isSingle } from "../../support/reference.js";
import { arrayOf, assertClose, backends, columns, dominantDiagonal, entries, shuffled } from "./arrays.js";
import { assertAgree, ours, theirs } from "./support.js";

const UPLOS = { L: "lower", U: "upper" };
const TINY_TILES = { tileSize: 5, threads: 2 };

/** Three extents, and the options. */
const SHAPES = [
  [0, 3, 2],
  [3, 0, 2],
  [3, 2, 0],
  [1, 1, 1],
  [1, 7, 2],
  [7, 1, 1],
  [13, 8, 11, TINY_TILES],
  [8, 17, 6, TINY_TILES],
  [37, 41, 3],
];
/** Has several tiles of the default size. */
const LARGE = [230, 205, 9];

const combinations = (first, ...rest) =>
  first === undefined ? [[]] : [...first].flatMap((x) => combinations(...rest).map((others) => [x, ...others]));

/** What the cases are made of, in one type. */
function kit(dtype, options) {
  const complex = isComplex(dtype);
  const scalar = (re, im) => (complex ? { re, im } : re);
  const stored = (A) => columns(A, dtype);
  const general = (rows, cols, seed) => stored(uniform(rows, cols, dtype, seed));
  const blank = (rows, cols) => stored(uniform(rows, cols, dtype).map(() => [NaN, NaN]));
  const triangle = (A, kind, uplo) => stored(poisoned(A, { kind, uplo: UPLOS[uplo] }));
  return {
    dtype,
    options,
    complex,
    scalar,
    stored,
    general,
    blank,
    triangle,
    factor: (trans, rows, cols, seed) => (trans === "N" ? general(rows, cols, seed) : general(cols, rows, seed)),
    pivots: (count) => new Int32Array(count + 1).fill(-7),
    agree: (routine, ...args) => assertAgree(routine, dtype, args, options),
    /** Our factors go to their routine, and the reverse. */
    pairs: [
      [ours, theirs],
      [theirs, ours],
    ].map((pair) =>
      pair.map(
        (call) =>
          (routine, ...args) =>
            call(routine, dtype, ...args, ...(call === ours ? [options] : [])),
      ),
    ),
  };
}

const mirroredProduct = (routine, kind) => (it, m, n) => {
  for (const [side, uplo] of combinations("LR", "LU")) {
    const order = side === "L" ? m : n;
    const a = it.triangle(uniform(order, order, it.dtype), kind, uplo);
    const head = [routine, side, uplo, m, n, it.scalar(0.7, -0.9), ...a, ...it.general(m, n, 1)];
    it.agree(...head, it.scalar(1.3, -1.1), ...it.general(m, n, 2));
    it.agree(...head, 0, ...it.blank(m, n));
  }
};

const rankUpdate = (routine, kind, count) => (it, n, _, k) => {
  const isHermitian = kind === "hermitian";
  const alpha = isHermitian && count === 1 ? 0.7 : it.scalar(0.7, -0.9);
  const beta = isHermitian ? 1.3 : it.scalar(1.3, -1.1);
  for (const [uplo, trans] of combinations("LU", it.complex ? ["N", isHermitian ? "C" : "T"] : "NTC")) {
    const factors = [1, 2].slice(0, count).flatMap((seed) => it.factor(trans, n, k, seed));
    for (const [a, b] of combinations([alpha, 0], [beta, 1, 0])) {
      const C = uniform(n, n, it.dtype).map((x) => (b === 0 ? [NaN, NaN] : x));
      it.agree(routine, uplo, trans, n, k, a, ...factors, b, ...it.triangle(C, "symmetric", uplo));
    }
  }
};

const triangularUpdate = (routine) => (it, m, n) => {
  for (const [side, uplo, trans, diag] of combinations("LR", "LU", "NTC", "NU")) {
    const T = dominantDiagonal(side === "L" ? m : n, it.dtype).map(([re, im], i, j) => [re, i === j ? 1 : im]);
    const a = it.triangle(T, diag === "U" ? "unit-triangular" : "triangular", uplo);
    it.agree(routine, side, uplo, trans, diag, m, n, it.scalar(0.7, -0.9), ...a, ...it.general(m, n));
  }
};

const BLAS = {
  gemm(it, m, n, k) {
    for (const [transa, transb] of combinations("NTC", "NTC")) {
      const factors = [...it.factor(transa, m, k, 1), ...it.factor(transb, k, n, 2)];
      const head = ["gemm", transa, transb.toLowerCase(), m, n, k, it.scalar(0.7, -0.9), ...factors];
      it.agree(...head, it.scalar(1.3, -1.1), ...it.general(m, n));
      it.agree(...head, 0, ...it.blank(m, n));
    }
  },
  symm: mirroredProduct("symm", "symmetric"),
  hemm: mirroredProduct("hemm", "hermitian"),
  syrk: rankUpdate("syrk", "symmetric", 1),
  herk: rankUpdate("herk", "hermitian", 1),
  syr2k: rankUpdate("syr2k", "symmetric", 2),
  her2k: rankUpdate("her2k", "hermitian", 2),
  trmm: triangularUpdate("trmm"),
  trsm: triangularUpdate("trsm"),
};

const LAPACK = {
  lange(it, m, n) {
    for (const norm of "M1OIFEmoife") it.agree("lange", norm, m, n, ...it.general(m, n));
  },

  getrf(it, m, n) {
    const A = shuffled(m, n, it.dtype);
    assert.equal(it.agree("getrf", m, n, ...it.stored(A), it.pivots(Math.min(m, n))), 0);
    // Its pivots are close calls, which single precision could decide either way.
    if (isSingle(it.dtype) || m > 50) return;
    it.agree("getrf", m, n, ...it.general(m, n), it.pivots(Math.min(m, n)));
    const singular = uniform(m, n, it.dtype).map((x, _, j) => (j % 6 === 2 ? 0 : x));
    assert.equal(it.agree("getrf", m, n, ...it.stored(singular), it.pivots(m)), Math.min(m, n) > 2 ? 3 : 0);
  },

  gesv(it, n, _, nrhs) {
    // OpenBLAS has a gesv of its own, which does not factor if there is nothing to solve.
    if (nrhs === 0) return;
    const A = shuffled(n, n, it.dtype);
    it.agree("gesv", n, nrhs, ...it.stored(A), it.pivots(n), ...it.general(n, nrhs));
    const singular = it.stored(A.map((x, _, j) => (j === n - 1 ? 0 : x)));
    assert.equal(it.agree("gesv", n, nrhs, ...singular, it.pivots(n), ...it.general(n, nrhs)), n);
  },

  "getrs, getri and gecon"(it, n, _, nrhs) {
    const A = shuffled(n, n, it.dtype);
    for (const [factor] of it.pairs) {
      const [a, ipiv] = [it.stored(A), it.pivots(n)];
      factor("getrf", n, n, ...a, ipiv);
      for (const trans of "NTC") it.agree("getrs", trans, n, nrhs, ...a, ipiv, ...it.general(n, nrhs));
      for (const norm of "1OI") {
        const anorm = ours("lange", it.dtype, norm, n, n, ...it.stored(A));
        const [x, y] = it.pairs.map(([call]) => {
          const rcond = new (arrayOf(it.dtype))(1);
          assert.equal(call("gecon", norm, n, ...a, anorm, rcond), 0);
          return rcond[0];
        });
        assert.ok(Math.abs(x / y - 1) < 0.01, `rcond is ${x}, not ${y}`);
      }
      it.agree("getri", n, ...a, ipiv);
    }
    const singular = it.stored(A.map((x, i, j) => (i === j && i >= n >> 1 ? 0 : x)));
    const identity = Int32Array.from({ length: n }, (_, i) => i + 1);
    assert.equal(it.agree("getri", n, ...singular, identity), n && (n >> 1) + 1);
  },

  "posv, potrf, potrs and potri"(it, n, _, nrhs) {
    const A = dominantDiagonal(n, it.dtype);
    for (const uplo of "LU") {
      const definite = () => it.triangle(A, "symmetric", uplo);
      assert.equal(it.agree("potrf", uplo, n, ...definite()), 0);
      it.agree("posv", uplo, n, nrhs, ...definite(), ...it.general(n, nrhs));
      for (const [factor] of it.pairs) {
        const a = definite();
        factor("potrf", uplo, n, ...a);
        it.agree("potrs", uplo, n, nrhs, ...a, ...it.general(n, nrhs));
        it.agree("potri", uplo, n, ...a);
      }
      if (n === 0) continue;
      const k = ((2 * n) / 3) | 0;
      const changed = (value) =>
        it.triangle(
          A.map((x, i, j) => (i === k && j === k ? value : x)),
          "symmetric",
          uplo,
        );
      assert.equal(it.agree("potri", uplo, n, ...changed(0)), k + 1);
      const [x, y] = it.pairs.map(([call]) => {
        const [a, b] = [changed(-1), it.general(n, nrhs)];
        assert.equal(call("posv", uplo, n, nrhs, ...a, ...b), k + 1);
        assert.deepEqual(b, it.general(n, nrhs));
        return it.stored(entries(a, k, k, it.dtype))[0];
      });
      assertClose(x, y, it.dtype, "the factor of the last positive minor");
    }
  },

  "geqrf and orgqr"(it, m, n) {
    const A = shuffled(m, n, it.dtype);
    const short = Math.min(m, n);
    it.agree("geqrf", m, n, ...it.stored(A), it.blank(short, 1)[0]);
    for (const [factor] of it.pairs) {
      const [a, [tau]] = [it.stored(A), it.blank(short, 1)];
      factor("geqrf", m, n, ...a, tau);
      const V = entries(a, m, short, it.dtype);
      for (const [cols, k] of combinations([short, m], [short, short >> 1, 0])) {
        const reflectors = uniform(m, cols, it.dtype).map((_, i, j) => (j < k && i > j ? V.at(i, j) : [NaN, NaN]));
        it.agree("orgqr", m, cols, k, ...it.stored(reflectors), tau);
      }
    }
  },

  gels(it, m, n, nrhs) {
    const A = shuffled(m, n, it.dtype);
    const [short, long] = [Math.min(m, n), Math.max(m, n)];
    for (const trans of ["N", it.complex ? "C" : "T"]) {
      const B = uniform(long, nrhs, it.dtype).map((x, i) => (i < (trans === "N" ? m : n) ? x : [NaN, NaN]));
      const head = ["gels", trans, m, n, nrhs];
      assert.equal(it.agree(...head, ...it.stored(A), ...it.stored(B)), 0);
      assert.equal(it.agree(...head, ...it.stored(A.map(() => 0)), ...it.stored(B)), 0);
      if (short < 2 || nrhs === 0) continue;
      const deficient = A.map((x, i, j) => ((m < n ? i : j) === short - 1 ? 0 : x));
      for (const [call] of it.pairs) assert.equal(call(...head, ...it.stored(deficient), ...it.stored(B)), short);
    }
  },
};

for (const [turn, backend] of backends().entries()) {
  describe(backend, needsOpenBlas(), () => {
    before(() => configure({ backend }));
    for (const [name, check] of Object.entries({ ...BLAS, ...LAPACK })) {
      test(name, () => {
        for (const [t, dtype] of DTYPES.entries()) {
          if (name.startsWith("he") && !isComplex(dtype)) continue;
          const hasLarge = name in LAPACK && (t % 3 === 0 ? 0 : 1) === turn;
          for (const [m, n, k, options] of hasLarge ? [...SHAPES, LARGE] : SHAPES) check(kit(dtype, options), m, n, k);
        }
      });
    }
  });
}
