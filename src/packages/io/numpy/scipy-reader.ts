/** Lists the entries in a file of `scipy.sparse.save_npz`, and trusts none of its lengths, indices or offsets. */

import { describe } from "../../../matrix/arguments.js";
import type { Storage } from "../../../matrix/scalar.js";
import { MOST_ROWS } from "../common/contents.js";
import type { EntryList, EntrySink } from "../common/entry-list.js";
import { type ByteSource, malformed } from "../common/source.js";
import { withoutZeros } from "../common/triplets.js";
import type { ZipEntry } from "../compression/zip-directory.js";
import { openZipEntry } from "../compression/zip-reader.js";
import { readNpyWord } from "./npy-header.js";
import { type Part, Parts } from "./scipy-arrays.js";

/** The arrays and the shape of a sparse file. SciPy treats a one-dimensional array as a single row. */
interface Layout {
  readonly parts: Parts;
  readonly data: Part;
  readonly rows: number;
  readonly cols: number;
  readonly isVector: boolean;
}

type Reader = (layout: Layout, sink: EntrySink) => void;

const READERS: ReadonlyMap<string, Reader> = new Map([
  ["csr", readRows],
  ["csc", (layout, sink) => readRows({ ...layout, rows: layout.cols, cols: layout.rows }, transposing(sink))],
  ["coo", readCoordinates],
  ["bsr", readBlocks],
  ["dia", readDiagonals],
]);

/** The entries of the sparse matrix in an archive, or undefined for an archive of ordinary arrays. */
export function listScipy(source: ByteSource, arrays: ReadonlyMap<string, ZipEntry>): EntryList | undefined {
  const entry = arrays.get("format");
  const format = entry && arrays.has("shape") ? readNpyWord(openZipEntry(source, entry)) : undefined;
  if (format === undefined) return undefined;
  const read = READERS.get(format);
  if (!read) {
    const known = [...READERS.keys()].join(", ");
    throw malformed(source, `a sparse matrix's format must be one of ${known}, but is ${describe(format)}.`);
  }
  const parts = new Parts(source, arrays);
  const [data, shape] = [parts.get("data"), readShape(parts.get("shape"))];
  const isVector = shape.length === 1;
  const [rows, cols = 1] = shape;
  return {
    type: data.type,
    rows,
    cols,
    isVector,
    mostEntries: data.length,
    readInto(sink): void {
      if (isVector) read({ parts, data, rows: 1, cols: rows, isVector }, transposing(sink));
      else read({ parts, data, rows, cols, isVector }, sink);
    },
    error: (cause) => malformed(source, cause),
  };
}

function readShape(part: Part): number[] {
  const { length } = part.shaped(undefined);
  if (length < 1 || length > 2) {
    throw part.error(`the sparse array has ${length} dimensions, but a matrix has 2. Reshape or slice it first.`);
  }
  const shape = [...part.integers()];
  if (shape.every((size) => size >= 0 && size <= MOST_ROWS)) return shape;
  throw part.error(`the sizes must be from 0 to ${MOST_ROWS}, but are ${shape.join(" and ")}.`);
}

function transposing(sink: EntrySink): EntrySink {
  return { add: (i, j, re, im) => sink.add(j, i, re, im) };
}

function readRows({ parts, data, rows, cols }: Layout, sink: EntrySink): void {
  walkRows(parts, rows, cols, data.length, data.shaped(undefined).emitter(sink));
}

function readBlocks({ parts, data, rows, cols }: Layout, sink: EntrySink): void {
  const [count, height, width] = data.shaped(undefined, undefined, undefined).shape;
  if (rows % height !== 0 || cols % width !== 0) {
    throw data.error(`blocks of ${height}×${width} do not tile a ${rows}×${cols} matrix.`);
  }
  const [next, down, across] = data.strides;
  const emit = data.emitter(sink);
  walkRows(parts, rows / height, cols / width, count, (I, J, p) => {
    for (let i = 0; i < height; i++) {
      for (let j = 0; j < width; j++) emit(I * height + i, J * width + j, p * next + i * down + j * across);
    }
  });
}

/** Visits the places that `indptr` and `indices` give to `count` items. */
function walkRows(
  parts: Parts,
  rows: number,
  cols: number,
  count: number,
  visit: (i: number, j: number, p: number) => void,
): void {
  const indices = parts.get("indices").shaped(count);
  const starts = readStarts(parts.get("indptr").shaped(rows + 1), count);
  const columns = indices.integers();
  for (let i = 0; i < rows; i++) {
    for (let p = starts[i]; p < starts[i + 1]; p++) visit(i, indices.indexAt(columns, p, cols), p);
  }
}

/**
 * Reads and checks `indptr`. Its last offset may be below `count`, since SciPy allows spare room after the last row.
 */
function readStarts(part: Part, count: number): Storage {
  const starts = part.integers();
  const p = starts.findIndex((start, i) => (i === 0 ? start !== 0 : start < starts[i - 1] || start > count));
  if (p < 0) return starts;
  throw part.error(`the offsets must start at 0, never fall and not pass ${count}, but element ${p} is ${starts[p]}.`);
}

function readCoordinates(layout: Layout, sink: EntrySink): void {
  const { length } = layout.data.shaped(undefined);
  const [rowOf, columnOf] = coordinatesOf(layout, length);
  const emit = layout.data.emitter(sink);
  for (let p = 0; p < length; p++) emit(rowOf(p), columnOf(p), p);
}

/** The row and the column of each entry: from two arrays, or from one with a line for each dimension. */
function coordinatesOf({ parts, rows, cols, isVector }: Layout, count: number): ((p: number) => number)[] {
  if (!parts.has("coords")) {
    return Object.entries({ row: rows, col: cols }).map(([name, end]) => {
      const part = parts.get(name).shaped(count);
      const indices = part.integers();
      return (p) => part.indexAt(indices, p, end);
    });
  }
  const part = parts.get("coords").shaped(isVector ? 1 : 2, count);
  const [indices, [down, across]] = [part.integers(), part.strides];
  const line = (d: number, end: number) => (p: number) => part.indexAt(indices, d * down + p * across, end);
  return isVector ? [() => 0, line(0, cols)] : [line(0, rows), line(1, cols)];
}

/** Element (d, j) is in column j of diagonal d. Zeros, and whatever falls outside the matrix, are padding. */
function readDiagonals({ parts, data, rows, cols }: Layout, sink: EntrySink): void {
  const [count, length] = data.shaped(undefined, undefined).shape;
  const offsets = parts.get("offsets").shaped(count).integers();
  const [down, across] = data.strides;
  const emit = data.emitter(withoutZeros(sink));
  for (let d = 0; d < count; d++) {
    const end = Math.min(rows + offsets[d], cols, length);
    for (let j = Math.max(offsets[d], 0); j < end; j++) emit(j - offsets[d], j, d * down + j * across);
  }
}
