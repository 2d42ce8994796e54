/** Blocks in this process's memory. */

import type { Order } from "../../matrix/matrix.js";
import type { ScalarType } from "../../matrix/scalar.js";
import type { Block, Grid, Tile } from "../../tasks/tile.js";
import type { View } from "../../tile/view.js";

export class Region implements Block {
  /** Counts the tasks that have written it. */
  version = 0;
  /** The last task that writes it, and those since that read it, as the scheduler knows them. */
  writer = -1;
  readers: number[] = [];

  /** @param column Its place among the columns of blocks that this process has of its grid. */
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
