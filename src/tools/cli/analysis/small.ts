/** Which matrices are held in memory, by every rank, even when the others are distributed or on disk. */

import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import { Matrix } from "../../../packages/ashlar/index.js";

import type { Shape } from "../../../tasks/tile.js";

export const SMALL_BYTES = 4 * 2 ** 20;

export function isSmall({ type, rows, cols }: Shape): boolean {
  return cols === 1 || rows * cols * type.bytes <= SMALL_BYTES;
}

export function gatherIfSmall(A: AnyMatrix): AnyMatrix {
  return A instanceof Matrix || !isSmall(A) ? A : A.gather();
}
