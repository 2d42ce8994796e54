/**
 * Splits large panels, which as one task would be too long for the critical path. The top levels of the panel's
 * recursion become tasks: the halves are factored in turn, and every thread takes part in the products between them
 * (YarKhan et al., "Updates to Cholesky and LU").
 */

import type { TaskFlow } from "../../tasks/flow.js";
import { heightOf } from "../../tasks/operation.js";
import type { Tile } from "../../tasks/tile.js";

/** The number of columns in a panel's first half, or undefined if the panel is to be one task. */
export function halfOf(flow: TaskFlow, panel: readonly Tile[]): number | undefined {
  const { splitPanel } = flow.granularity;
  if (!splitPanel || panel.length < splitPanel.tiles) return undefined;
  const [{ rows, cols }, { products, grain }] = [panel[0], splitPanel];
  const isLong = heightOf(panel) * cols ** 2 >= products && rows >= cols && cols >= 4 * grain;
  return isLong ? Math.ceil(cols / 2 / grain) * grain : undefined;
}

/** A column of tiles without its first `skip` rows, and with only the columns from c0 up to c1. */
export function part(column: readonly Tile[], skip: number, c0: number, c1: number): Tile[] {
  const tiles = column.map((tile, i) => tile.slice(i === 0 ? Math.min(skip, tile.rows) : 0, tile.rows, c0, c1));
  return tiles[0].rows > 0 ? tiles : tiles.slice(1);
}
