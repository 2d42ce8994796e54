/**
 * Where a matrix's entries are in a file: in tiles, each of them contiguous. An .npy file is the case of one tile.
 * In column order, the file holds the transpose in row order.
 */

import type { Order } from "../../matrix/matrix.js";

export interface FileLayout {
  /** The position of the first entry. */
  readonly start: number;
  readonly rows: number;
  readonly cols: number;
  readonly entryBytes: number;
  readonly tileSize: number;
  readonly order: Order;
}

export interface Rectangle {
  readonly top: number;
  readonly left: number;
  readonly rows: number;
  readonly cols: number;
}

/** Receives a run of bytes that is contiguous both at `position` in the file and at `offset` in a buffer. */
export type RunVisitor = (position: number, offset: number, bytes: number) => void;

export function fileBytes({ start, rows, cols, entryBytes }: FileLayout): number {
  return start + rows * cols * entryBytes;
}

/** Visits the runs of a rectangle, for a buffer that holds it without gaps in the file's order. */
export function forEachRun(layout: FileLayout, { top, left, rows, cols }: Rectangle, visit: RunVisitor): void {
  if (layout.order === "column") {
    const transposed: FileLayout = { ...layout, rows: layout.cols, cols: layout.rows, order: "row" };
    forEachRun(transposed, { top: left, left: top, rows: cols, cols: rows }, visit);
    return;
  }
  const { start, entryBytes, tileSize: size } = layout;
  for (let r0 = top - (top % size); r0 < top + rows; r0 += size) {
    for (let c0 = left - (left % size); c0 < left + cols; c0 += size) {
      const height = Math.min(size, layout.rows - r0);
      const width = Math.min(size, layout.cols - c0);
      const first = Math.max(c0, left);
      const length = Math.min(c0 + width, left + cols) - first;
      const end = Math.min(r0 + height, top + rows);
      const linesInRun = length === width && length === cols ? end - Math.max(r0, top) : 1;
      for (let i = Math.max(r0, top); i < end; i += linesInRun) {
        const inFile = r0 * layout.cols + c0 * height + (i - r0) * width + (first - c0);
        const inBuffer = (i - top) * cols + (first - left);
        visit(start + inFile * entryBytes, inBuffer * entryBytes, linesInRun * length * entryBytes);
      }
    }
  }
}
