/**
 * A large panel is too long a task for the critical path. Its recursion then starts among the tasks: the halves are
 * factored in turn, and every thread takes part in the products between them (YarKhan et al., "Updates to Cholesky and LU").
 */

import { SPLIT_PANEL } from "../../planning/tuning.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tile } from "../../tasks/tile.js";

/** The columns of the first half, unless the panel is to be one task. */
export function halfOf(flow: TaskFlow, panel: readonly Tile[]): number | undefined {
  const [{ rows, cols }] = panel;
  const height = panel.reduce((sum, tile) => sum + tile.rows, 0);
  const { products, tiles, grain } = SPLIT_PANEL;
  const isLong = height * cols ** 2 >= products && panel.length >= tiles && rows >= cols && cols >= 4 * grain;
  return flow.isUniform && isLong ? Math.ceil(cols / 2 / grain) * grain : undefined;
}

/** The rows of a column of tiles from the `skip`-th on, cut to some columns. */
export function part(column: readonly Tile[], skip: number, c0: number, c1: number): Tile[] {
  const tiles = column.map((tile, i) => tile.slice(i === 0 ? Math.min(skip, tile.rows) : 0, tile.rows, c0, c1));
  return tiles[0].rows > 0 ? tiles : tiles.slice(1);
}
