/** Copies between a tiled matrix and one workspace that holds all of it, for steps that are a single task. */

import { ZERO } from "../../matrix/scalar.js";
import { general } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";

/**
 * Runs `change` on a contiguous, column-major copy of A with `padding` rows of zeros under it, and copies the result
 * back.
 */
export function inOnePiece(flow: TaskFlow, A: Tiles, change: (whole: Tile) => void, padding: number = 0): void {
  const whole = flow.workspace(A.type, A.height + padding, A.width);
  if (padding > 0 || A.structure !== general) flow.submit(entrywise.fill, { alpha: ZERO, Y: whole });
  forEachPlace(flow, A, whole, (tile, place) => flow.submit(entrywise.copy, { X: tile, Y: place }));
  change(whole);
  scatter(flow, whole, A);
  flow.discard(whole);
}

/** Copies a workspace to the stored part of A. */
export function scatter(flow: TaskFlow, whole: Tile, A: Tiles): void {
  forEachPlace(flow, A, whole, (tile, place) => flow.submit(entrywise.copy, { X: place, Y: tile }));
}

function forEachPlace(flow: TaskFlow, A: Tiles, whole: Tile, visit: (tile: Tile, place: Tile) => void): void {
  A.forEach((i, j) => {
    if (!A.isStored(i, j)) return;
    const [tile, top, left] = [A.at(i, j), i * flow.tileSize, j * flow.tileSize];
    visit(tile, whole.slice(top, top + tile.rows, left, left + tile.cols));
  });
}
