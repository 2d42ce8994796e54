/** Blocks in this process's memory. */

import type { Order } from "../../matrix/matrix.js";
import type { ScalarType } from "../../matrix/scalar.js";
import type { Block, Grid, Tile } from "../../tasks/tile.js";
import type { View } from "../../tile/view.js";

export class Region implements Block {
  /** The number of submitted tasks that write the region, by which a packed copy is known to be stale. */
  version = 0;
  /** The scheduler's positions of the last task that writes the region, and of the tasks that have read it since. */
  writer = -1;
  readers: number[] = [];

  /** @param column The index of the block's column among the columns of its grid that this process holds. */
  constructor(
    public view: View,
    public grid?: Grid,
    readonly column?: number,
  ) {}

  get type(): ScalarType {
    return this.view.type;
  }

  get order(): Order {
    return this.view.isColumnMajor ? "column" : "row";
  }

  get rows(): number {
    return this.view.rows;
  }

  get cols(): number {
    return this.view.cols;
  }
}

export function viewOf(tile: Tile<Region>): View {
  return tile.within(tile.block.view);
}
