/** The Gaussian kernel, as exp of x·y − ‖x‖²/2 − ‖y‖²/2 for samples that are centred and in units of σ. */

import type { MatrixLike } from "../../matrix/matrix.js";
import { Matrix } from "../../matrix/matrix.js";
import { type DType, promote } from "../../matrix/scalar.js";
import { general } from "../../matrix/structure.js";
import type { Options } from "../../planning/options.js";
import type { Common } from "../ashlar/arguments/operands.js";
import { checkOptions } from "../ashlar/arguments/options.js";
import { kernelMatrix } from "./gram.js";
import { checkPositive } from "./options.js";
import { frameOf, inFrame, matrixOf, realMatrix, rowsOf, type Samples, samplesOf } from "./samples.js";

/** An entry that cancellation could have put more than this many ε off is computed again, from differences. */
const TOLERATED_ERROR = 256;
/** exp(−x/2) underflows from here on. */
const FAR_SQUARE = 1500;
/** The default σ is taken from the pairs among this many samples. */
const SAMPLES_FOR_SIGMA = 128;

export interface RbfOptions<Y extends MatrixLike = MatrixLike> extends Options {
  /** By default the median distance between different samples. */
  sigma?: number;
  /** Other samples, for the columns. */
  y?: Y;
}

/** The matrix of exp(−‖x − y‖²/2σ²) for the rows x and y of X. */
export function rbfKernel<X extends MatrixLike, Y extends MatrixLike = X>(
  X: X,
  options?: RbfOptions<Y>,
): Matrix<Common<X, Y>> {
  checkOptions("rbfKernel", options, ["sigma", "y"]);
  const given = realMatrix("rbfKernel", X);
  const samples = samplesOf(given, "X");
  const others = options?.y === undefined ? undefined : rowsOf("rbfKernel", options.y, given.cols, "as X has");
  const { name } = others ? promote(given.type, matrixOf(others).type) : given.type;
  return gaussian(samples, others, sigmaOf(options, samples), name, "whole", options) as Matrix<Common<X, Y>>;
}

/** @internal */
export function sigmaOf(options: { sigma?: number } | undefined, X: Samples): number {
  if (options?.sigma !== undefined) return checkPositive("sigma", options.sigma);
  const { data, count, width } = X;
  const taken = Math.min(count, SAMPLES_FOR_SIGMA);
  // One sample is picked at random from each stretch, since a fixed stride could meet only one of several interleaved
  // classes.
  const jitter = Matrix.random(taken, 1, { seed: 0 }).toTypedArray();
  const picks = Array.from(jitter, (x, i) => Math.floor(((i + (taken < count ? x : 0)) * count) / taken));
  const firstOther = data.findIndex((x, at) => x !== data[at % width]);
  const rows = [...new Set(firstOther < 0 ? [] : [0, Math.floor(firstOther / width), ...picks])];
  let unit = Number.MIN_VALUE;
  for (const i of rows) for (let j = 0; j < width; j++) unit = Math.max(unit, Math.abs(data[i * width + j] - data[j]));
  const squares = rows.flatMap((i, at) => rows.slice(0, at).map((j) => squaredDistance(X, i, X, j, unit, Infinity)));
  const sorted = Float64Array.from(squares.filter((square) => square > 0)).sort();
  return sorted.length === 0 ? 1 : unit * Math.sqrt(sorted[sorted.length >> 1]);
}

/**
 * @internal The Gaussian kernel matrix. Without `others` it pairs the samples with themselves, and then its lower
 * `part` may be enough.
 */
export function gaussian(
  samples: Samples,
  others: Samples | undefined,
  sigma: number,
  dtype: DType,
  part: "whole" | "lower",
  options: Options | undefined,
): Matrix {
  const { mean } = frameOf(
    samples.count > 0 ? samples : { ...samples, data: new Float64Array(samples.width), count: 1 },
    false,
  );
  const frame = { mean, scale: mean.map(() => sigma) };
  const X = inFrame(samples, frame, dtype);
  const Y = others ? inFrame(others, frame, dtype) : X;
  const ofX = squaredLengths(X);
  const ofY = others ? squaredLengths(Y) : ofX;
  const extras = [
    Matrix.generate(X.count, 2, (i, j) => (j === 0 ? -ofX[i] / 2 : 1), { dtype }),
    Matrix.generate(Y.count, 2, (i, j) => (j === 1 ? -ofY[i] / 2 : 1), { dtype }),
  ] as const;
  const K = kernelMatrix(matrixOf(X), others && matrixOf(Y), 1, extras, "decay", part, options);

  // Centring cannot bring clusters that lie far apart all near the origin, so entries that may have cancelled are
  // recomputed.
  const largestOfY = ofY.reduce((a, b) => Math.max(a, b), 0);
  const stored = K.as(general);
  for (let i = 0; i < X.count; i++) {
    if (!others) stored.write(i, i, 1);
    if (ofX[i] + largestOfY <= TOLERATED_ERROR) continue;
    for (let j = 0; j < (others ? Y.count : i); j++) {
      const size = ofX[i] + ofY[j];
      if (size * K.type.epsilon < 1 && size * (stored.read(i, j) as number) <= TOLERATED_ERROR) continue;
      const entry = Math.exp(-squaredDistance(samples, i, others ?? samples, j, sigma, FAR_SQUARE) / 2);
      stored.write(i, j, entry);
      if (!others) stored.write(j, i, entry);
    }
  }
  return K;
}

function squaredLengths({ data, count, width }: Samples): Float64Array {
  const sums = new Float64Array(count);
  for (let i = 0, at = 0; i < count; i++) for (const end = at + width; at < end; at++) sums[i] += data[at] * data[at];
  return sums;
}

/** ‖X(i) − Y(j)‖², with the differences in units of `unit`. The sum stops once it has passed `limit`. */
function squaredDistance(X: Samples, i: number, Y: Samples, j: number, unit: number, limit: number): number {
  const { width } = X;
  let sum = 0;
  for (let p = 0; p < width && sum <= limit; p++) sum += ((X.data[i * width + p] - Y.data[j * width + p]) / unit) ** 2;
  return sum;
}
