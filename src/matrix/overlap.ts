/** Whether views share memory. Blocks that lie side by side in one matrix do not, though their rows interleave. */

import type { Matrix } from "./matrix.js";

/** In bytes of its buffer: `count` runs of `length`, which start `stride` apart. */
export interface Footprint {
  readonly buffer: ArrayBufferLike;
  readonly start: number;
  readonly end: number;
  readonly length: number;
  readonly stride: number;
  readonly count: number;
}

/** A triangle counts as its whole rectangle, and a band as all that lies between its first and its last entry. */
export function footprintOf(matrix: Matrix): Footprint {
  const { type, data, offset, rows, cols, rowStride, colStride, band } = matrix.order === "row" ? matrix : matrix.T;
  const start = data.byteOffset + offset * type.precision;
  const end =
    rows * cols === 0 ? start : start + ((rows - 1) * rowStride + (cols - 1) * colStride) * type.precision + type.bytes;
  const { buffer } = data;
  if (band || end === start) return { buffer, start, end, length: end - start, stride: 1, count: Number(end > start) };
  // A vector's entries may be any distance apart.
  const [step, count, entries] = cols > 1 && colStride !== type.parts ? [colStride, cols, 1] : [rowStride, rows, cols];
  return { buffer, start, end, length: entries * type.bytes, stride: Math.max(step * type.precision, 1), count };
}

export function intersect(a: Footprint, b: Footprint): boolean {
  if (a.buffer !== b.buffer || a.end <= b.start || b.end <= a.start) return false;
  for (let run = 0, from = a.start - b.start; run < a.count; run++, from += a.stride) {
    // The first run of b that ends after this one starts.
    const other = Math.max(Math.floor((from - b.length) / b.stride) + 1, 0);
    if (other < b.count && other * b.stride < from + a.length) return true;
  }
  return false;
}

export function overlap(A: Matrix, B: Matrix): boolean {
  return A.data.buffer === B.data.buffer && intersect(footprintOf(A), footprintOf(B));
}
