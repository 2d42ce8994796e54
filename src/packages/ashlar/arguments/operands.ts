/** What callers pass for matrices and vectors, and what they get back. */

import { ShapeError } from "../../../matrix/errors.js";
import { formatShape } from "../../../matrix/format.js";
import type { DTypeOf, MatrixLike } from "../../../matrix/matrix.js";
import { allocate, copyOf, isTileable, Matrix, recognize, type Vector } from "../../../matrix/matrix.js";
import { type Entry, isList } from "../../../matrix/rows.js";
import { type Complex, type DType, float32, float64, type Promote, type Storage } from "../../../matrix/scalar.js";
import type { Sparse } from "../../../matrix/sparse.js";
import { precisionOf } from "../../../matrix/storage.js";
import type { Operand } from "../../../tasks/operand.js";
import type { AnyMatrix } from "./stored.js";
import { type SAME_KIND, StoredMatrix } from "./stored.js";

/** Whatever a routine takes for a matrix. */
export type Input = MatrixLike | StoredMatrix;

/** The scalar type that an input has, or is read as. */
export type TypeOf<T> = T extends StoredMatrix<infer D> ? D : T extends Sparse<infer D> ? D : DTypeOf<T>;

/** The type of a result computed from operands of types A and B. */
export type Common<A, B> = Promote<TypeOf<A>, TypeOf<B>>;

/** A matrix of type D: distributed or on disk if T is, and otherwise a `Matrix`. */
export type MatrixOf<T, D extends DType> = T extends StoredMatrix ? T[typeof SAME_KIND][D] : Matrix<D>;

/** A result of type D that has the form of the operand T: a vector if T is a flat list. */
export type Like<T, D extends DType> = T extends ArrayLike<Entry> ? Vector<D> : MatrixOf<T, D>;

/** A matrix computed from both operands. It is distributed or on disk if either is. */
export type Combined<A, B> = MatrixOf<A extends StoredMatrix ? A : B, Common<A, B>>;

/**
 * Converts an argument to a matrix, which shares the caller's data if that is a matrix or a typed array, and is
 * otherwise a copy.
 */
export function operand(source: unknown): AnyMatrix {
  const matrix = recognize(source);
  if (matrix) {
    matrix.checkAttached();
    return matrix.isPlain || isTileable(matrix) ? matrix : matrix.clone();
  }
  if (source instanceof StoredMatrix) return source;
  const precision = precisionOf(source);
  if (precision === undefined) return copyOf(source);
  const data = source as Storage;
  return new Matrix(precision === 8 ? float64 : float32, data, 0, data.length, 1, 1, 1);
}

/** Like `operand`, for an argument where `[]` means an empty vector and not the 0×0 matrix. */
export function vectorOperand(source: unknown): AnyMatrix {
  return Array.isArray(source) && source.length === 0 ? allocate(float64, 0, 1) : operand(source);
}

/** @internal X as a typed array if it is real and every one of the operands was a flat list. */
export function shapedLike<Result>(X: Operand, first: unknown, second: unknown = first): Result {
  return (X instanceof Matrix && !X.type.isComplex && isFlat(first) && isFlat(second) ? X.toTypedArray() : X) as Result;
}

/** @internal z as a number, unless the matrix that it describes is complex. */
export function scalarLike<Result>(z: Complex, A: Pick<Operand, "type">): Result {
  return (A.type.isComplex ? z : z.re) as Result;
}

type Size = Pick<Matrix, "rows" | "cols">;

export function requireFactors(A: Size, B: Size): void {
  if (A.cols === B.rows) return;
  throw new ShapeError(
    `Cannot multiply ${formatShape(A)} by ${formatShape(B)}: the first needs as many columns as the second has rows.`,
  );
}

export function requireSquare(routine: string, A: Size, advice: string = ""): void {
  if (A.rows !== A.cols) throw new ShapeError(`${routine} needs a square matrix, but A is ${formatShape(A)}.${advice}`);
}

export function requireRightHandSide(A: Size, B: Size): void {
  if (A.rows === B.rows) return;
  throw new ShapeError(`A is ${formatShape(A)} and B is ${formatShape(B)}, but they need the same number of rows.`);
}

export function isFlat(source: unknown): boolean {
  return isList(source) && !isList(source[0]);
}
