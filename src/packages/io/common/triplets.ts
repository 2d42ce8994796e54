/** Makes a sparse matrix of a file's entries, in memory proportional to their number. */

import { formatBytes } from "../../../matrix/errors.js";
import { formatShape } from "../../../matrix/format.js";
import type { ScalarType, Storage } from "../../../matrix/scalar.js";
import { allocateStorage, requireMemory } from "../../../matrix/storage.js";
import { SparseMatrix } from "../../sparse/sparse-matrix.js";
import { allocateCsr, allocateIndices, canonical, dealIntoRows, MAX_INDEX } from "../../sparse/storage/csr.js";
import type { EntryList, EntrySink } from "./entry-list.js";

/**
 * The most rows that a file may declare: `outright`, plus `forEachEntry` for each entry. Even an empty row takes
 * memory, so a file of a few bytes could otherwise claim gigabytes.
 */
const MOST_ROWS = { outright: 2 ** 26, forEachEntry: 16 } as const;
/** The room to start with when the number of nonzeros is not known. */
const FIRST_CAPACITY = 1024;
const INDEX_BYTES = 4;

export function collectSparse(list: EntryList): SparseMatrix {
  const { type, rows, cols, mostEntries } = list;
  checkShape(list);
  const triplets = new Triplets(type, mostEntries ?? FIRST_CAPACITY);
  list.readInto(mostEntries === undefined ? withoutZeros(triplets) : triplets);
  const { count } = triplets;
  const A = allocateCsr(type, rows, cols, count);
  dealIntoRows(A, triplets.rows.subarray(0, count), triplets.cols, triplets.values);
  return new SparseMatrix(canonical(A));
}

export function withoutZeros(sink: EntrySink): EntrySink {
  return {
    add(i, j, re, im): void {
      if (re !== 0 || im !== 0) sink.add(i, j, re, im);
    },
  };
}

function checkShape(list: EntryList): void {
  const { rows, cols, mostEntries = rows * cols } = list;
  if (Math.max(rows, cols) > MAX_INDEX) {
    throw list.error(
      `a sparse matrix has at most ${MAX_INDEX} rows and columns, but this one is ${formatShape(list)}.`,
    );
  }
  if (rows > MOST_ROWS.outright + MOST_ROWS.forEachEntry * mostEntries) {
    throw list.error(
      `nearly all of the ${rows} rows are empty, and would take ${formatBytes(INDEX_BYTES * rows)} even in a sparse ` +
        "matrix. Check the size, or leave those rows out.",
    );
  }
}

class Triplets implements EntrySink {
  count = 0;
  rows: Int32Array = new Int32Array(0);
  cols: Int32Array = new Int32Array(0);
  values: Storage = new Float64Array(0);

  constructor(
    private readonly type: ScalarType,
    capacity: number,
  ) {
    this.reserve(capacity);
  }

  add(i: number, j: number, re: number, im: number): void {
    if (this.count === this.rows.length) this.reserve(2 * this.count + 1);
    const p = this.count++;
    this.rows[p] = i;
    this.cols[p] = j;
    this.values[p * this.type.parts] = re;
    if (this.type.isComplex) this.values[2 * p + 1] = im;
  }

  private reserve(capacity: number): void {
    const { type, rows, cols, values } = this;
    // The compressed rows are made while the triplets are still held.
    requireMemory(capacity * (3 * INDEX_BYTES + 2 * type.bytes));
    this.rows = allocateIndices(capacity);
    this.cols = allocateIndices(capacity);
    this.values = allocateStorage(type.precision, capacity * type.parts);
    this.rows.set(rows);
    this.cols.set(cols);
    this.values.set(values);
  }
}
