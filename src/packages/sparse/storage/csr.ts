/** Compressed sparse rows, and the matrices that follow from one. Nothing changes the arrays once they are made. */

import { formatBytes, ResourceError } from "../../../matrix/errors.js";
import type { Entry } from "../../../matrix/rows.js";
import type { ScalarType, Storage } from "../../../matrix/scalar.js";
import { allocateStorage } from "../../../matrix/storage.js";

/** The most rows, columns or entries. Every index up to it has the bits of a finite float32. */
export const MAX_INDEX = 2e9;

export interface Csr {
  readonly type: ScalarType;
  readonly rows: number;
  readonly cols: number;
  readonly rowStarts: Int32Array;
  /** The column of each entry. The columns rise strictly within each row, and are below `cols`. */
  readonly columns: Int32Array;
  readonly values: Storage;
}

export function allocateIndices(length: number): Int32Array {
  if (length > MAX_INDEX + 1) {
    throw new ResourceError(
      `A sparse matrix holds at most ${MAX_INDEX} entries in one process, and this needs ${formatBytes(4 * length)} of indices. Spread it over MPI ranks.`,
    );
  }
  return new Int32Array(allocateStorage(4, length).buffer);
}

/** A matrix with room for `count` entries, for the caller to fill. */
export function allocateCsr(type: ScalarType, rows: number, cols: number, count: number): Csr {
  const [rowStarts, columns] = [allocateIndices(rows + 1), allocateIndices(count)];
  return { type, rows, cols, rowStarts, columns, values: allocateStorage(type.precision, count * type.parts) };
}

export function entryAt({ type, values }: Csr, position: number): Entry {
  return type.isComplex ? { re: values[2 * position], im: values[2 * position + 1] } : values[position];
}

/** Where entry (i, j) is stored, or −1. */
export function positionOf({ rowStarts, columns }: Csr, i: number, j: number): number {
  for (let low = rowStarts[i], high = rowStarts[i + 1]; low < high; ) {
    const middle = (low + high) >>> 1;
    if (columns[middle] === j) return middle;
    if (columns[middle] < j) low = middle + 1;
    else high = middle;
  }
  return -1;
}

export function entryOf(A: Csr, i: number, j: number): Entry {
  const position = positionOf(A, i, j);
  return position >= 0 ? entryAt(A, position) : A.type.isComplex ? { re: 0, im: 0 } : 0;
}

/** The row of each entry. */
export function rowsOfEntries({ rows, rowStarts, columns }: Csr): Int32Array {
  const result = allocateIndices(columns.length);
  for (let i = 0; i < rows; i++) for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) result[p] = i;
  return result;
}

/** Sorts the entries by their `keys`, which become the rows of A. Within a row they keep their order. */
export function dealIntoRows(A: Csr, keys: Int32Array, columns: Int32Array, values: Storage): void {
  const { rowStarts, type } = A;
  const { parts } = type;
  for (let p = 0; p < keys.length; p++) rowStarts[keys[p]]++;
  for (let i = 0; i < A.rows; i++) rowStarts[i + 1] += rowStarts[i];
  for (let p = keys.length - 1; p >= 0; p--) {
    const q = --rowStarts[keys[p]];
    A.columns[q] = columns[p];
    for (let part = 0; part < parts; part++) A.values[q * parts + part] = values[p * parts + part];
  }
}

export function transposed(A: Csr, isConjugated: boolean): Csr {
  const T = allocateCsr(A.type, A.cols, A.rows, A.columns.length);
  dealIntoRows(T, A.columns, rowsOfEntries(A), A.values);
  if (isConjugated && A.type.isComplex) for (let p = 1; p < T.values.length; p += 2) T.values[p] = 0 - T.values[p];
  return T;
}

/** factor·A in `type`. A real type takes the real parts. */
export function converted(A: Csr, type: ScalarType, factor: number = 1): Csr {
  if (type === A.type && factor === 1) return A;
  const values = allocateStorage(type.precision, A.columns.length * type.parts);
  const [from, to] = [A.type.parts, type.parts];
  for (let part = 0; part < Math.min(from, to); part++) {
    for (let p = 0; p < A.columns.length; p++) values[p * to + part] = factor * A.values[p * from + part];
  }
  return { ...A, type, values };
}

/** The rows from `first` up to `end`, which share A's entries. */
export function rowRange(A: Csr, first: number, end: number): Csr {
  const [from, to] = [A.rowStarts[first], A.rowStarts[end]];
  const { parts } = A.type;
  return {
    ...A,
    rows: end - first,
    rowStarts: A.rowStarts.subarray(first, end + 1).map((start) => start - from),
    columns: A.columns.subarray(from, to),
    values: A.values.subarray(from * parts, to * parts),
  };
}

