/** Products of a matrix and a vector, and norms, in plain loops that share nothing with the kernels. */

import { type Complex, type DType, scalarType, toComplex } from "../../matrix/scalar.js";
import { length, probe, type Vector, vectorOf } from "./vectors.js";

/**
 * The members of a `Matrix` that a check reads. This is an interface because the benchmarks pass matrices of the built
 * package, whose class is not the one in the sources.
 */
export interface Entries {
  readonly rows: number;
  readonly cols: number;
  readonly dtype: DType;
  readonly bandwidth: { lower: number; upper: number };
  get(i: number, j: number): number | Complex;
  slice(r0: number, r1: number): Entries;
  toTypedArray(): Float64Array | Float32Array;
}

export interface Csr {
  readonly rowStarts: Int32Array;
  readonly cols: Int32Array;
  readonly values: Float64Array | Float32Array;
}

/** This many rows are copied out at a time, which reads whole cache lines of a column-major matrix. */
const STRIP = 32;

/** @param row The entries of row i from column `first` on. The array is reused after the visit. */
type Visit = (i: number, first: number, row: Vector) => void;

function forEachRow(A: Entries, visit: Visit): void {
  const { lower, upper } = A.bandwidth;
  if (2 * (lower + upper + 1) < A.cols) forEachRowOfBand(A, visit);
  else forEachFullRow(A, visit);
}

function forEachFullRow(A: Entries, visit: Visit): void {
  const { parts } = scalarType(A.dtype);
  const [width, step] = [A.cols * parts, 2 / parts];
  const row = new Float64Array(2 * A.cols);
  for (let top = 0; top < A.rows; top += STRIP) {
    const end = Math.min(top + STRIP, A.rows);
    const strip = A.slice(top, end).toTypedArray();
    for (let i = top; i < end; i++) {
      for (let p = 0, start = (i - top) * width; p < width; p++) row[p * step] = strip[start + p];
      visit(i, 0, row);
    }
  }
}

function forEachRowOfBand(A: Entries, visit: Visit): void {
  const { lower, upper } = A.bandwidth;
  const row = new Float64Array(2 * (lower + upper + 1));
  for (let i = 0; i < A.rows; i++) {
    const first = Math.max(i - lower, 0);
    let p = 0;
    for (let j = first; j < Math.min(i + upper + 1, A.cols); j++) {
      const { re, im } = toComplex(A.get(i, j));
      row[p++] = re;
      row[p++] = im;
    }
    visit(i, first, p === row.length ? row : row.subarray(0, p));
  }
}

export function column(x: Entries): Vector {
  return vectorOf(Array.from({ length: x.rows }, (_, i) => x.get(i, 0)));
}

/** A·x. */
export function apply(A: Entries, x: Vector): Vector {
  const y = new Float64Array(2 * A.rows);
  forEachRow(A, (i, first, row) => {
    let re = 0;
    let im = 0;
    for (let p = 0, q = 2 * first; p < row.length; p += 2, q += 2) {
      re += row[p] * x[q] - row[p + 1] * x[q + 1];
      im += row[p] * x[q + 1] + row[p + 1] * x[q];
    }
    y[2 * i] = re;
    y[2 * i + 1] = im;
  });
  return y;
}

/** Aᴴ·x. */
export function applyAdjoint(A: Entries, x: Vector): Vector {
  const y = new Float64Array(2 * A.cols);
  forEachRow(A, (i, first, row) => {
    const [re, im] = [x[2 * i], x[2 * i + 1]];
    for (let p = 0, q = 2 * first; p < row.length; p += 2, q += 2) {
      y[q] += row[p] * re + row[p + 1] * im;
      y[q + 1] += row[p] * im - row[p + 1] * re;
    }
  });
  return y;
}

export function applySparse({ rowStarts, cols, values }: Csr, x: Vector): Vector {
  const isComplex = values.length > cols.length;
  const y = new Float64Array(2 * (rowStarts.length - 1));
  for (let i = 0; i + 1 < rowStarts.length; i++) {
    for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) {
      const [re, im, q] = [values[isComplex ? 2 * p : p], isComplex ? values[2 * p + 1] : 0, 2 * cols[p]];
      y[2 * i] += re * x[q] - im * x[q + 1];
      y[2 * i + 1] += re * x[q + 1] + im * x[q];
    }
  }
  return y;
}

/**
 * A lower bound on ‖A‖₂, which makes a check stricter if anything. It takes a step of the power method, since the probe
 * alone may all but miss a lone large singular value.
 */
export function estimateNorm(A: Entries): number {
  const y = apply(A, probe(A));
  return length(y) && length(applyAdjoint(A, y)) / length(y);
}

export function frobeniusNorm(A: Entries): number {
  const lengths = new Float64Array(A.rows);
  forEachRow(A, (i, _, row) => {
    let sum = 0;
    for (let p = 0; p < row.length; p++) sum += row[p] * row[p];
    lengths[i] = Math.sqrt(sum);
  });
  return length(lengths);
}

/** The largest modulus, column sum or row sum. */
export function largest(A: Entries, kind: "max" | 1 | "inf"): number {
  const sums = new Float64Array(kind === 1 ? A.cols : A.rows);
  forEachRow(A, (i, first, row) => {
    for (let p = 0; p < row.length; p += 2) {
      const modulus = Math.sqrt(row[p] * row[p] + row[p + 1] * row[p + 1]);
      if (kind === "max") sums[i] = Math.max(sums[i], modulus);
      else sums[kind === 1 ? first + p / 2 : i] += modulus;
    }
  });
  return sums.reduce((most, sum) => Math.max(most, sum), 0);
}
