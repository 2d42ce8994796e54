// Tile operations on operands that lie among guard values. A stray write changes a guard, and a stray read that
// reaches a result makes it NaN.

import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { Arena } from "../../src/kernels/arena.js";
import { Core } from "../../src/kernels/core.js";
import { microRows } from "../../src/kernels/library/micro-tile.js";
import { CONDENSED } from "../../src/kernels/library/one-stage.js";
import { createBackend } from "../../src/kernels/selection.js";
import { FUSED_SWEEPS } from "../../src/kernels/tuning.js";
import { scalarType } from "../../src/matrix/scalar.js";
import { Structure } from "../../src/matrix/structure.js";
import { potrf } from "../../src/tile/cholesky.js";
import { addDoubled, addGram, factorDoubled, subtractDoubledProduct } from "../../src/tile/doubled.js";
import { axpy, copy, fill, scale, scaleRowsAndColumns } from "../../src/tile/elementwise.js";
import { gemm } from "../../src/tile/gemm.js";
import { reduceRows } from "../../src/tile/level2.js";
import { gbtrf, getrf } from "../../src/tile/lu.js";
import { pack, packedBytes } from "../../src/tile/panels.js";
import { findLargest, turnColumns } from "../../src/tile/phases.js";
import { geqp3 } from "../../src/tile/pivoted-qr.js";
import { factorLeaf, geqrf } from "../../src/tile/qr.js";
import { bandIn, chase, LAGS, marginOf, strideFor } from "../../src/tile/reduce/chase.js";
import { applyDiamonds, packDiamonds, packedLength } from "../../src/tile/reduce/diamonds.js";
import { bidiagonalize, tridiagonalize } from "../../src/tile/reduce/one-stage.js";
import { rotateRows } from "../../src/tile/rotate.js";
import { findRoots, formSecularVectors, originOf, recoverWeights } from "../../src/tile/secular.js";
import { substitute } from "../../src/tile/substitute.js";
import { PivotRows, swapRows, tradeRows } from "../../src/tile/swap.js";
import { applySweeps, rotationsOfGroup } from "../../src/tile/sweeps.js";
import { lauum, trmm, trtri } from "../../src/tile/triangular.js";
import { trsmLeft, trsmRight } from "../../src/tile/trsm.js";
import { BAND_BLOCK, TRIDIAGONAL_PANEL } from "../../src/tile/tuning.js";
import { View } from "../../src/tile/view.js";
import { BACKENDS, needsBackend } from "../support/backends.js";
import {
  definite,
  dominant,
  isStored,
  poisoned,
  STRUCTURES,
  uniform,
  withinBand,
  withStructure,
} from "../support/matrices.js";
import { Dense, DTYPES, epsilon, isComplex, promoted, randomStream } from "../support/reference.js";
import {
  assertEntries,
  assertEqualEntries,
  assertFactors,
  assertInverse,
  assertOrthonormal,
  assertProduct,
  assertSmall,
  assertSolution,
} from "../support/residuals.js";

const ROUNDS = 24;
const BAND_ROUNDS = 4;
/** Real numbers before and after an operand: more than any vector holds. */
const MARGIN = 33;
/** As a float or as half of a double, a NaN that no arithmetic on other operands produces. */
const guardWord = (operand) => 0x7ff80000 + 16 * (operand + 1);

/** Makes the guarded operands of one operation, in random layouts. */
class Bench {
  #operands = [];

  constructor(core, arena, dtype, seed) {
    Object.assign(this, { core, arena, dtype, random: randomStream(seed) });
  }

  pick(choices) {
    return choices[Math.floor(this.random() * choices.length)];
  }

  /** Often at the edge of a vector or a micro-tile. */
  size() {
    const [type, { tuning }] = [scalarType(this.dtype), this.core];
    const edge = this.pick([2, 5, 11, tuning.vectorBytes / type.bytes, tuning.microColumns, microRows(tuning, type)]);
    return Math.max(1, edge + this.pick([-1, 0, 1]));
  }

  scalar() {
    return { re: this.pick([0, 1, -1, 0.75]), im: isComplex(this.dtype) ? this.pick([0, -0.5]) : 0 };
  }

  entries(rows, cols, dtype = this.dtype) {
    return uniform(rows, cols, dtype, Math.floor(this.random() * 1000));
  }

