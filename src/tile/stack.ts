/** A panel of tiles as one column-major view, which suits work that runs down its columns. */

import type { Core } from "../kernels/core.js";
import { copy } from "./elementwise.js";
import type { View } from "./view.js";

/** Copies tiles, one under the other, to the corner of `workspace`. */
export function stack(core: Core, tiles: readonly View[], workspace: View): View {
  const { cols } = tiles[0];
  let top = 0;
  for (const tile of tiles) {
    copy(core, tile, workspace.slice(top, top + tile.rows, 0, cols));
    top += tile.rows;
  }
  return workspace.slice(0, top, 0, cols);
}

export function unstack(core: Core, panel: View, tiles: readonly View[]): void {
  let top = 0;
  for (const tile of tiles) {
    copy(core, panel.slice(top, top + tile.rows), tile);
    top += tile.rows;
  }
}
