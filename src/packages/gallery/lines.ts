/**
 * Fills blocks of a matrix that is known by its product with a vector, one line at a time. A line is a whole row or
 * column.
 */

import { allocateStorage } from "../../matrix/storage.js";
import type { Block, BlockFiller, Sweep } from "../ashlar/arguments/generate.js";

/** A vector as its real parts and, if it is complex, its imaginary parts. */
export type Line = readonly Float64Array[];

/** Multiplies the start of a line by a square matrix, in place. */
export type Factor = (x: Line) => void;

export function zeros(length: number): Float64Array {
  return allocateStorage(8, length) as Float64Array;
}

export function zeroLine(length: number, parts: number): Line {
  return Array.from({ length: parts }, () => zeros(length));
}

/** The diagonal matrix of `d`, which may be complex only if the lines are. */
export function diagonal([re, im]: Line): Factor {
  if (im === undefined) {
    return (x) => {
      for (const part of x) for (let k = 0; k < re.length; k++) part[k] *= re[k];
    };
  }
  return ([x, y]) => {
    for (let k = 0; k < re.length; k++) {
      const real = re[k] * x[k] - im[k] * y[k];
      y[k] = re[k] * y[k] + im[k] * x[k];
      x[k] = real;
    }
  };
}

/**
 * Fills blocks of the product of the factors. Row or column i is the result of applying them, in turn, to the ith unit
 * vector.
 *
 * A Hermitian matrix is filled by hooks: line i gives row i as far as the diagonal, and its mirror image gives the
 * column. Computing both would round their common entries differently.
 *
 * @param line Workspace for one line. Each line is computed once for all the blocks of a call.
 */
export function fromProduct(factors: readonly Factor[], line: Line, sweep: Sweep): BlockFiller {
  const isHook = sweep === "hook";
  return (blocks) => {
    for (const [first, targets] of byFirstLine(blocks, sweep)) {
      for (let i = first; i < targets[0].top + targets[0].matrix.rows; i++) {
        for (const part of line) part.fill(0);
        line[0][i] = 1;
        for (const factor of factors) factor(line);
        if (isHook && line.length === 2) line[1][i] = 0;
        for (const target of targets) copyLine(target, i, line, isHook ? i + 1 : Infinity);
      }
    }
    return true;
  };
}

/**
 * Groups the blocks by their first line, transposed where needed so that lines are rows. Blocks that start with the
 * same line also end with the same line.
 */
function byFirstLine(blocks: readonly Block[], sweep: Sweep): Map<number, Block[]> {
  const groups = new Map<number, Block[]>();
  for (const block of blocks) {
    const turned = { matrix: sweep === "hook" ? block.matrix.H : block.matrix.T, top: block.left, left: block.top };
    for (const view of { row: [block], column: [turned], hook: [block, turned] }[sweep]) {
      const first = sweep === "hook" ? Math.max(view.top, view.left) : view.top;
      if (first >= view.top + view.matrix.rows) continue;
      if (!groups.has(first)) groups.set(first, []);
      groups.get(first)?.push(view);
    }
  }
  return groups;
}

/** Writes the entries of line i that lie in the block and before `end`. */
function copyLine({ matrix, top, left }: Block, i: number, line: Line, end: number): void {
  const { data, colStride } = matrix;
  const count = Math.min(matrix.cols, end - left);
  line.forEach((part, p) => {
    const start = matrix.offset + (i - top) * matrix.rowStride + p;
    const sign = p === 1 && matrix.conjugated ? -1 : 1;
    // Adding 0 turns −0 into +0, so that an entry equals the conjugate of its mirror image to the bit.
    for (let j = 0; j < count; j++) data[start + j * colStride] = sign * part[left + j] + 0;
  });
}
