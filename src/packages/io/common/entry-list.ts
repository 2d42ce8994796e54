/** A file that lists the entries of a matrix one by one, and the dense matrix that they make. */

import { formatBytes, ResourceError } from "../../../matrix/errors.js";
import { formatShape } from "../../../matrix/format.js";
import { allocate, type Matrix } from "../../../matrix/matrix.js";
import type { ScalarType } from "../../../matrix/scalar.js";
import { memoryLimit } from "../../../platform/memory.js";
import type { Contents } from "./contents.js";

export interface EntrySink {
  /** Adds to entry (i, j), counted from 0. The position is within the shape, and may come more than once. */
  add(i: number, j: number, re: number, im: number): void;
}

/** What a file's header says about its entries. Nothing large has been read or allocated yet. */
export interface EntryList {
  readonly type: ScalarType;
  readonly rows: number;
  readonly cols: number;
  readonly isVector: boolean;
  /** The most entries that a sink will get. Absent if the file lists them all, zeros too. */
  readonly mostEntries?: number;
  /** Reads the entries into the sink. It may be called only once. */
  readInto(sink: EntrySink): void;
  /** Makes the error, with the file's name, for a matrix that is too large to hold. */
  error(cause: string): Error;
}

const SPARSE_ADVICE =
  "Keep it sparse: read it with loadSparse for the solvers of ashlar/sparse, " +
  "or run ashlar solve --method cg|gmres|ca-gmres.";

export function fitsDense({ type, rows, cols }: EntryList, copies: number = 1): boolean {
  return copies * rows * cols * type.bytes <= memoryLimit();
}

export function collectDense(list: EntryList): Contents {
  const matrix = allocateDense(list);
  list.readInto(new DenseSink(matrix));
  return { matrix, isVector: list.isVector };
}

function allocateDense(list: EntryList): Matrix {
  const { type, rows, cols, mostEntries } = list;
  const need = `a dense ${formatShape(list)} matrix takes ${formatBytes(rows * cols * type.bytes)}`;
  const advice = mostEntries === undefined ? "" : ` ${SPARSE_ADVICE}`;
  if (!fitsDense(list)) throw list.error(`${need}, but this process may use ${formatBytes(memoryLimit())}.${advice}`);
  try {
    // Most files list their entries by columns, so a column-major matrix is filled in order.
    return allocate(type, cols, rows).T;
  } catch (error) {
    if (error instanceof ResourceError) error.message += advice;
    throw error;
  }
}

class DenseSink implements EntrySink {
  constructor(private readonly matrix: Matrix) {}

  add(i: number, j: number, re: number, im: number): void {
    const { data, offset, rowStride, colStride, type } = this.matrix;
    const at = offset + i * rowStride + j * colStride;
    // Adding to the initial +0 would lose the sign of a −0.
    data[at] = data[at] === 0 ? re : data[at] + re;
    if (type.isComplex) data[at + 1] = data[at + 1] === 0 ? im : data[at + 1] + im;
  }
}
