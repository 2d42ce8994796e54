/** Carries a similarity that was found in a window on the diagonal to the rest of the matrix, as products. */

import { SCHUR } from "../../kernels/tuning.js";
import type { TaskFlow } from "../../runtime/flow.js";
import type { Tile } from "../../runtime/tile.js";
import type { Tiles } from "../../runtime/tiles.js";
import { cutAtTiles, type Range, span, submit } from "./spans.js";

/** A block of up to this order is one window. */
export function directOrder({ tileSize }: TaskFlow): number {
  return Math.min(Math.max(tileSize, SCHUR.leastDirect), SCHUR.direct);
}

/** A(rows, window) = A(rows, window)·U. */
export function transformRows(flow: TaskFlow, A: Tiles, rows: Range, window: Range, U: Tile): void {
  for (const piece of cutAtTiles(A, rows)) {
    const C = span(A, piece, window);
    submit(flow, "transformRows", [U], [C], [], C.rows * C.cols * U.rows);
  }
}

/** A(window, cols) = Uᴴ·A(window, cols). */
export function transformColumns(flow: TaskFlow, A: Tiles, window: Range, cols: Range, U: Tile): void {
  for (const piece of cutAtTiles(A, cols)) {
    const C = span(A, window, piece);
    submit(flow, "transformColumns", [U], [C], [], C.rows * C.cols * U.rows);
  }
}
