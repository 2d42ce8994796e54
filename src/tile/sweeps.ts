/**
 * Applies QR sweeps to the columns of a real matrix as a wave: in step t, sweep number i rotates the columns t − i
 * and t − i + 1. A range of steps then needs only a window of columns, however long the sweeps are.
 */

import type { Core } from "../kernels/core.js";
import { sweepsKernel } from "../kernels/library/sweeps.js";
import { FUSED_SWEEPS } from "../kernels/tuning.js";
import { float64, ZERO } from "../matrix/scalar.js";
import { copy, fill } from "./elementwise.js";
import { check, scratch, type View } from "./view.js";

/** The columns (x, y) at k and k + 1 become (c·x + s·y, c·y − s·x), for each k from `first` on. */
export interface Sweep {
  readonly first: number;
  /** The cosine and the sine of each rotation, interleaved. */
  readonly rotations: number[];
}

/**
 * The rotations of one group of fused sweeps in the steps from `from` up to `to`, in the order of their use. The
 * identity stands in wherever a sweep has none.
 */
export function rotationsOfGroup(sweeps: readonly Sweep[], group: number, from: number, to: number): number[] {
  const numbers = new Array<number>(2 * FUSED_SWEEPS * (to - from));
  for (let i = group * FUSED_SWEEPS; i < (group + 1) * FUSED_SWEEPS; i++) {
    const { first, rotations } = sweeps[i] ?? { first: 0, rotations: [] };
    for (let k = from - i - first, at = 2 * (i % FUSED_SWEEPS); at < numbers.length; k++, at += 2 * FUSED_SWEEPS) {
      const isInSweep = k >= 0 && 2 * k < rotations.length;
      numbers[at] = isInSweep ? rotations[2 * k] : 1;
      numbers[at + 1] = isInSweep ? rotations[2 * k + 1] : 0;
    }
  }
  return numbers;
}

/**
 * Applies `rotations`, which has a column for each group. The window has one column for each sweep and then one for
 * each step. The tiles lie side by side in it from column `offset` on, and hold every column that changes.
 */
export function applySweeps(core: Core, rotations: View, offset: number, tiles: readonly View[]): void {
  const [steps, groups] = [rotations.rows / (2 * FUSED_SWEEPS), rotations.cols];
  const { type, rows } = tiles[0];
  check(!type.isComplex && rotations.type === float64 && rotations.hasContiguousColumns && Number.isInteger(steps));
  const mark = core.scratch.mark();
  // A copy of a strip is contiguous whatever the layout of the tiles, and has zeros where they end.
  const height = (core.tuning.sweepVectors * core.tuning.vectorBytes) / type.bytes;
  const strip = scratch(core, type, height, steps + groups * FUSED_SWEEPS);
  fill(core, ZERO, strip);
  for (let top = 0; top < rows; top += height) {
    const bottom = Math.min(top + height, rows);
    let left = offset;
    const pairs = tiles.map((tile) => {
      left += tile.cols;
      return [tile.slice(top, bottom), strip.slice(0, bottom - top, left - tile.cols, left)];
    });
    for (const [part, place] of pairs) copy(core, part, place);
    for (let g = 0; g < groups; g++) {
      const { address, colStride } = strip.columns(
        (groups - 1 - g) * FUSED_SWEEPS,
        (groups - g) * FUSED_SWEEPS + steps,
      );
      core.run(sweepsKernel, type, steps, address, colStride, rotations.columns(g, g + 1).address);
    }
    for (const [part, place] of pairs) copy(core, place, part);
  }
  core.scratch.release(mark);
}
