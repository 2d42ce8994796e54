/** Whether views share memory. Blocks that lie side by side in one matrix do not, though their rows interleave. */

import type { Matrix } from "./matrix.js";

/**
 * Ranges of bytes in one buffer. If no two overlap, each start keeps its end when the two lists are sorted separately.
 */
interface Runs {
  readonly starts: number[];
  readonly ends: number[];
}

/** Whether any output shares memory with another output or with an input. */
export function overlap(outputs: readonly Matrix[], inputs: readonly Matrix[]): boolean {
  if (outputs.length === 1 && inputs.every(({ data }) => data.buffer !== outputs[0].data.buffer)) return false;
  const written = new Map<ArrayBufferLike, Runs>();
  for (const C of outputs) {
    const runs = written.get(C.data.buffer) ?? { starts: [], ends: [] };
    written.set(C.data.buffer, runs);
    forEachRun(C, (start, end) => {
      runs.starts.push(start);
      runs.ends.push(end);
    });
  }
  for (const { starts, ends } of written.values()) {
    starts.sort(ascending);
    ends.sort(ascending);
    if (starts.some((start, i) => i > 0 && start < ends[i - 1])) return true;
  }
  let isShared = false;
  for (const A of inputs) {
    const runs = written.get(A.data.buffer);
    if (runs) {
      forEachRun(A, (start, end) => {
        isShared ||= meets(runs, start, end);
      });
    }
  }
  return isShared;
}

const ascending = (a: number, b: number): number => a - b;

/**
 * Visits the contiguous ranges of bytes that A occupies. A triangle counts as its whole rectangle, and a band as all
 * that lies between its first and its last entry.
 */
function forEachRun(A: Matrix, visit: (start: number, end: number) => void): void {
  const { type, data, offset, rows, cols, rowStride, colStride, band } = A.order === "row" ? A : A.T;
  if (rows * cols === 0) return;
  const { precision, parts, bytes } = type;
  const start = data.byteOffset + offset * precision;
  // A vector's entries may be any distance apart.
  const [count, step, entries] = cols > 1 && colStride !== parts ? [cols, colStride, 1] : [rows, rowStride, cols];
  if (band || step === entries * parts) {
    visit(start, start + ((rows - 1) * rowStride + (cols - 1) * colStride) * precision + bytes);
    return;
  }
  for (let run = 0, from = start; run < count; run++, from += step * precision) visit(from, from + entries * bytes);
}

function meets({ starts, ends }: Runs, start: number, end: number): boolean {
  // Bisects for the first run that ends after `start`.
  let [low, high] = [0, ends.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ends[middle] > start) high = middle;
    else low = middle + 1;
  }
  return low < starts.length && starts[low] < end;
}
