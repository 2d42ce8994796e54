/** Makes a matrix from what a caller gives, which is copied and checked: kernels trust the indices. */

import { checkInteger, describe } from "../../../matrix/arguments.js";
import { ArgumentError, ShapeError } from "../../../matrix/errors.js";
import { formatShape } from "../../../matrix/format.js";
import type { Matrix } from "../../../matrix/matrix.js";
import { recognize } from "../../../matrix/matrix.js";
import { type Entry, isList, typeOfList } from "../../../matrix/rows.js";
import { isComplex, type ScalarType, type Storage } from "../../../matrix/scalar.js";
import { allocateStorage } from "../../../matrix/storage.js";
import { allocateCsr, allocateIndices, type Csr, canonical, dealIntoRows, MAX_INDEX } from "./csr.js";

export function fromTriplets(
  m: number,
  n: number,
  rows: unknown,
  cols: unknown,
  values: unknown,
  wanted?: ScalarType,
): Csr {
  checkShape(m, n);
  const [is, js] = [checkIndices("rows", rows, m - 1), checkIndices("cols", cols, n - 1)];
  if (is.length !== js.length) {
    throw new ShapeError(`rows has ${is.length} indices and cols has ${js.length}, but each entry needs one of each.`);
  }
  const { type, numbers } = checkValues(values, js.length, wanted);
  const A = allocateCsr(type, m, n, js.length);
  dealIntoRows(A, is, js, numbers);
  return canonical(A);
}

export function fromCsr(
  m: number,
  n: number,
  starts: unknown,
  cols: unknown,
  values: unknown,
  wanted?: ScalarType,
): Csr {
  checkShape(m, n);
  const columns = checkIndices("cols", cols, n - 1);
  const rowStarts = checkIndices("rowStarts", starts, columns.length);
  if (rowStarts.length !== m + 1) {
    throw new ShapeError(`A matrix of ${m} rows needs ${m + 1} rowStarts, but there are ${rowStarts.length}.`);
  }
  if (rowStarts[0] !== 0 || rowStarts[m] !== columns.length) {
    throw new ArgumentError(
      `rowStarts must run from 0 to ${columns.length}, the length of cols, but runs from ${rowStarts[0]} to ${rowStarts[m]}.`,
    );
  }
  for (let i = 0; i < m; i++) {
    if (rowStarts[i] <= rowStarts[i + 1]) continue;
    throw new ArgumentError(
      `rowStarts must not fall, but rowStarts[${i}] is ${rowStarts[i]} and the next is ${rowStarts[i + 1]}.`,
    );
  }
  const { type, numbers } = checkValues(values, columns.length, wanted);
  return canonical({ type, rows: m, cols: n, rowStarts, columns, values: numbers });
}

/** The entries of M that are not zero. If M is a band, only the band is read. */
export function fromDense(M: Matrix): Csr {
  const { type, rows, cols } = M;
  checkShape(rows, cols);
  const { lower, upper } = M.bandwidth;
  const walk = (A?: Csr): number => {
    let count = 0;
    for (let i = 0; i < rows; i++) {
      for (let j = Math.max(i - lower, 0); j < Math.min(i + upper + 1, cols); j++) {
        const x = M.read(i, j);
        if (typeof x === "number" ? x === 0 : x.re === 0 && x.im === 0) continue;
        if (A) A.columns[count] = j;
        if (A) store(A.values, type, count, x);
        count++;
      }
      if (A) A.rowStarts[i + 1] = count;
    }
    return count;
  };
  const A = allocateCsr(type, rows, cols, walk());
  walk(A);
  return A;
}

function checkShape(m: number, n: number): void {
  checkInteger("The number of rows", m, 0, MAX_INDEX);
  checkInteger("The number of columns", n, 0, MAX_INDEX);
}

function checkIndices(name: string, list: unknown, most: number): Int32Array {
  if (!isList(list)) throw new ArgumentError(`${name} must be an array of indices, but is ${describe(list)}.`);
  const indices = allocateIndices(list.length);
  for (let p = 0; p < indices.length; p++) {
    const given = list[p];
    const index = typeof given === "bigint" ? Number(given) : given;
    if (typeof index !== "number" || (index | 0) !== index || index < 0 || index > most) {
      const range = most < 0 ? "the matrix has no room for an entry" : `it must be an integer from 0 to ${most}`;
      throw new ArgumentError(`${name}[${p}] is ${describe(given)}, but ${range}. Indices start at 0.`);
    }
    indices[p] = index;
  }
  return indices;
}

/** Checks and copies the values. For a complex type, twice as many numbers as entries are read as interleaved parts. */
function checkValues(values: unknown, count: number, wanted?: ScalarType): { type: ScalarType; numbers: Storage } {
  const vector = recognize(values);
  if (vector) {
    if (vector.rows * vector.cols !== count || Math.min(vector.rows, vector.cols) > 1) {
      throw new ShapeError(`There are indices for ${count} entries, but values is ${formatShape(vector)}.`);
    }
    const type = wanted ?? vector.type;
    return { type, numbers: vector.astype(type.name).toTypedArray() };
  }
  if (!isList(values)) throw new ArgumentError(`values must be an array of numbers, but is ${describe(values)}.`);
  const type = wanted ?? typeOfList(values);
  const isInterleaved = type.isComplex && values.length === 2 * count;
  if (values.length !== count && !isInterleaved) {
    throw new ShapeError(`There are indices for ${count} entries, but values has ${values.length}.`);
  }
  const numbers = allocateStorage(type.precision, count * type.parts);
  const layout = isInterleaved ? type.real : type;
  for (let p = 0; p < values.length; p++) {
    const x = values[p];
    if (typeof x !== "number" && !(isComplex(x) && (layout.isComplex || x.im === 0))) {
      const fault = isComplex(x)
        ? `complex, which ${layout.name} cannot hold`
        : `${describe(x)}, not a number or { re, im }`;
      throw new ArgumentError(`values[${p}] is ${fault}.`);
    }
    store(numbers, layout, p, x);
  }
  return { type, numbers };
}

function store(numbers: Storage, { parts }: ScalarType, position: number, x: Entry): void {
  numbers[position * parts] = typeof x === "number" ? x : x.re;
  if (parts === 2 && typeof x !== "number") numbers[2 * position + 1] = x.im;
}
