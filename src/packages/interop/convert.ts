/** Copies into the matrices of other libraries. The caller passes the library, so this package depends on none. */

import { describe } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import type { DTypeOf, MatrixLike } from "../../matrix/matrix.js";
import type { Entry } from "../../matrix/rows.js";
import type { Storage } from "../../matrix/scalar.js";
import { type Contents, contentsOf } from "../io/common/contents.js";

interface MlMatrixClass<M> {
  new (rows: number, columns: number): M;
  new (rows: ArrayLike<number>[]): M;
}

interface Mathjs<M> {
  matrix(entries: number[]): M;
  complex(re: number, im: number): unknown;
}

/** A copy of a real A as an ml-matrix, given that package's `Matrix`. A flat list becomes a column. */
export function toMlMatrix<M>(A: MatrixLike, MlMatrix: MlMatrixClass<M>): M {
  if (typeof MlMatrix !== "function" || typeof MlMatrix.prototype?.to2DArray !== "function") {
    throw notTheLibrary("toMlMatrix", 'import { Matrix as MlMatrix } from "ml-matrix"', MlMatrix);
  }
  const { matrix } = realContents("toMlMatrix", "ml-matrix", A);
  const { rows, cols } = matrix;
  if (rows === 0) return new MlMatrix(0, cols);
  const data = matrix.toTypedArray();
  return new MlMatrix(Array.from({ length: rows }, (_, i) => data.subarray(i * cols, (i + 1) * cols)));
}

/** A copy of A as a dense matrix of the mathjs instance `math`. A flat list has one dimension. */
export function toMathjs<M extends { resize(size: number[]): unknown }>(A: MatrixLike, math: Mathjs<M>): M {
  if (typeof math?.matrix !== "function" || typeof math.complex !== "function") {
    throw notTheLibrary("toMathjs", 'import * as math from "mathjs"', math);
  }
  const { matrix, isVector } = contentsInMemory("toMathjs", A);
  const entry = (x: Entry): unknown => (typeof x === "number" ? x : math.complex(x.re, x.im));
  const rows = matrix.type.isComplex ? matrix.toArray().map((row) => row.map(entry)) : matrix.toArray();
  const result = math.matrix((isVector ? rows.flat() : rows) as number[]);
  // An empty list of rows does not tell mathjs the number of columns.
  if (matrix.rows === 0 && !isVector) result.resize([0, matrix.cols]);
  return result;
}

/** A row-major copy of a real A as an ndarray of A's precision. A flat list has one dimension. */
export function toNdarray<T extends MatrixLike, N>(
  A: T,
  ndarray: (data: Storage<DTypeOf<T>>, shape: number[]) => N,
): N {
  if (typeof ndarray !== "function") throw notTheLibrary("toNdarray", 'import ndarray from "ndarray"', ndarray);
  const { matrix, isVector } = realContents("toNdarray", "ndarray", A);
  return ndarray(matrix.toTypedArray() as Storage<DTypeOf<T>>, isVector ? [matrix.rows] : [matrix.rows, matrix.cols]);
}

function contentsInMemory(routine: string, A: MatrixLike): Contents {
  // A distributed or disk matrix is recognized by its `gather` method, since importing `StoredMatrix` would bring the
  // whole runtime along.
  if (typeof (A as { gather?: unknown } | undefined)?.gather === "function") {
    throw new ArgumentError(`${routine} needs a matrix in memory, not ${describe(A)}. Pass A.gather().`);
  }
  return contentsOf(A);
}

function realContents(routine: string, library: string, A: MatrixLike): Contents {
  const contents = contentsInMemory(routine, A);
  const { type } = contents.matrix;
  if (!type.isComplex) return contents;
  throw new ArgumentError(
    `${routine} cannot convert ${type.name}, because ${library} has no complex type. ` +
      `Use toMathjs, or A.astype("${type.real.name}") if every imaginary part is zero.`,
  );
}

function notTheLibrary(routine: string, statement: string, given: unknown): ArgumentError {
  return new ArgumentError(
    `The second argument of ${routine} must be what \`${statement}\` gives, but is ${describe(given)}.`,
  );
}
