/**
 * Reads the matrices of ml-matrix, mathjs and ndarray, which are recognized by their members so that none of them is
 * imported.
 */

import { ArgumentError, ShapeError } from "./errors.js";
import type { Entry } from "./rows.js";
import type { DType } from "./scalar.js";

/** An array of the `ndarray` package. */
export interface StridedArray {
  readonly shape: readonly number[];
  index(...position: number[]): unknown;
  get(...position: number[]): unknown;
}

/** A matrix of another library, such as ml-matrix, mathjs or ndarray. */
export type Convertible = { to2DArray(): unknown } | { toArray(): unknown } | StridedArray;

type Nested<T> = readonly (T | Nested<T>)[];

/** A matrix of another library that is declared to hold only T. */
export type Holding<T> = { toArray(): Nested<T> } | { data: readonly T[] };

/** The members that are read from any of the three libraries. One object has the members of one library at most. */
interface Foreign extends StridedArray {
  readonly data: { readonly length: number };
  readonly dtype?: string;
  index(i: number, j: number): number;
  get(...position: (number | number[])[]): Entry;
  /** ml-matrix sets this to "Matrix". */
  readonly klass?: string;
  readonly rows: number;
  readonly columns: number;
  /** mathjs sets this to true. */
  readonly isMatrix?: boolean;
  size(): number[];
}

type Reader = (i: number, j: number) => Entry;

/**
 * A shape and a function that reads an entry, neither of them checked yet. Without a dtype, the entries decide the
 * type.
 */
type Entries = [rows: number, cols: number, entry: Reader, dtype?: DType];

/**
 * @internal The entries of `source`, if it is a matrix of one of these libraries. Their own conversion to nested rows
 * is not used: it would lose the width of a 0×n matrix, and could exhaust the JavaScript heap for a sparse one.
 */
export function entriesOfForeign(source: unknown): Entries | undefined {
  const A = source as Foreign | undefined;
  if (!A?.get) return undefined;
  if (A.klass === "Matrix") return [A.rows, A.columns, (i, j) => A.get(i, j)];
  const shape = A.isMatrix ? A.size() : typeof A.index === "function" && A.shape;
  if (!shape) return undefined;
  const { length } = shape;
  if (length < 1 || length > 2) throw new ShapeError(`Expected 1 or 2 dimensions, not ${length}. Slice or reshape it.`);
  const [rows, cols = 1] = shape;
  if (A.isMatrix) return [rows, cols, (i, j) => A.get(length > 1 ? [i, j] : [i])];
  const entry: Reader = (i, j) => {
    const at = A.index(i, j);
    if (at < 0 || at >= A.data.length) throw new ArgumentError("The ndarray's strides run outside its data.");
    return A.get(i, j);
  };
  return [rows, cols, entry, A.dtype === "float32" ? A.dtype : undefined];
}
