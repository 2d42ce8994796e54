/** The types of whatever can stand for a matrix. */

import type { StridedArray } from "./foreign.js";
import type { Matrix } from "./matrix.js";
import type { Entry, Rows } from "./rows.js";

/** A matrix of another library, such as ml-matrix, mathjs or ndarray. */
type Convertible = { to2DArray(): unknown } | { toArray(): unknown } | StridedArray;

type Nested<T> = readonly (T | Nested<T>)[];

/** A matrix of another library that is declared to hold only T. */
type Holding<T> = { toArray(): Nested<T> } | { data: readonly T[] };

/** Whatever can stand for a matrix. A flat list is a column vector. */
export type MatrixLike = Matrix | Rows | ArrayLike<Entry> | Convertible;

/** The scalar type that an input has, or is read as. Another library's matrix is real unless it is declared complex. */
export type DTypeOf<T> =
  T extends Matrix<infer D>
    ? D
    : T extends Float32Array | readonly Float32Array[] | (StridedArray & { data: Float32Array })
      ? "float32"
      : T extends ArrayLike<number> | Rows<number> | Holding<number>
        ? "float64"
        : T extends Holding<Entry>
          ? "complex128"
          : T extends Convertible
            ? "float64"
            : "complex128";
