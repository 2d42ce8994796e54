/** `BandMatrix`: the functions that make matrices that store only their band. */

import { checkInteger, describe } from "./arguments.js";
import { ArgumentError, ShapeError } from "./errors.js";
import type { DTypeOf, MatrixLike } from "./matrix.js";
import { allocateBand, copyOf, Matrix, recognize } from "./matrix.js";
import { type Entry, isList } from "./rows.js";
import { type DType, float32, float64, modulus, promote, typeOption } from "./scalar.js";
import { assign } from "./strided.js";

/**
 * A `Matrix` that is zero outside a band, and takes memory for the band alone. So do its views and clones, and
 * routines skip the zeros.
 */
// This is an interface because, with a type alias, `instanceof` would narrow every other `Matrix` to `never`.
export interface BandMatrix<D extends DType = DType> extends Matrix<D> {}

function from<T extends MatrixLike, D extends DType = DTypeOf<T>>(
  source: T,
  options?: { lower?: number; upper?: number; dtype?: D },
): BandMatrix<D> {
  const type = typeOption("BandMatrix.from", options, ["lower", "upper", "dtype"]);
  const A = recognize(source) ?? copyOf(source);
  const limit = (side: "lower" | "upper", X: Matrix): number =>
    options?.[side] === undefined ? lowestDiagonal(X) : checkInteger(side, options[side], 0);
  const B = allocateBand<D>(type ?? A.type, A.rows, A.cols, { below: limit("lower", A), above: limit("upper", A.T) });
  assign(B, A);
  return B;
}

/** How far under the main diagonal A has an entry that is not zero. */
function lowestDiagonal(A: Matrix): number {
  for (let below = A.bandwidth.lower; below > 0; below--) {
    for (let j = 0; j < Math.min(A.cols, A.rows - below); j++) if (modulus(A.read(j + below, j)) !== 0) return below;
  }
  return 0;
}

function fromDiagonals<T extends ArrayLike<Entry> | Matrix, D extends DType = DTypeOf<T>>(
  diagonals: readonly T[],
  offsets: ArrayLike<number>,
  options?: { rows?: number; cols?: number; dtype?: D },
): BandMatrix<D> {
  const given = typeOption("BandMatrix.fromDiagonals", options, ["rows", "cols", "dtype"]);
  if (!Array.isArray(diagonals) || !isList(offsets)) {
    throw new ArgumentError(
      `BandMatrix.fromDiagonals takes a list of diagonals and a list of offsets, not ${describe(diagonals)} and ${describe(offsets)}.`,
    );
  }
  if (diagonals.length !== offsets.length) {
    throw new ShapeError(`There are ${diagonals.length} diagonals, but ${offsets.length} offsets.`);
  }
  const places = Array.from(offsets, (offset) => checkInteger("An offset", offset, -Infinity));
  const repeated = places.find((offset, d) => places.indexOf(offset) < d);
  if (repeated !== undefined) throw new ArgumentError(`The offset ${repeated} is given twice. Add the two diagonals.`);
  const vectors = diagonals.map(columnOf);
  const order = Math.max(0, ...vectors.map((v, d) => (v.rows === 0 ? 0 : v.rows + Math.abs(places[d]))));
  const rows = checkInteger("rows", options?.rows ?? options?.cols ?? order, 0);
  const cols = checkInteger("cols", options?.cols ?? rows, 0);
  const type = given ?? vectors.reduce((common, v) => promote(common, v.type), vectors.length > 0 ? float32 : float64);
  const B = allocateBand<D>(type, rows, cols, { below: 0 - Math.min(0, ...places), above: Math.max(0, ...places) });
  for (const [d, v] of vectors.entries()) {
    const [top, left] = [Math.max(-places[d], 0), Math.max(places[d], 0)];
    const length = Math.max(Math.min(rows - top, cols - left), 0);
    if (v.rows !== length) {
      throw new ShapeError(
        `The diagonal at offset ${places[d]} of a ${rows}×${cols} matrix has ${length} entries, but ${v.rows} are given.`,
      );
    }
    if (length > 0) assign(B.slice(top, rows, left, cols).storedDiagonal, v);
  }
  return B;
}

function columnOf(diagonal: unknown): Matrix {
  const given = copyOf(diagonal);
  if (Math.min(given.rows, given.cols) > 1) throw new ShapeError("Each diagonal must be a flat list or a vector.");
  return given.cols === 1 ? given : given.cols === 0 ? given.slice(0, 0) : given.T;
}

/** Makes matrices that store only a band of diagonals. `A instanceof BandMatrix` tells them from dense ones. */
export const BandMatrix = {
  /**
   * A copy of the `lower` diagonals under the main one and the `upper` ones over it. The other entries are not read.
   * By default the band is the narrowest that holds every entry that is not zero.
   */
  from,
  /** The matrix with these diagonals, at offsets that count upwards from the main one. It is square by default. */
  fromDiagonals,
  [Symbol.hasInstance]: <T>(value: T): value is T & BandMatrix<T extends Matrix<infer D> ? D : DType> =>
    value instanceof Matrix && value.band !== undefined,
};
