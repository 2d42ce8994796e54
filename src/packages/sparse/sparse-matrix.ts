/** `SparseMatrix`: a matrix that stores only some of its entries, and never changes. */

import { checkInteger } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import type { DTypeOf, MatrixLike } from "../../matrix/matrix.js";
import { allocate, copyOf, type Matrix, recognize, type Vector } from "../../matrix/matrix.js";
import type { Entry } from "../../matrix/rows.js";
import { type DType, type Scalar, type Storage, scalarType, typeOption } from "../../matrix/scalar.js";
import { type KINDS, MULTIPLY } from "../../matrix/sparse.js";
import type { Options } from "../../planning/options.js";
import { denseTimesSparse, sparseTimesDense, sparseTimesSparse } from "./multiply.js";
import { fromCsr, fromDense, fromTriplets } from "./storage/assembly.js";
import { type Csr, converted, entryAt, entryOf, rowRange, rowsOfEntries, transposed } from "./storage/csr.js";

/**
 * Numbers, `{ re, im }` objects or a vector. With a complex `dtype`, numbers may also be interleaved: re, im, re, im.
 */
export type Values = ArrayLike<Entry> | Matrix;

export type Indices = ArrayLike<number> | ArrayLike<bigint>;

/** A real or complex matrix in compressed sparse rows. Its makers copy what they are given. */
export class SparseMatrix<D extends DType = DType> {
  declare readonly [KINDS]: { [E in DType]: SparseMatrix<E> };
  readonly rows: number;
  readonly cols: number;
  /** @internal */ readonly csr: Csr;

  /** @internal */
  constructor(csr: Csr) {
    if (typeof csr?.type !== "object") {
      throw new ArgumentError(
        "Make a sparse matrix with SparseMatrix.fromTriplets, fromCsr or fromDense, not with new.",
      );
    }
    this.rows = csr.rows;
    this.cols = csr.cols;
    this.csr = csr;
  }

  /** The m×n matrix with `values[p]` at (`rows[p]`, `cols[p]`), in any order. Values at the same place are summed. */
  static fromTriplets<T extends Values, D extends DType = DTypeOf<T>>(
    m: number,
    n: number,
    rows: Indices,
    cols: Indices,
    values: T,
    options?: { dtype?: D },
  ): SparseMatrix<D> {
    return new SparseMatrix(fromTriplets(m, n, rows, cols, values, typeOption("SparseMatrix.fromTriplets", options)));
  }

  /** Row i has the entries from `rowStarts[i]` up to `rowStarts[i + 1]`, in any order. Duplicates are summed. */
  static fromCsr<T extends Values, D extends DType = DTypeOf<T>>(
    m: number,
    n: number,
    rowStarts: Indices,
    cols: Indices,
    values: T,
    options?: { dtype?: D },
  ): SparseMatrix<D> {
    return new SparseMatrix(fromCsr(m, n, rowStarts, cols, values, typeOption("SparseMatrix.fromCsr", options)));
  }

  /** The entries of a matrix or a band that are not zero. */
  static fromDense<T extends MatrixLike, D extends DType = DTypeOf<T>>(A: T, options?: { dtype?: D }): SparseMatrix<D> {
    const type = typeOption("SparseMatrix.fromDense", options);
    const dense = recognize(A) ?? copyOf(A, type);
    dense.checkAttached();
    return new SparseMatrix(fromDense(dense)).astype((type?.name ?? dense.dtype) as D);
  }

  get dtype(): D {
    return this.csr.type.name as D;
  }

  /** The number of stored entries. Zeros that were given are among them. */
  get nnz(): number {
    return this.csr.columns.length;
  }

  get(i: number, j: number): Scalar<D> {
    checkInteger("The row", i, 0, this.rows - 1);
    checkInteger("The column", j, 0, this.cols - 1);
    return entryOf(this.csr, i, j) as Scalar<D>;
  }

  /** The transpose, as a copy. */
  get T(): SparseMatrix<D> {
    return new SparseMatrix(transposed(this.csr, false));
  }

  /** The conjugate transpose, as a copy. */
  get H(): SparseMatrix<D> {
    return new SparseMatrix(transposed(this.csr, true));
  }

