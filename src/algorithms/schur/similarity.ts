/** Carries a similarity that was found in a window on the diagonal to the rest of the matrix, as products. */

import type { Band } from "../../matrix/band.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { schur } from "../../tasks/operations/schur.js";
import type { Range } from "../../tasks/span.js";
import { cutAtTiles, span } from "../../tasks/span.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { SCHUR } from "../tuning.js";

/** The largest order of a block that is finished directly, in one window. */
export function directOrder({ tileSize }: TaskFlow): number {
  return Math.min(Math.max(tileSize, SCHUR.leastDirect), SCHUR.direct);
}

/** A unitary U that acts on the rows and columns of a window. It is zero outside its band. */
export interface Similarity {
  readonly window: Range;
  readonly U: Tile;
  readonly band: Band;
}

/** A(rows, window) = A(rows, window)·U. */
export function transformRows(flow: TaskFlow, A: Tiles, rows: Range, { window, U, band }: Similarity): void {
  for (const piece of cutAtTiles(A, rows)) flow.submit(schur.transformRows, { U, band, C: span(A, piece, window) });
}

/** A(window, cols) = Uᴴ·A(window, cols). */
export function transformColumns(flow: TaskFlow, A: Tiles, cols: Range, { window, U, band }: Similarity): void {
  for (const piece of cutAtTiles(A, cols)) flow.submit(schur.transformColumns, { U, band, C: span(A, window, piece) });
}
