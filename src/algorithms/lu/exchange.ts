/** Row exchanges in columns of tiles. */

import type { TaskFlow } from "../../tasks/flow.js";
import { elimination } from "../../tasks/operations/elimination.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { pick } from "../blas/trees.js";

/**
 * Makes the row exchanges of one panel, or undoes them, in a column of tiles that starts at row `origin`. If the plan
 * packs pivot rows, tiles that are not in the first tile's memory stay where they are, and only their pivot rows are
 * sent.
 */
export function swapRows(
  flow: TaskFlow,
  pivots: Tile,
  origin: number,
  column: readonly Tile[],
  direction?: "backward",
): void {
  const [near, ...far] = flow.granularity.packsPivotRows ? flow.neighbours(column) : [column.map((_, i) => i)];
  const { type, rows: height, cols } = column[0];
  const buffers = far.map((group) =>
    flow.pivotRows(type, height, cols, Math.round((pivots.rows * group.length) / column.length)),
  );
  const trade = (group: readonly number[], g: number): void => {
    const positions = column.map(() => -1);
    for (const [position, i] of group.entries()) positions[i] = position;
    const tiles = pick(column, group);
    flow.submit(elimination.tradeRows, { pivots, origin, height, tiles, buffer: buffers[g], positions });
  };

  const holders = column.map(() => 0);
  for (let position = 0; position < near.length; position++) holders[near[position]] = position;
  for (let g = 0; g < far.length; g++) for (const i of far[g]) holders[i] = near.length + g;
  const isReversed = direction === "backward";
  far.forEach(trade);
  flow.submit(elimination.swapRows, { pivots, origin, isReversed, tiles: pick(column, near), buffers, holders });
  far.forEach(trade);
  flow.discard(...buffers);
}

/** Makes the row exchanges of step k, or undoes them, in a column of tiles that starts at tile row k. */
export function exchangeRows(
  flow: TaskFlow,
  pivots: Tiles,
  k: number,
  column: readonly Tile[],
  direction?: "backward",
): void {
  swapRows(flow, pivots.at(k, 0), k * flow.tileSize, column, direction);
}

/** Makes every row exchange in B, or undoes them all. */
export function permuteRows(flow: TaskFlow, pivots: Tiles, B: Tiles, direction?: "backward"): void {
  for (let j = 0; j < B.cols; j++) {
    for (let step = 0; step < pivots.rows; step++) {
      const k = direction ? pivots.rows - 1 - step : step;
      exchangeRows(flow, pivots, k, B.column(j, k), direction);
    }
  }
}