  /** The rows from `first` up to `end`. */
  rowRange(first: number, end: number): SparseMatrix<D> {
    checkInteger("The first row", first, 0, this.rows);
    checkInteger("The end of the rows", end, first, this.rows);
    return new SparseMatrix(rowRange(this.csr, first, end));
  }

  /** The same matrix in another type. Imaginary parts are never dropped: they must be zero for a real type. */
  astype<E extends DType>(dtype: E): SparseMatrix<E> {
    const { csr } = this;
    const type = scalarType(dtype);
    if (csr.type.isComplex && !type.isComplex && csr.values.some((x, p) => p % 2 === 1 && x !== 0)) {
      throw new ArgumentError(`An entry is complex, which ${dtype} cannot hold. Use ${type.complex.name}.`);
    }
    return new SparseMatrix(converted(csr, type));
  }

  /** A copy of the diagonal: a typed array if real, and an n×1 matrix if complex. */
  diagonal(): Vector<D> {
    const { csr } = this;
    const v = allocate(csr.type, Math.min(this.rows, this.cols), 1);
    for (let i = 0; i < v.rows; i++) v.write(i, 0, entryOf(csr, i, i));
    return (csr.type.isComplex ? v : v.toTypedArray()) as Vector<D>;
  }

  toDense(): Matrix<D> {
    const { csr } = this;
    const A = allocate<D>(csr.type, this.rows, this.cols);
    for (let i = 0; i < this.rows; i++) {
      for (let p = csr.rowStarts[i]; p < csr.rowStarts[i + 1]; p++) A.write(i, csr.columns[p], entryAt(csr, p));
    }
    return A;
  }

  /**
   * Copies of the arrays that `fromCsr` takes. The columns rise within each row, and complex values are interleaved.
   */
  toCsr(): { rowStarts: Int32Array; cols: Int32Array; values: Storage<D> } {
    const { rowStarts, columns, values } = this.csr;
    return { rowStarts: rowStarts.slice(), cols: columns.slice(), values: values.slice() as Storage<D> };
  }

  /** Copies of the arrays that `fromTriplets` takes, row by row. Complex values are interleaved. */
  toTriplets(): { rows: Int32Array; cols: Int32Array; values: Storage<D> } {
    const { csr } = this;
    return { rows: rowsOfEntries(csr), cols: csr.columns.slice(), values: csr.values.slice() as Storage<D> };
  }

  toString(): string {
    return `SparseMatrix ${formatShape(this)} ${this.dtype}, ${this.nnz} stored entries`;
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  [MULTIPLY](A: unknown, B: unknown, options: unknown): unknown {
    const [left, right] = [A, B].map((factor) => recognizeSparse(factor)?.csr);
    const given = options as Options | undefined;
    if (!left) return denseTimesSparse(A, right as Csr, given);
    return right ? new SparseMatrix(sparseTimesSparse(left, right, given)) : sparseTimesDense(left, B, given);
  }

  /**
   * @internal The fields by which other loaded copies of this package, and other threads, recognize a sparse matrix.
   */
  get [Symbol.for("ashlar.SparseMatrix")](): SparseFields {
    const { type, ...arrays } = this.csr;
    return { ...arrays, dtype: type.name };
  }
}

/** @internal */
export type SparseFields = Omit<Csr, "type"> & { readonly dtype: DType };

/** @internal */
export function sparseFieldsOf(source: unknown): SparseFields | undefined {
  return (source as Record<symbol, SparseFields> | null | undefined)?.[Symbol.for("ashlar.SparseMatrix")];
}

/** @internal A sparse matrix over these arrays, which are not checked. */
export function sparseWith({ dtype, ...arrays }: SparseFields): SparseMatrix {
  return new SparseMatrix({ ...arrays, type: scalarType(dtype) });
}

/** @internal `source` if it is a sparse matrix, or its entries if it is one of another copy of the package. */
export function recognizeSparse(source: unknown): SparseMatrix | undefined {
  if (source instanceof SparseMatrix) return source;
  const fields = sparseFieldsOf(source);
  return fields && sparseWith(fields);
}
