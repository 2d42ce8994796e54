/** A table of samples, one a row: its checks, and its centre and spread. */

import { ArgumentError, NonFiniteError, ShapeError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import { Matrix } from "../../matrix/matrix.js";
import type { DType, Storage } from "../../matrix/scalar.js";
import { isFlat, operand } from "../ashlar/arguments/operands.js";

/** Finite real entries, by rows and without gaps. */
export interface Samples {
  readonly data: Storage;
  readonly count: number;
  readonly width: number;
}

/** An operand that is real and in memory. */
export function realMatrix(routine: string, source: unknown): Matrix {
  const X = operand(source);
  if (!(X instanceof Matrix)) {
    throw new ArgumentError(`${routine} needs a matrix in memory, not a ${X.constructor.name}. Use gather() first.`);
  }
  if (!X.type.isComplex) return X;
  throw new ArgumentError(`${routine} needs real data, not ${X.dtype}. Make the two parts separate features.`);
}

/** A copy of X. */
export function samplesOf(X: Matrix, name: string): Samples {
  const data = X.toTypedArray();
  for (let at = 0; at < data.length; at++) {
    if (Number.isFinite(data[at])) continue;
    const place = `row ${Math.floor(at / X.cols)}, column ${at % X.cols}`;
    throw new NonFiniteError(`${name} has ${data[at]} at ${place}. Replace or remove it first.`);
  }
  return { data, count: X.rows, width: X.cols };
}

/** The rows of Y, which must be `width` long. A flat list of that length is one row. */
export function rowsOf(routine: string, source: unknown, width: number, meaning: string): Samples {
  const Y = realMatrix(routine, source);
  if (Y.cols === width || Y.rows === 0) return { ...samplesOf(Y, "Y"), width };
  if (Y.cols === 1 && Y.rows === width && isFlat(source)) return samplesOf(Y.T, "Y");
  throw new ShapeError(`${routine} needs ${width} columns, ${meaning}, but Y is ${formatShape(Y)}.`);
}

export function matrixOf({ data, count, width }: Samples): Matrix {
  return Matrix.fromArray(data, count, width);
}

export function requireSamples(routine: string, X: Matrix, least: number): void {
  if (X.rows >= least && X.cols > 0) return;
  const needed = least === 1 ? "a sample" : `${least} samples`;
  throw new ShapeError(
    `${routine} needs at least ${needed} and a feature, one sample a row, but X is ${formatShape(X)}.`,
  );
}

/** A standardization: each feature has `mean` subtracted from it, and is then divided by `scale`. */
export interface Frame {
  readonly mean: Float64Array;
  readonly scale: Float64Array;
}

/** The scale is 1, or if `standardizes` the standard deviation of each feature that varies. */
export function frameOf({ data, count, width }: Samples, standardizes: boolean): Frame {
  const totals = (
    term: (x: number, j: number) => number,
    add = (a: number, b: number): number => a + b,
  ): Float64Array => {
    const result = new Float64Array(width);
    for (let at = 0; at < data.length; )
      for (let j = 0; j < width; j++) result[j] = add(result[j], term(data[at++], j));
    return result;
  };
  // Sums of differences from one sample lose nothing far from the origin, and a constant feature has its exact mean.
  const mean = totals((x, j) => (x - data[j]) / count).map((shift, j) => data[j] + shift);
  if (!mean.every(Number.isFinite))
    throw new NonFiniteError("The differences between the samples overflow. Scale X down.");
  if (!standardizes) return { mean, scale: new Float64Array(width).fill(1) };
  const reach = totals((x, j) => Math.abs(x - mean[j]), Math.max).map((size) => size || 1);
  const squares = totals((x, j) => ((x - mean[j]) / reach[j]) ** 2);
  return { mean, scale: squares.map((sum, j) => reach[j] * Math.sqrt(sum / (count - 1)) || 1) };
}

/** The samples in the frame, rounded to `dtype` only afterwards. */
export function inFrame({ data, count, width }: Samples, { mean, scale }: Frame, dtype: DType): Samples {
  const result = new (dtype === "float32" ? Float32Array : Float64Array)(data.length);
  for (let at = 0; at < data.length; )
    for (let j = 0; j < width; j++, at++) result[at] = (data[at] - mean[j]) / scale[j];
  return { data: result, count, width };
}
