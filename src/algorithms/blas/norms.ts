/** Norms, from one reduction of each row. */

import { Matrix } from "../../matrix/matrix.js";
import { ONE, type ScalarType, type Storage, ZERO } from "../../matrix/scalar.js";
import { smallStorage } from "../../matrix/storage.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import type { Tiles } from "../../tasks/tiles.js";
import type { Reduction } from "../../tile/level2.js";
import { fill, scaleRowsAndColumns } from "./elementwise.js";

/** For each row i, the reduction of |A(i, j)|·weights(j) over j. */
export function reduceRows(flow: TaskFlow, reduction: Reduction, A: Tiles, weights?: Tiles): Storage {
  const y = flow.result(A.type.real, A.height, 1);
  for (let i = 0; i < A.rows; i++) {
    const left = A.leftOf(i);
    const right = A.rightOf(i);
    const part = y.at(i, 0);
    if (left >= right) flow.submit(entrywise.fill, { alpha: ZERO, Y: part });
    for (let j = left; j < right; j++)
      flow.submit(entrywise.reduceRows, {
        reduction,
        A: A.at(i, j),
        weights: weights?.at(j, 0),
        y: part,
        isFirst: j === left,
      });
  }
  return flow.fetchVector(y);
}

/** The sums of the moduli in each row and in each column, with one visit to each tile. */
export function rowAndColumnSums(flow: TaskFlow, A: Tiles): [rows: Storage, columns: Storage] {
  const [rows, columns] = [A.height, A.width].map((length) => flow.result(A.type.real, length, 1));
  fill(flow, ZERO, rows);
  fill(flow, ZERO, columns);
  A.forEach((i, j) => {
    flow.submit(entrywise.reduceRows, { reduction: "sum", A: A.at(i, j), y: rows.at(i, 0), isFirst: false });
    flow.submit(entrywise.reduceRows, { reduction: "sum", A: A.at(i, j).T, y: columns.at(j, 0), isFirst: false });
  });
  return [flow.fetchVector(rows), flow.fetchVector(columns)];
}

/** The Euclidean length of each column. X is overwritten. */
export function columnLengths(flow: TaskFlow, X: Tiles): Float64Array {
  const factors = normalizers(reduceRows(flow, "max", X.T), X.type);
  scaleRowsAndColumns(flow, ones(flow, X.type, X.height), X, vectorInput(flow, factors), X);
  return Float64Array.from(reduceRows(flow, "sumOfSquares", X.T), (sum, j) => Math.sqrt(sum) / factors[j]);
}

/** A column of real ones, as neutral weights for a matrix of `type`. */
export function ones(flow: TaskFlow, type: ScalarType, length: number): Tiles {
  const weights = flow.temporary(type.real, length, 1);
  fill(flow, ONE, weights);
  return weights;
}

export function vectorInput(flow: TaskFlow, values: Storage): Tiles {
  return flow.input(Matrix.fromArray(values, values.length, 1));
}

/** The largest value, or NaN if any value is NaN. */
export function largest(values: Storage): number {
  let result = 0;
  for (let i = 0; i < values.length; i++) result = Math.max(result, values[i]);
  return result;
}

/** A double and its two words, for reading its exponent. Like every kernel, this assumes a little-endian machine. */
const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

/** The power of two that brings `size` to [1, 2), as far as the type reaches. Scaling by it rounds nothing. */
export function normalizer(size: number, type: ScalarType): number {
  if (size === 0) return 1;
  // Keeping the exponent alone rounds down to a power of two.
  double[0] = size;
  words[0] = 0;
  words[1] &= 0x7ff00000;

  return Math.min(Math.max(1 / double[0], type.tiny), 1 / type.tiny);
}

export function normalizers(sizes: Storage, type: ScalarType): Storage {
  const factors = smallStorage(type.precision, sizes.length);
  for (let i = 0; i < sizes.length; i++) factors[i] = normalizer(sizes[i], type);
  return factors;
}

/** The norms that need no more than a pass over the entries. */
export type EntrywiseNorm = "fro" | "max" | "inf" | 1;

export function normOf(flow: TaskFlow, A: Tiles, kind: EntrywiseNorm): number {
  if (kind === "fro") return frobeniusNorm(flow, A);
  return kind === "max" ? maxNorm(flow, A) : infinityNorm(flow, kind === 1 ? A.T : A);
}

export function infinityNorm(flow: TaskFlow, A: Tiles): number {
  return largest(reduceRows(flow, "sum", A));
}

export function maxNorm(flow: TaskFlow, A: Tiles): number {
  return largest(reduceRows(flow, "max", wide(A)));
}

/** The Frobenius norm. It takes one pass, and two more only if the squares overflow or underflow. */
export function frobeniusNorm(flow: TaskFlow, matrix: Tiles): number {
  const A = wide(matrix);
  const { type } = A;
  const sumOfSquares = (weights?: Tiles): number => {
    let sum = 0;
    for (const part of reduceRows(flow, "sumOfSquares", A, weights)) sum += part;
    return sum;
  };
  const plain = sumOfSquares();
  if (plain < Infinity && plain > (A.height * A.width * type.tiny) / type.epsilon) return Math.sqrt(plain);
  const max = maxNorm(flow, A);
  if (max === 0 || !Number.isFinite(max)) return max;
  const factor = normalizer(max, type);
  const weights = flow.temporary(type.real, A.width, 1);
  fill(flow, { re: factor, im: 0 }, weights);
  return Math.sqrt(sumOfSquares(weights)) / factor;
}

/** Whichever of A and Aᵀ has fewer rows, and so fewer row reductions to fetch. */
function wide(A: Tiles): Tiles {
  return A.height > A.width ? A.T : A;
}
