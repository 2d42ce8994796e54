/**
 * Real matrices so small that plain loops finish before tiles and kernels could be set up.
 *
 * This is a shortcut and not a second implementation. It reports no error and handles no hard case: on anything
 * but finite entries and a clearly regular matrix it returns undefined, and the tile algorithms take over.
 */

import { allocate, Matrix } from "../matrix/matrix.js";
import { float64, type ScalarType } from "../matrix/scalar.js";
import type { StoreView } from "../tasks/store.js";
import { TINY } from "./tuning.js";

/** Factors and the 1-norm of the matrix that they came from. */
export interface TinyFactors {
  readonly factors: Matrix;
  readonly norm: number;
}

type Operand = Matrix | StoreView;

const isPlainReal = (A: Operand): A is Matrix => A instanceof Matrix && !A.type.isComplex && A.isPlain;
const isTiny = (A: Operand): A is Matrix => isPlainReal(A) && A.rows <= TINY.order && A.cols <= TINY.order;
const hasFewEntries = (A: Operand): A is Matrix => isPlainReal(A) && A.rows * A.cols <= TINY.entries;

export function tinyMultiply(A: Operand, B: Operand, type: ScalarType): Matrix | undefined {
  if (!isPlainReal(A) || !isPlainReal(B)) return undefined;
  const { rows: m, cols: depth, data: a, colStride: aStep } = A;
  const { cols: n, data: b, rowStride: bStep } = B;
  if (m * n * (depth || 1) > TINY.products) return undefined;
  const C = allocate(type, m, n);
  const c = C.data;
  for (let i = 0, at = C.offset; i < m; i++) {
    for (let j = 0; j < n; j++) {
      let sum = 0;
      let p = A.offset + i * A.rowStride;
      let q = B.offset + j * B.colStride;
      for (let k = 0; k < depth; k++, p += aStep, q += bStep) sum += a[p] * b[q];
      c[at++] = sum;
    }
  }
  return C;
}

/** α·A, plus β·B if there is a B. */
export function tinyCombine(
  type: ScalarType,
  alpha: number,
  A: Operand,
  beta: number = 0,
  B?: Operand,
): Matrix | undefined {
  if (!hasFewEntries(A) || (B && !hasFewEntries(B))) return undefined;
  const C = allocate(type, A.rows, A.cols);
  for (let i = 0, at = C.offset; i < A.rows; i++) {
    for (let j = 0; j < A.cols; j++) C.data[at++] = alpha * entry(A, i, j) + (B ? beta * entry(B, i, j) : -0);
  }
  return C;
}

export function tinyFrobeniusNorm(A: Operand): number | undefined {
  if (!hasFewEntries(A)) return undefined;
  let sum = 0;
  for (let i = 0; i < A.rows; i++) for (let j = 0; j < A.cols; j++) sum += entry(A, i, j) * entry(A, i, j);
  return isModerate(sum, float64) ? Math.sqrt(sum) : undefined;
}

export function tinyLu(A: Operand): (TinyFactors & { pivots: Matrix; rowNorm: number }) | undefined {
  if (!isTiny(A) || A.rows !== A.cols) return undefined;
  const factors = allocate(A.type, A.rows, A.cols);
  const pivots = allocate(float64, A.rows, 1);
  const norm = load(A, factors);
  let rowNorm = 0;
  for (let i = 0, at = factors.offset; i < A.rows; i++) {
    let sum = 0;
    for (let j = 0; j < A.cols; j++) sum += Math.abs(factors.data[at++]);
    if (sum > rowNorm) rowNorm = sum;
  }
  return isModerate(norm, A.type) && eliminate(factors, pivots, false) ? { factors, pivots, norm, rowNorm } : undefined;
}

