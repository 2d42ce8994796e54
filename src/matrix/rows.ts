/** Reads the shape and type of nested rows, and refuses what is not a rectangle of numbers. */

import { describe } from "./arguments.js";
import { ArgumentError, ShapeError } from "./errors.js";
import { type Complex, complex128, float32, float64, isComplex, promote, type ScalarType } from "./scalar.js";
import { isSparse } from "./sparse.js";
import { precisionOf } from "./storage.js";

export type Entry = number | Complex;
export type Rows<T extends Entry = Entry> = readonly ArrayLike<T>[];

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

export function notANumber(value: unknown, i: number, j: number): ArgumentError {
  // A BigNumber, Fraction or Unit of mathjs is known by its `type`; its class may have any name.
  const type = (value as { type?: unknown } | undefined)?.type;
  const advice = typeof type === "string" ? ` Map each ${type} to a number.` : "";
  return new ArgumentError(
    `The entry at row ${i}, column ${j} is ${describe(value)}. Entries must be numbers or { re, im } objects.${advice}`,
  );
}

/** The scalar type that a flat list is read as. */
export function typeOfList(list: ArrayLike<unknown>): ScalarType {
  if (!Array.isArray(list)) return precisionOf(list) === 4 ? float32 : float64;
  for (let j = 0; j < list.length; j++) if (typeof list[j] !== "number" && isComplex(list[j])) return complex128;
  return float64;
}

/** The common length of the rows. */
export function widthOf(rows: ArrayLike<unknown>): number {
  let width = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (!isList(row)) throw new ArgumentError(`Row ${i} must be an array of numbers, but is ${describe(row)}.`);
    if (i === 0) width = row.length;
    if (row.length !== width) {
      throw new ShapeError(`The rows are ragged: row ${i} has ${row.length} entries, but row 0 has ${width}.`);
    }
  }
  return width;
}

export function typeOfRows(rows: Rows): ScalarType {
  let type = rows.length === 0 ? typeOfList(rows) : float32;
  for (let i = 0; i < rows.length; i++) type = promote(type, typeOfList(rows[i]));
  return type;
}

/** The rows of anything with `to2DArray()` or `toArray()`. */
export function rowsOfConvertible(source: unknown): ArrayLike<unknown> {
  if (isSparse(source)) {
    throw new ArgumentError(
      "This routine takes dense matrices, not sparse ones. Use a solver of ashlar/sparse, or convert with toDense().",
    );
  }
  const { to2DArray, toArray } = (source ?? {}) as Record<string, unknown>;
  const method = to2DArray ?? toArray;
  const rows: unknown = typeof method === "function" ? method.call(source) : undefined;
  if (isList(rows)) return rows;
  throw new ArgumentError(`Expected a Matrix, an array of rows or a vector, but got ${describe(source)}.`);
}
