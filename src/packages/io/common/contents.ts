/** What readers return and writers take. */

import { ArgumentError, formatBytes, ResourceError } from "../../../matrix/errors.js";
import type { MatrixLike } from "../../../matrix/matrix.js";
import { allocate, copyOf, type Matrix, recognize } from "../../../matrix/matrix.js";
import { isList } from "../../../matrix/rows.js";
import { isSparse } from "../../../matrix/sparse.js";
import type { Table } from "./table-options.js";

/** The contents of a file. */
export interface Contents {
  readonly matrix: Matrix;
  /** Whether the matrix is one column that stands for a one-dimensional array. */
  readonly isVector: boolean;
  /** Whether the entries are integers, such as a permutation's, which NumPy files then store as integers. */
  readonly isInteger?: boolean;
  /** `columns`, `labels`, `labelName` and `notes` mean what they do in a `Table`. */
  readonly columns?: readonly string[];
  readonly labels?: readonly string[];
  readonly labelName?: string;
  readonly notes?: readonly string[];
  /**
   * Describes a column that the reader left out although no option asked it to. A caller that cannot show the notes
   * throws this instead.
   */
  readonly unasked?: string;
}

/** A file's bytes in order. A chunk may be a view of the matrix, so the receiver must not change it. */
export type Chunks = Iterable<Uint8Array>;

/** The most rows or columns that a file may declare. Without a limit, an empty matrix could claim any number. */
export const MOST_ROWS = 2 ** 32;

export function contentsOf(value: MatrixLike): Contents {
  if (isSparse(value)) {
    throw new ArgumentError(
      "A sparse matrix is written by itself, from memory, as .mtx or .npz. For anything else, call toDense() first.",
    );
  }
  const matrix = recognize(value) ?? copyOf(value);
  matrix.checkAttached();
  const isVector = isList(value) && !isList(value[0]);
  return { matrix: isVector && matrix.rows === 0 ? emptyColumn(matrix) : matrix, isVector };
}

export function tableOf({ matrix, columns, labels, labelName, notes = [] }: Contents): Table {
  return { matrix, columns: columns && [...columns], labels: labels && [...labels], labelName, notes: [...notes] };
}

/** An empty list is read as 0×0, but as a vector it has a column. */
function emptyColumn({ type }: Matrix): Matrix {
  return allocate(type, 0, 1);
}

export function concatenate(chunks: Chunks): Uint8Array<ArrayBuffer> {
  const pieces = [...chunks];
  const whole = allocateBytes(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

function allocateBytes(size: number): Uint8Array<ArrayBuffer> {
  try {
    return new Uint8Array(size);
  } catch (cause) {
    throw new ResourceError(`Cannot hold ${formatBytes(size)} in one Uint8Array. Write the file with save.`, { cause });
  }
}