export function tinyCholesky(A: Operand, type: ScalarType): TinyFactors | undefined {
  if (!isTiny(A)) return undefined;
  const n = A.rows;
  const factors = allocate(type, n, n);
  const { data: l, offset } = factors;
  const { data: a, rowStride, colStride } = A;
  const tolerance = 4 * type.epsilon;
  let norm = 0;
  // The factor is computed by columns, because the entries of one column do not wait for one another's divisions.
  for (let j = 0, top = offset; j < n; j++, top += n) {
    const row = A.offset + j * rowStride;
    const column = A.offset + j * colStride;
    let pivot = a[row + j * colStride];
    let sum = Math.abs(pivot);
    for (let k = 0; k < j; k++) {
      sum += Math.abs(a[row + k * colStride]);
      pivot -= l[top + k] * l[top + k];
    }
    if (!(pivot > type.tiny)) return undefined;
    const root = Math.sqrt(pivot);
    l[top + j] = root;
    for (let i = j + 1, below = top + n; i < n; i++, below += n) {
      let x = a[column + i * rowStride];
      const size = Math.abs(x);
      if (!(Math.abs(x - a[row + i * colStride]) <= tolerance * size)) return undefined;
      sum += size;
      for (let k = 0; k < j; k++) x -= l[below + k] * l[top + k];
      l[below + j] = x / root;
    }
    if (sum > norm) norm = sum;
  }
  return isModerate(norm, type) ? { factors, norm } : undefined;
}

/** Solves with the factors of `tinyLu`, or of `tinyCholesky` if there are no pivots. */
export function tinySubstitute(
  F: Operand,
  pivots: Matrix | undefined,
  B: Operand,
  type: ScalarType,
): Matrix | undefined {
  if (!isTiny(F) || !isTiny(B)) return undefined;
  const X = allocate(type, B.rows, B.cols);
  const { data: x, offset, cols } = X;
  for (let i = 0, at = offset; i < B.rows; i++) for (let j = 0; j < cols; j++) x[at++] = entry(B, i, j);
  for (let i = 0; pivots && i < B.rows; i++) swapRows(X, i, entry(pivots, i, 0));
  substitute(F, true, pivots !== undefined, X);
  substitute(pivots ? F : F.T, false, false, X);
  let total = 0;
  for (let at = offset; at < offset + B.rows * cols; at++) total += x[at];
  return Number.isFinite(total) ? X : undefined;
}

export function tinySolve(A: Operand, B: Operand, type: ScalarType, isDefinite: boolean): Matrix | undefined {
  if (!isTiny(A) || !isTiny(B)) return undefined;
  const n = A.rows;
  const pivots = isDefinite ? undefined : allocate(float64, n, 1);
  const F = pivots ? allocate(type, n, n) : tinyCholesky(A, type)?.factors;
  if (!F || (pivots && !(isModerate(load(A, F), type) && eliminate(F, pivots, true)))) return undefined;

  // Substitution without cancellation bounds the ∞-norm of the inverse of A with its rows equilibrated. The
  // condition number by which a matrix counts as singular is at most 8n² times that.
  for (let i = 0; pivots === undefined && i < n; i++) rowSizes[i] = rowSize(A, i);
  bound(F, true, pivots !== undefined);
  const inverseNorm = bound(pivots ? F : F.T, false, false);
  return 8 * n * n * inverseNorm * type.epsilon < 1 ? tinySubstitute(F, pivots, B, type) : undefined;
}

export function tinyInverse(A: Operand): Matrix | undefined {
  if (!isTiny(A)) return undefined;
  const I = allocate(A.type, A.rows, A.rows);
  for (let i = 0; i < A.rows; i++) I.data[I.offset + i * (A.rows + 1)] = 1;
  return tinySolve(A, I, A.type, false);
}

/** The largest entry of each row, in the order that pivoting has left them. */
const rowSizes = new Float64Array(TINY.order);

function entry(A: Matrix, i: number, j: number): number {
  return A.data[A.offset + i * A.rowStride + j * A.colStride];
}

