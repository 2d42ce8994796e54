/** Copies between matrices whose tiles do not line up. */

import { ZERO } from "../matrix/scalar.js";
import type { TaskSink } from "./operation.js";
import { entrywise } from "./operations/entrywise.js";
import type { Tile } from "./tile.js";
import type { Tiles } from "./tiles.js";

/** A run of indices that lies in one tile of the source and in one of the target. */
interface Overlap {
  readonly sourceTile: number;
  readonly inSource: number;
  readonly inTarget: number;
  readonly length: number;
}

/**
 * Y = X, or X with its rows and columns in reverse order, for views without structure. Tiles outside Y's band are
 * skipped.
 */
export function retile(flow: TaskSink, X: Tiles, Y: Tiles, direction?: "reversed"): void {
  const [from, to] = [X.grid.tileSize, Y.grid.tileSize];
  const copy = direction ? entrywise.copyReversed : entrywise.copy;
  const runs = (tile: number, count: number, size: number): Overlap[] =>
    direction
      ? overlaps(size - tile * to - count, count, from).map((it) => ({
          ...it,
          inTarget: count - it.inTarget - it.length,
        }))
      : overlaps(tile * to, count, from);
  Y.forEach((i, j) => {
    const target = Y.at(i, j);
    for (const down of runs(i, target.rows, Y.height)) {
      for (const across of runs(j, target.cols, Y.width)) {
        const part = (tile: Tile, side: "inSource" | "inTarget"): Tile =>
          tile.slice(down[side], down[side] + down.length, across[side], across[side] + across.length);
        const y = part(target, "inTarget");
        if (X.isZero(down.sourceTile, across.sourceTile)) flow.submit(entrywise.fill, { alpha: ZERO, Y: y });
        else flow.submit(copy, { X: part(X.at(down.sourceTile, across.sourceTile), "inSource"), Y: y });
      }
    }
  });
}

function overlaps(start: number, count: number, sourceSize: number): Overlap[] {
  const runs: Overlap[] = [];
  for (let done = 0; done < count; done += runs[runs.length - 1].length) {
    const inSource = (start + done) % sourceSize;
    const length = Math.min(sourceSize - inSource, count - done);
    runs.push({ sourceTile: Math.floor((start + done) / sourceSize), inSource, inTarget: done, length });
  }
  return runs;
}