/** The rows of A that are listed, in that order. */
export function selectedRows(A: Csr, list: ArrayLike<number>): Csr {
  const { rowStarts, type } = A;
  let count = 0;
  for (let i = 0; i < list.length; i++) count += rowStarts[list[i] + 1] - rowStarts[list[i]];
  const B = allocateCsr(type, list.length, A.cols, count);
  for (let i = 0; i < list.length; i++) {
    const [from, to, at] = [rowStarts[list[i]], rowStarts[list[i] + 1], B.rowStarts[i]];
    B.columns.set(A.columns.subarray(from, to), at);
    B.values.set(A.values.subarray(from * type.parts, to * type.parts), at * type.parts);
    B.rowStarts[i + 1] = at + to - from;
  }
  return B;
}

/** One matrix above the other. There is at least one, and all have the same type and width. */
export function stacked(pieces: readonly Csr[]): Csr {
  const { type, cols } = pieces[0];
  const sum = (size: (A: Csr) => number): number => pieces.reduce((total, A) => total + size(A), 0);
  const whole = allocateCsr(
    type,
    sum((A) => A.rows),
    cols,
    sum((A) => A.columns.length),
  );
  let top = 0;
  for (const A of pieces) {
    const at = whole.rowStarts[top];
    whole.columns.set(A.columns, at);
    whole.values.set(A.values, at * type.parts);
    for (let i = 1; i <= A.rows; i++) whole.rowStarts[top + i] = at + A.rowStarts[i];
    top += A.rows;
  }
  return whole;
}

/** The entries that `isKept`, in a matrix with `cols` columns. */
export function filtered(A: Csr, cols: number, isKept: (i: number, j: number) => boolean): Csr {
  const { type, rowStarts, columns, values } = A;
  const { parts } = type;
  const B = allocateCsr(type, A.rows, cols, columns.length);
  let q = 0;
  for (let i = 0; i < A.rows; i++) {
    for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) {
      if (!isKept(i, columns[p])) continue;
      for (let part = 0; part < parts; part++) B.values[q * parts + part] = values[p * parts + part];
      B.columns[q++] = columns[p];
    }
    B.rowStarts[i + 1] = q;
  }
  return trimmed(B);
}

/** Gives back the room that the rows did not need. */
export function trimmed(A: Csr): Csr {
  const count = A.rowStarts[A.rows];
  if (count === A.columns.length) return A;
  return { ...A, columns: A.columns.slice(0, count), values: A.values.slice(0, count * A.type.parts) };
}

/** Puts the columns of each row in order and sums duplicates, in place: A is still being made. */
export function canonical(A: Csr): Csr {
  const { rowStarts, columns, values } = A;
  const { parts } = A.type;
  let q = 0;
  for (let i = 0, start = 0; i < A.rows; i++) {
    const end = rowStarts[i + 1];
    let rising = start + 1;
    while (rising < end && columns[rising - 1] < columns[rising]) rising++;
    if (rising >= end && q === start) q = end;
    else {
      if (rising < end) sortEntries(A, start, end);
      for (let p = start; p < end; p++) {
        const isNew = p === start || columns[p] !== columns[q - 1];
        if (isNew) columns[q++] = columns[p];
        for (let part = 0; part < parts; part++) {
          const at = (q - 1) * parts + part;
          values[at] = isNew ? values[p * parts + part] : values[at] + values[p * parts + part];
        }
      }
    }
    rowStarts[i + 1] = q;
    start = end;
  }
  return trimmed(A);
}

/** Rows of up to this many entries are sorted by insertion. */
const SHORT_ROW = 48;

/**
 * Sorts a row's entries by column. The sort is stable, so duplicates are summed in the order in which they were given.
 */
function sortEntries({ type: { parts }, columns, values }: Csr, start: number, end: number): void {
  if (end - start > SHORT_ROW) {
    const [keys, numbers] = [columns.slice(start, end), values.slice(start * parts, end * parts)];
    const order = keys.map((_, p) => p).sort((p, q) => keys[p] - keys[q] || p - q);
    for (let p = 0; p < order.length; p++) {
      columns[start + p] = keys[order[p]];
      for (let part = 0; part < parts; part++) values[(start + p) * parts + part] = numbers[order[p] * parts + part];
    }
    return;
  }
  for (let p = start + 1; p < end; p++) {
    for (let q = p; q > start && columns[q - 1] > columns[q]; q--) {
      swap(columns, q - 1, q);
      for (let at = q * parts; at < (q + 1) * parts; at++) swap(values, at - parts, at);
    }
  }
}

function swap(array: Int32Array | Storage, p: number, q: number): void {
  const kept = array[p];
  array[p] = array[q];
  array[q] = kept;
}