function rowSize(A: Matrix, i: number): number {
  let size = 0;
  for (let j = 0; j < A.cols; j++) size = Math.max(size, Math.abs(entry(A, i, j)));
  return size;
}

/** Whether a size is far from overflow and underflow, and not NaN. */
function isModerate(size: number, { precision }: ScalarType): boolean {
  return precision === 8 ? size > 1e-100 && size < 1e100 : size > 1e-12 && size < 1e12;
}

/** Copies A to the row-major F, and returns its 1-norm. */
function load(A: Matrix, { data: f, offset, cols }: Matrix): number {
  let norm = 0;
  for (let j = 0; j < cols; j++) {
    let sum = 0;
    for (let i = 0; i < A.rows; i++) {
      const x = entry(A, i, j);
      f[offset + i * cols + j] = x;
      sum += Math.abs(x);
    }
    norm = Math.max(norm, sum);
  }
  return norm;
}

/**
 * LU with partial pivoting. If `isScaled`, candidates count relative to their rows, as if those were equilibrated,
 * and a pivot that has grown far beyond its row is a failure.
 */
function eliminate(F: Matrix, pivots: Matrix, isScaled: boolean): boolean {
  const { data: f, offset, rows: n } = F;
  for (let i = 0; i < n; i++) rowSizes[i] = isScaled ? rowSize(F, i) : 1;
  for (let k = 0, top = offset; k < n; k++, top += n) {
    let best = k;
    for (let i = k + 1; i < n; i++) {
      if (Math.abs(f[offset + i * n + k]) * rowSizes[best] > Math.abs(f[offset + best * n + k]) * rowSizes[i]) best = i;
    }
    pivots.data[pivots.offset + k] = best;
    swapRows(F, k, best);
    const size = rowSizes[best];
    rowSizes[best] = rowSizes[k];
    rowSizes[k] = size;
    const pivot = f[top + k];
    if (!isModerate(Math.abs(pivot), F.type) || (isScaled && Math.abs(pivot) > 16 * n * size)) return false;
    for (let i = k + 1, row = top + n; i < n; i++, row += n) {
      const multiplier = f[row + k] / pivot;
      f[row + k] = multiplier;
      for (let j = k + 1; j < n; j++) f[row + j] -= multiplier * f[top + j];
    }
  }
  return true;
}

function swapRows({ data, offset, cols }: Matrix, i: number, k: number): void {
  for (let j = 0, p = offset + i * cols, q = offset + k * cols; i !== k && j < cols; j++) {
    const x = data[p + j];
    data[p + j] = data[q + j];
    data[q + j] = x;
  }
}

/** X = T⁻¹·X, for a triangle of T and a row-major X. */
function substitute(T: Matrix, isLower: boolean, isUnit: boolean, { data: x, offset, rows: n, cols }: Matrix): void {
  for (let step = 0; step < n; step++) {
    const i = isLower ? step : n - 1 - step;
    const first = isLower ? 0 : i + 1;
    for (let column = offset; column < offset + cols; column++) {
      let sum = x[column + i * cols];
      for (let k = first; k < first + step; k++) sum -= entry(T, i, k) * x[column + k * cols];
      x[column + i * cols] = isUnit ? sum : sum / entry(T, i, i);
    }
  }
}

/** Replaces `rowSizes` with an upper bound on |T⁻¹|·rowSizes, and returns the largest entry. */
function bound(T: Matrix, isLower: boolean, isUnit: boolean): number {
  let largest = 0;
  for (let step = 0; step < T.rows; step++) {
    const i = isLower ? step : T.rows - 1 - step;
    const first = isLower ? 0 : i + 1;
    let sum = rowSizes[i];
    for (let k = first; k < first + step; k++) sum += Math.abs(entry(T, i, k)) * rowSizes[k];
    rowSizes[i] = isUnit ? sum : sum / Math.abs(entry(T, i, i));
    largest = Math.max(largest, rowSizes[i]);
  }
  return largest;
}