  /** A view of A's entries, and a way to read them back. Only an output may change, in its stored part. */
  place(A, { dtype = this.dtype, structure, isOutput = false, isPlain = false, layout, isKept } = {}) {
    const type = scalarType(dtype);
    const { parts, precision } = type;
    const byColumns = layout?.byColumns ?? (isPlain || this.pick([true, false]));
    const sign = type.isComplex && !isPlain ? (layout?.sign ?? this.pick([1, -1])) : 1;
    const line = ((byColumns ? A.rows : A.cols) + this.pick([0, 1, 3])) * parts;
    const [down, across] = byColumns ? [parts, line] : [line, parts];
    const length = 2 * MARGIN + line * (byColumns ? A.cols : A.rows);
    const address = this.arena.allocate(length * precision);
    const data = this.arena.array(precision, address, length);
    const words = new Uint32Array(data.buffer, data.byteOffset, data.byteLength / 4).fill(
      guardWord(this.#operands.length),
    );
    const isFree = new Uint8Array(length);
    const position = (i, j) => MARGIN + i * down + j * across;
    for (let i = 0; i < A.rows; i++) {
      for (let j = 0; j < A.cols; j++) {
        if ((structure && !isStored(structure, i, j)) || isKept?.(i) === false) continue;
        data.set([A.at(i, j)[0], sign * A.at(i, j)[1]].slice(0, parts), position(i, j));
        if (isOutput) isFree.fill(1, position(i, j), position(i, j) + parts);
      }
    }
    this.#operands.push({ words, before: words.slice(), isFree, precision });
    const start = address + MARGIN * precision;
    const view = new View(type, start, A.rows, A.cols, down * precision, across * precision, sign < 0);
    const read = () => A.map((_, i, j) => [data[position(i, j)], type.isComplex ? sign * data[position(i, j) + 1] : 0]);
    return { view: structure ? view.as(Structure.of(structure.kind, structure.uplo)) : view, read };
  }

  /** A narrow band's size, and its widths. */
  narrowBand() {
    return [
      2 * BAND_BLOCK + this.size(),
      { lower: this.pick([0, 1, this.size()]), upper: this.pick([0, 2, this.size()]) },
    ];
  }

  /** As `place`, for a band. Its columns lie over one another, with or without guards between them. */
  placeBand(A, { lower, upper }, { structure, isOutput = false, isPlain = false } = {}) {
    if (!isPlain && this.pick([true, false])) {
      const flipped = structure && { ...structure, uplo: structure.uplo === "lower" ? "upper" : "lower" };
      const options = { structure: flipped, isOutput, isPlain: true };
      const { view, read } = this.placeBand(A.H, { lower: upper, upper: lower }, options);
      return { view: view.H, read: () => read().H };
    }
    const type = scalarType(this.dtype);
    const stride = Math.max(lower + upper, 1) + this.pick([0, 2]);
    const length = A.rows + (A.cols - 1) * stride;
    const isKept = (i, j) => i - j <= lower && j - i <= upper && (!structure || isStored(structure, i, j));
    const [line, kept] = [new Dense(length, 1), new Set()];
    for (let j = 0; j < A.cols; j++) {
      for (let i = Math.max(j - upper, 0); i < Math.min(j + lower + 1, A.rows); i++) {
        [line.re[i + j * stride], line.im[i + j * stride]] = A.at(i, j);
        if (isKept(i, j)) kept.add(i + j * stride);
      }
    }
    const placed = this.place(line, { isOutput, isPlain: true, isKept: (at) => kept.has(at) });
    const view = View.strided(type, placed.view.address, A.rows, A.cols, "column", stride);
    const read = () => {
      const entries = placed.read();
      return Dense.of(A.rows, A.cols, (i, j) => (isKept(i, j) ? entries.at(i + j * stride, 0) : 0));
    };
    const own = structure ? Structure.of(structure.kind, structure.uplo) : view.structure;
    return { view: view.as(own, { below: lower, above: upper }), read };
  }

  /** A source, which has a structure half of the time if it is square. */
  source(rows, cols, dtype = this.dtype) {
    const A = this.entries(rows, cols, dtype);
    if (rows !== cols || this.pick([true, false])) return [A, this.place(A, { dtype }).view];
    const structure = this.pick(STRUCTURES);
    return [withStructure(A, structure), this.place(poisoned(A, structure), { dtype, structure }).view];
  }

  assertGuards() {
    for (const [operand, { words, before, isFree, precision }] of this.#operands.entries()) {
      const changed = words.findIndex((word, at) => word !== before[at] && !isFree[Math.floor((4 * at) / precision)]);
      assert.equal(changed, -1, `operand ${operand} was changed at word ${changed}`);
    }
  }
}

const OUTPUT = { isOutput: true };
const LOWER = { kind: "triangular", uplo: "lower" };
const ones = (A) => A.map(() => 1);
const undefinedLike = (A) => A.map(() => [NaN, NaN]);
const shape = (bench) => {
  const rows = bench.size();
  return [rows, bench.pick([rows, bench.size()])];
};

const cut = ({ view }, height) =>
  Array.from({ length: Math.ceil(view.rows / height) }, (_, i) =>
    view.slice(i * height, Math.min((i + 1) * height, view.rows)),
  );
const upperOf = (F) => F.map((x, i, j) => (i > j ? 0 : x));

/** I − V·T·Vᴴ, for the reflectors under the diagonal of F from column `first` on. */
function blockReflector(F, T, first = 0) {
  const V = Dense.of(F.rows, T.rows, (i, j) => (i > first + j ? F.at(i, first + j) : Number(i === first + j)));
  return Dense.identity(F.rows).minus(V.times(T).times(V.H));
}

function assertQr(A, Q, F, dtype) {
  assertOrthonormal(Q, dtype);
  assertFactors(A, Q, upperOf(F), dtype);
}

const OPERATIONS = {
  "fill, scale and axpy"(bench, core, dtype) {
    const [[X, x], alpha] = [bench.source(...shape(bench)), bench.scalar()];
    const y = bench.place(undefinedLike(X), OUTPUT);
    fill(core, alpha, y.view);
    assertEqualEntries(
      y.read(),
      X.map(() => alpha),
    );
    scale(core, alpha, x, y.view);
    assertEntries(y.read(), X.scaled(alpha.re, alpha.im), X, dtype);
    axpy(core, alpha, x, y.view);
    assertEntries(y.read(), X.scaled(2 * alpha.re, 2 * alpha.im), X, dtype);
  },

  copy(bench, core, dtype) {
    const from = bench.pick([dtype, bench.pick(DTYPES.filter((other) => promoted(other, dtype) === dtype))]);
    const [X, x] = bench.source(...shape(bench), from);
    const structure = bench.pick([undefined, ...STRUCTURES.slice(0, 2)]);
    const y = bench.place(undefinedLike(X), { ...OUTPUT, structure });
    copy(core, x, y.view);
    const stored = (A) => (structure ? withStructure(A, structure) : A);
    assertEqualEntries(stored(y.read()), stored(X));
  },

  scaleRowsAndColumns(bench, core, dtype) {
    const [X, x] = bench.source(...shape(bench));
    const real = scalarType(dtype).real.name;
    const [R, C] = [X.rows, X.cols].map((n) => bench.entries(n, 1, real));
    const [r, c] = [R, C].map((v) => bench.place(v, { dtype: real }).view);
    const y = bench.place(undefinedLike(X), OUTPUT);
    scaleRowsAndColumns(core, r, x, c, y.view);
    const expected = X.map((z, i, j) => z.map((part) => part * R.re[i] * C.re[j]));
    assertEntries(y.read(), expected, expected, dtype);
  },

  reduceRows(bench, core, dtype) {
    const [A, a] = bench.source(...shape(bench));
    const real = scalarType(dtype).real.name;
    const W = bench.entries(A.cols, 1, real).moduli;
    const folds = { max: Math.max, sum: (sum, x) => sum + x, sumOfSquares: (sum, x) => sum + x * x };
    for (const [reduction, fold] of Object.entries(folds)) {
      const y = bench.place(
        Dense.of(A.rows, 1, () => 0.25),
        { ...OUTPUT, dtype: real },
      );
      reduceRows(core, reduction, a, bench.place(W, { dtype: real }).view, y.view);
      const expected = Dense.of(A.rows, 1, (i) => W.re.reduce((total, w, j) => fold(total, w * A.abs(i, j)), 0.25));
      assertEntries(y.read(), expected, expected, dtype);
    }
  },

  pack(bench, core) {
    const [, x] = bench.source(...shape(bench));
    for (const side of ["left", "right"]) {
      const length = packedBytes(core.tuning, side, x) / x.type.bytes;
      const { view } = bench.place(new Dense(length, 1), { ...OUTPUT, isPlain: true });
      assert.equal(pack(core, side, x, view.address).address, view.address);
    }
  },

  gemm(bench, core, dtype) {
    const [m, n] = shape(bench);
    const depth = bench.pick([0, m, n, bench.size()]);
    const [[A, a], [B, b], C] = [bench.source(m, depth), bench.source(depth, n), bench.entries(m, n)];
    const [alpha, beta] = [bench.scalar(), bench.scalar()];
    const structure = m === n ? bench.pick([undefined, ...STRUCTURES.slice(0, 2)]) : undefined;
    const c = bench.place(beta.re === 0 && beta.im === 0 ? undefinedLike(C) : C, { ...OUTPUT, structure });
    gemm(core, alpha, a, b, beta, c.view);
    const expected = A.times(B).scaled(alpha.re, alpha.im).plus(C.scaled(beta.re, beta.im));
    const stored = (X) => (structure ? withStructure(X, structure) : X);
    assertEntries(stored(c.read()), stored(expected), A.moduli.times(B.moduli).plus(ones(C)), dtype);
  },

  trsm(bench, core, dtype) {
    const [n, count, structure] = [bench.size(), bench.size(), bench.pick(STRUCTURES.slice(0, 4))];
    const [T, B] = [withStructure(dominant(n, dtype), structure), bench.entries(n, count)];
    const t = bench.place(poisoned(T, structure), { structure }).view;
    const [left, right] = [bench.place(B, OUTPUT), bench.place(B.T, OUTPUT)];
    trsmLeft(core, t, left.view);
    assertSolution(T, left.read(), B, dtype);
    trsmRight(core, t, right.view);
    assertSolution(T.T, right.read().T, B, dtype);
  },

  potrf(bench, core, dtype) {
    const A = definite(bench.size() + bench.pick([0, 0, core.tuning.choleskyLeaf]), dtype);
    const a = bench.place(A, { ...OUTPUT, structure: { kind: "hermitian", uplo: "lower" } });
    potrf(core, a.view);
    const L = withStructure(a.read(), LOWER);
    assertFactors(A, L, L.H, dtype);
  },

  "getrf and swapRows"(bench, core, dtype) {
    const A = bench.entries(...shape(bench));
    const [steps, origin, height] = [Math.min(A.rows, A.cols), bench.pick([0, 100]), bench.size()];
    const tilesOf = (operand) => cut(operand, height);
    const [a, b] = [bench.place(A, OUTPUT), bench.place(A, OUTPUT)];
    const pivots = bench.place(new Dense(steps, 1), { ...OUTPUT, dtype: "float64", isPlain: true }).view;
    getrf(core, tilesOf(a), pivots, origin, 1, bench.place(undefinedLike(A), { ...OUTPUT, isPlain: true }).view);
    swapRows(core, pivots, origin, tilesOf(b), false);
    const F = a.read();
    const L = Dense.of(A.rows, steps, (i, j) => (i > j ? F.at(i, j) : Number(i === j)));
    const U = Dense.of(steps, A.cols, (i, j) => (i <= j ? F.at(i, j) : 0));
    assertFactors(b.read(), L, U, dtype);
    swapRows(core, pivots, origin, tilesOf(b), true);
    assertEqualEntries(b.read(), A);
  },

  "trmm, trtri and lauum"(bench, core, dtype) {
    const [n, structure] = [bench.size(), bench.pick(STRUCTURES.slice(0, 4))];
    const [T, B] = [withStructure(dominant(n, dtype), structure), bench.entries(n, bench.size())];
    const [t, b] = [bench.place(poisoned(T, structure), { ...OUTPUT, structure }), bench.place(B, OUTPUT)];
    trmm(core, { re: 1, im: 0 }, t.view, b.view);
    assertProduct(b.read(), T, B, dtype);
    trtri(core, t.view);
    assertInverse(T, withStructure(t.read(), structure), dtype);
    const L = withStructure(T, LOWER);
    const l = bench.place(L, { ...OUTPUT, structure: LOWER });
    lauum(core, l.view);
    assertProduct(withStructure(l.read(), { ...LOWER, kind: "hermitian" }), L.H, L, dtype);
  },

  "the leaf of geqrf"(bench, core, dtype) {
    const A = bench.entries(...shape(bench).sort((a, b) => b - a));
    const [a, t] = [A, new Dense(A.cols, A.cols)].map((X) => bench.place(X, { ...OUTPUT, isPlain: true }));
    factorLeaf(core, a.view, t.view);
    assertQr(A, blockReflector(a.read(), t.read()), a.read(), dtype);
  },

  geqrf(bench, core, dtype) {
    const A = bench.entries(...shape(bench));
    const steps = Math.min(A.rows, A.cols);
    const [a, t] = [A, undefinedLike(new Dense(steps, steps))].map((X) => bench.place(X, OUTPUT));
    geqrf(core, cut(a, bench.size()), t.view, bench.place(undefinedLike(A), { ...OUTPUT, isPlain: true }).view);
    assertQr(A, blockReflector(a.read(), t.read()), a.read(), dtype);
  },

  geqp3(bench, core, dtype) {
    const A = bench.entries(Math.min(bench.size(), 17), bench.size());
    const blank = undefinedLike(new Dense(Math.min(A.rows, A.cols), 1));
    const [a, tau] = [A, blank].map((X) => bench.place(X, { ...OUTPUT, isPlain: true }));
    const pivots = bench.place(blank, { ...OUTPUT, dtype: "float64", isPlain: true });
    geqp3(core, a.view, tau.view, pivots.view);
    const [F, scalars, order] = [a.read(), tau.read(), [...Array(A.cols).keys()]];
    let Q = Dense.identity(A.rows);
    for (const [j, p] of pivots.read().re.entries()) {
      [order[j], order[p]] = [order[p], order[j]];
      Q = Q.times(blockReflector(F, Dense.scalar(scalars.at(j, 0)), j));
    }
    assertQr(
      A.map((_, i, j) => A.at(i, order[j])),
      Q,
      F,
      dtype,
    );
  },

  "a Cholesky factorization in doubled precision"(bench, core, dtype) {
    const [n, extra] = [bench.size(), bench.size()];
    const X = bench.entries(n + bench.size(), n).map((x, i, j) => (i === j ? n + 2 : x));
    const Y = bench.entries(X.rows, extra);
    const doubled = (rows, cols) => {
      const [hi, lo] = [0, 1].map(() => bench.place(new Dense(rows, cols), OUTPUT));
      return { hi: hi.view, lo: lo.view, read: hi.read };
    };
    const [x, y] = [X, Y].map((A) => bench.place(A).view);
    const [gram, L, panel, rest] = [doubled(n, n), doubled(n, n), doubled(extra, n), doubled(extra, n)];
    addGram(core, x, x, gram);
    assertProduct(gram.read(), X.H, X, dtype);
    addDoubled(core, gram, L);
    factorDoubled(core, undefined, L);
    const factor = withStructure(L.read(), LOWER);
    assertFactors(gram.read(), factor, factor.H, dtype);
    for (const view of [L.hi, L.lo]) fill(core, { re: 0, im: 0 }, view.as(Structure.of("unit-triangular", "upper")));
    for (const C of [panel, rest]) addGram(core, y, x, C);
    // The panel times Lᴴ cancels what it was made from, to twice the digits of the type.
    factorDoubled(core, L, panel);
    subtractDoubledProduct(core, panel, L, rest);
    assertSmall("the remainder", rest.read().normMax, Y.H.moduli.times(X.moduli).normMax, epsilon(dtype) ** 2);
  },

  rotateRows(bench, core, dtype) {
    const [m, n] = shape(bench);
    const [X, Y, angles] = [bench.entries(m, n), bench.entries(m, n), bench.entries(m, 1, "float64").scaled(3)];
    const real = scalarType(dtype).real.name;
    const [C, S] = [Math.cos, Math.sin].map((f) => angles.map(([angle]) => f(angle)).rounded(real));
    const layout = { byColumns: bench.pick([true, false]), sign: bench.pick([1, -1]) };
    const [x, y] = [X, Y].map((A) => bench.place(A, { ...OUTPUT, layout }));
    const [c, s] = [C, S].map((v) => bench.place(v, { dtype: real }).view);
    rotateRows(core, c, s, x.view, y.view);
    const by = (factors, A) => A.map((z, i) => z.map((part) => part * factors.re[i]));
    assertEntries(x.read(), by(C, X).plus(by(S, Y)), ones(X), dtype);
    assertEntries(y.read(), by(C, Y).minus(by(S, X)), ones(X), dtype);
  },

  applySweeps(bench, core, dtype) {
    const real = scalarType(dtype).real.name;
    const [m, split] = [bench.size(), bench.size()];
    const n = split + bench.size();
    const Z = bench.entries(m, n, real);
    const z = bench.place(Z, { ...OUTPUT, dtype: real });
    const sweeps = Array.from({ length: bench.pick([1, 4, 5]) }, () => {
      const [first, rotations] = [Math.floor((bench.random() * n) / 2), []];
      for (let k = first; k < n - 1; k++)
        rotations.push(
          ...bench.pick([
            [0.6, 0.8],
            [-0.28, 0.96],
          ]),
        );
      return { first, rotations };
    });
    const rows = Array.from({ length: m }, (_, i) => Array.from({ length: n }, (_, j) => Z.at(i, j)[0]));
    for (const { first, rotations } of sweeps) {
      for (let k = first; k < n - 1; k++) {
        const [c, s] = rotations.slice(2 * (k - first));
        for (const row of rows) [row[k], row[k + 1]] = [c * row[k] + s * row[k + 1], c * row[k + 1] - s * row[k]];
      }
    }
    const groups = Array.from({ length: Math.ceil(sweeps.length / FUSED_SWEEPS) }, (_, g) =>
      rotationsOfGroup(sweeps, g, 0, n + sweeps.length),
    );
    const table = Dense.of(groups[0].length, groups.length, (i, g) => groups[g][i]);
    const { view } = bench.place(table, { dtype: "float64", isPlain: true });
    applySweeps(core, view, groups.length * FUSED_SWEEPS - 1, [z.view.columns(0, split), z.view.columns(split, n)]);
    assertEntries(
      z.read(),
      Dense.of(m, n, (i, j) => rows[i][j]),
      ones(Z),
      real,
    );
  },

  "tradeRows and swapRows through a buffer"(bench, core) {
    const [height, origin] = [bench.size(), bench.pick([0, 100])];
    const A = bench.entries(3 * height + bench.pick([1, height]), bench.size());
    const targets = Array.from({ length: height }, (_, i) => i + Math.floor(bench.random() * (A.rows - i)));
    const numbers = Dense.of(height, 1, (i) => origin + targets[i]);
    const pivots = bench.place(numbers, { dtype: "float64", isPlain: true }).view;
    const a = bench.place(A, { ...OUTPUT, layout: { sign: 1 } });
    const buffer = bench.place(new Dense(height + 1, A.cols), { ...OUTPUT, layout: { byColumns: false, sign: 1 } });
    const tiles = [0, 1, 2, 3].map((i) => a.view.slice(i * height, Math.min((i + 1) * height, A.rows)));
    const exchange = (isReversed) => {
      const [far, holder] = [[undefined, tiles[1], undefined, tiles[3]], new PivotRows(buffer.view)];
      tradeRows(core, pivots, origin, height, far, buffer.view);
      const travelling = new Set(targets.filter((row) => far[Math.floor(row / height)]));
      assert.equal(buffer.read().re[0], travelling.size);
      swapRows(core, pivots, origin, [tiles[0], holder, tiles[2], holder], isReversed);
      tradeRows(core, pivots, origin, height, far, buffer.view);
    };
    const order = [...Array(A.rows).keys()];
    for (const [i, row] of targets.entries()) [order[i], order[row]] = [order[row], order[i]];
    exchange(false);
    assertEqualEntries(
      a.read(),
      A.map((_, i, j) => A.at(order[i], j)),
    );
    exchange(true);
    assertEqualEntries(a.read(), A);
  },
};

/** A narrow band, under a structure half of the time, and its view. */
function narrowSource(bench, structures = [undefined, bench.pick(STRUCTURES)]) {
  const [[n, band], structure] = [bench.narrowBand(), bench.pick(structures)];
  const isSquare = structures[0] !== undefined || structure?.kind.endsWith("triangular") === false;
  const A = withinBand(isSquare ? dominant(n, bench.dtype) : bench.entries(n, n + bench.pick([-7, 0, 7])), band);
  const { view } = bench.placeBand(structure ? poisoned(A, structure) : A, band, { structure });
  return [structure ? withStructure(A, structure) : A, view];
}

const BAND_OPERATIONS = {
  "gemm and reduceRows with a band"(bench, core, dtype) {
    const [A, a] = narrowSource(bench);
    const [B, b] = bench.source(A.cols, bench.pick([1, 2, 3]));
    const c = bench.place(undefinedLike(new Dense(A.rows, B.cols)), OUTPUT);
    gemm(core, { re: 1, im: 0 }, a, b, { re: 0, im: 0 }, c.view);
    assertProduct(c.read(), A, B, dtype);
    const y = bench.place(new Dense(A.rows, 1), { ...OUTPUT, dtype: scalarType(dtype).real.name });
    reduceRows(core, "sum", a, undefined, y.view);
    assertProduct(y.read(), A.moduli, ones(new Dense(A.cols, 1)), dtype);
  },

  "copy and axpy into a band"(bench, core) {
    const [[X, x], [, band]] = [narrowSource(bench), bench.narrowBand()];
    const y = bench.placeBand(undefinedLike(X), band, OUTPUT);
    copy(core, x, y.view);
    axpy(core, { re: 1, im: 0 }, x, y.view);
    assertEqualEntries(y.read(), withinBand(X, band).scaled(2));
  },

  "trsm with a band"(bench, core, dtype) {
    const [T, t] = narrowSource(bench, STRUCTURES.slice(0, 4));
    const B = bench.entries(T.rows, 2);
    const x = bench.place(B, OUTPUT);
    trsmLeft(core, t, x.view);
    assertSolution(T, x.read(), B, dtype);
  },

  "potrf of a band"(bench, core, dtype) {
    const [n, { lower }] = bench.narrowBand();
    const band = { lower, upper: 0 };
    const entries = withinBand(bench.entries(n, n), band).map((x, i, j) => (i === j ? 3 * lower + 1 : x));
    const a = bench.placeBand(entries, band, { ...OUTPUT, isPlain: true });
    potrf(core, a.view);
    const L = a.read();
    assertFactors(withStructure(entries, { kind: "hermitian", uplo: "lower" }), L, L.H, dtype);
  },

  "gbtrf and its substitutions"(bench, core, dtype) {
    const [n, { lower, upper }] = bench.narrowBand();
    const entries = withinBand(bench.entries(n, n), { lower, upper });
    // A random triangle would be singular to working precision.
    const A = entries.map((x, i, j) => (i === j && lower * upper === 0 ? 2 * (lower + upper) + 1 : x));
    const a = bench.placeBand(A, { lower, upper: lower + upper }, { ...OUTPUT, isPlain: true }).view;
    const pivots = bench.place(new Dense(n, 1), { ...OUTPUT, dtype: "float64", isPlain: true }).view;
    gbtrf(core, a, upper, pivots, 1);
    const [L, U] = [a.as(Structure.of("unit-triangular", "lower")), a.as(Structure.of("triangular", "upper"))];
    const B = bench.entries(n, 2);
    const [x, y] = [bench.place(B, OUTPUT), bench.place(B, OUTPUT)];
    substitute(core, L, x.view, pivots);
    substitute(core, U, x.view);
    assertSolution(A, x.read(), B, dtype);
    substitute(core, U.H, y.view);
    substitute(core, L.H, y.view, pivots);
    assertSolution(A.H, y.read(), B, dtype);
  },
};

const HERMITIAN = { kind: "hermitian", uplo: "lower" };
const PLAIN_OUTPUT = { ...OUTPUT, isPlain: true };

/** A = Q·C·Pᵀ, or without a P, A = Q·C·Qᴴ for the Hermitian matrix in the lower triangle of C. */
function assertReduced(A, C, [Q, P], dtype) {
  for (const X of P ? [Q, P] : [Q]) assertOrthonormal(X, dtype);
  assertFactors(A, Q.times(P ? C : withStructure(C, HERMITIAN)), P ? P.T : Q.H, dtype);
}

function checkChase(bench, core, dtype, isHermitian) {
  const width = Math.min(bench.size(), 17);
  const [n, target] = [width + bench.pick([1, width, width + 3]), bench.pick([1, 1, Math.ceil(width / 3)])];
  const band = withinBand(bench.entries(n, n), isHermitian ? { lower: width, upper: 0 } : { lower: 0, upper: width });
  const A = isHermitian ? withStructure(band, HERMITIAN) : band;
  const type = scalarType(dtype);
  const stride = strideFor(type, width, isHermitian);
  const compact = Dense.of(n * (stride + 1), 1, (at) => {
    const j = Math.round(at / (stride + 1));
    const i = at - j * stride;
    return i >= 0 && i < n && j < n && Math.abs(i - j) <= width ? (i === j ? A : band).at(i, j) : 0;
  });
  const storage = bench.place(compact, PLAIN_OUTPUT);
  const records = (isHermitian ? [0] : [0, 1]).map(() => bench.place(new Dense(n, n), PLAIN_OUTPUT).view);
  const sweeps = Math.ceil((n - target) / target);
  const plan = { A: bandIn(storage.view, stride), isHermitian, width, target, records, origin: 0 };
  chase(core, plan, { sweep: 0, sweeps, step: 0, steps: 3 * n, lag: LAGS.inTurn });
  const factors = records.map((view) => {
    const [z, height] = [bench.place(Dense.identity(n), OUTPUT), bench.size()];
    const packed = bench.place(new Dense(packedLength(core.tuning, type, width, n, n), 1), PLAIN_OUTPUT).view;
    const spacing = { width, shift: target };
    packDiamonds(core, cut({ view }, height), spacing, packed);
    applyDiamonds(core, packed, spacing, n, cut(z, height));
    return z.read();
  });
  const stored = storage.read();
  const isKept = (i, j) => (isHermitian ? i >= j : i <= j) && Math.abs(i - j) <= target;
  const C = Dense.of(n, n, (i, j) => (isKept(i, j) ? stored.at(i + j * stride, 0) : 0));
  assertReduced(A, C, factors, dtype);
}

/** Column j of F has a reflector that starts `shift` rows under the diagonal, with a 1 that may not be written. */
function productOfReflectors(F, shift, table, column) {
  let Q = Dense.identity(F.rows);
  for (let j = 0; j < Math.min(F.cols, F.rows - shift); j++) {
    const v = Dense.of(F.rows, 1, (i) => (i > j + shift ? F.at(i, j) : Number(i === j + shift)));
    Q = Q.minus(
      Q.times(v)
        .scaled(...table.at(j, column))
        .times(v.H),
    );
  }
  return Q;
}

function checkOneStage(bench, core, dtype, isHermitian) {
  const n = bench.pick([1, 2, Math.min(bench.size(), 17), TRIDIAGONAL_PANEL + 2]);
  const structure = isHermitian ? HERMITIAN : undefined;
  const entries = bench.entries(n + (isHermitian ? 0 : bench.pick([0, 1, 6])), n);
  const A = structure ? withStructure(entries, structure) : entries;
  const padded = (i, j) => ((i >= j || !isHermitian) && i < A.rows ? A.at(i, j) : 0);
  const a = bench.place(Dense.of(A.rows + marginOf(scalarType(dtype)), n, padded), PLAIN_OUTPUT);
  const table = bench.place(undefinedLike(new Dense(n, Object.keys(CONDENSED).length)), PLAIN_OUTPUT);
  if (isHermitian) tridiagonalize(core, a.view, table.view, 0, n);
  else bidiagonalize(core, a.view, table.view);
  const [reduced, scalars] = [a.read(), table.read()];
  const F = A.map((_, i, j) => reduced.at(i, j));
  const Q = productOfReflectors(F, Number(isHermitian), scalars, CONDENSED.leftTau);
  const P = isHermitian
    ? undefined
    : productOfReflectors(
        Dense.of(n, n, (i, j) => F.at(j, i)),
        1,
        scalars,
        CONDENSED.rightTau,
      );
  const C = A.map((_, i, j) => {
    if (i === j) return scalars.at(i, CONDENSED.diagonal);
    return j - i === (isHermitian ? -1 : 1) ? scalars.at(Math.min(i, j), CONDENSED.offDiagonal) : 0;
  });
  assertReduced(A, C, [Q, P], dtype);
}

const SPECTRAL_OPERATIONS = {
  "a Hermitian chase and its diamonds": (bench, core, dtype) => checkChase(bench, core, dtype, true),
  "a bidiagonal chase and its diamonds": (bench, core, dtype) => checkChase(bench, core, dtype, false),
  tridiagonalize: (bench, core, dtype) => checkOneStage(bench, core, dtype, true),
  bidiagonalize: (bench, core, dtype) => checkOneStage(bench, core, dtype, false),

  "the roots and vectors of a secular equation"(bench, core, dtype) {
    const [n, real] = [Math.min(bench.size(), 17), scalarType(dtype).real.name];
    const poles = Array.from({ length: n }, (_, i) => (i + bench.random() / 2) / n);
    const z = poles.map(() => (1 + bench.random()) * bench.pick([1, 1e-3, 1e-9]) * 0.1);
    const solved = (task, given) => {
      const y = bench.place(undefinedLike(new Dense(n, 1)), { ...PLAIN_OUTPUT, dtype: "float64" });
      task(core, { isSquared: false, poles, first: 0, ...given }, y.view);
      return Array.from(y.read().re);
    };
    const shifts = solved(findRoots, { squares: z.map((x) => x * x) });
    const weights = solved(recoverWeights, { shifts }).map(Math.sqrt);
    const roots = shifts.map((shift, j) => [poles[originOf(j, shift)], shift]);
    const x = bench.place(undefinedLike(new Dense(n, n)), { ...OUTPUT, dtype: real });
    const vectors = { isSquared: false, lead: -1, poles, numerators: weights, rotations: [], columns: roots.flat() };
    formSecularVectors(core, vectors, cut(x, bench.size()));
    const [X, values] = [x.read(), Dense.of(n, n, (i, j) => (i === j ? roots[j][0] + roots[j][1] : 0))];
    assertOrthonormal(X, real);
    assertFactors(
      Dense.of(n, n, (i, j) => z[i] * z[j] + (i === j ? poles[i] : 0)),
      X.times(values),
      X.T,
      real,
    );
  },

  "findLargest and turnColumns"(bench, core, dtype) {
    const A = bench.entries(...shape(bench));
    const [a, height] = [bench.place(A, OUTPUT), bench.size()];
    const vector = () => bench.place(undefinedLike(new Dense(A.cols, 1)), { ...PLAIN_OUTPUT, dtype: "float64" }).view;
    const largest = { rows: vector(), re: vector(), im: vector() };
    for (const [i, tile] of cut(a, height).entries()) findLargest(core, tile, i * height, largest);
    for (const [i, tile] of cut(a, height).entries()) turnColumns(core, largest, tile, i * height);
    const peaks = Array.from(
      { length: A.cols },
      (_, j) =>
        Array.from({ length: A.rows }, (_, i) => A.at(i, j)).sort((x, y) => Math.hypot(...y) - Math.hypot(...x))[0],
    );
    const turned = A.map(([re, im], _, j) => {
      const [c, s] = peaks[j].map((part) => part / Math.hypot(...peaks[j]));
      return [re * c + im * s, im * c - re * s];
    });
    assertEntries(a.read(), turned, A, dtype);
  },
};

for (const name of BACKENDS) {
  describe(name, needsBackend(name), () => {
    const backend = createBackend(name);
    const [core, arena] = [new Core(backend), new Arena(backend, 2 ** 20)];
    for (const [operation, run] of Object.entries({ ...OPERATIONS, ...BAND_OPERATIONS, ...SPECTRAL_OPERATIONS })) {
      const rounds = operation in OPERATIONS ? ROUNDS : BAND_ROUNDS;
      test(`${operation}: right, and within the operands`, () => {
        for (let seed = 0; seed < rounds * DTYPES.length; seed++) {
          const bench = new Bench(core, arena, DTYPES[seed % DTYPES.length], seed);
          try {
            run(bench, core, bench.dtype);
            bench.assertGuards();
            assert.equal(core.scratch.mark(), 0, "scratch memory was not released");
          } catch (cause) {
            throw new Error(`${bench.dtype}, seed ${seed}: ${cause.message}`, { cause });
          } finally {
            arena.release(0);
            core.scratch.release(0);
          }
        }
      });
    }

    test("operands that do not conform are refused before a kernel runs", () => {
      const bench = new Bench(core, arena, "float64", 0);
      const [a, b] = [3, 4].map((n) => bench.place(bench.entries(n, n)).view);
      const one = { re: 1, im: 0 };
      assert.throws(() => copy(core, a, b), /do not conform/);
      assert.throws(() => axpy(core, one, a, b), /do not conform/);
      assert.throws(() => gemm(core, one, a, b, one, b), /do not conform/);
      assert.throws(() => trsmLeft(core, a.as(Structure.of("triangular", "lower")), b), /do not conform/);
      assert.throws(() => a.slice(0, 4), /do not conform/);
      bench.assertGuards();
    });
  });
}
