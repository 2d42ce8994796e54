/** The blocks of matrices that live in files. */

import type { Band } from "../../matrix/band.js";
import type { Order } from "../../matrix/matrix.js";
import type { Task } from "../../tasks/task.js";
import { type Block, Grid, type Shape } from "../../tasks/tile.js";
import { View } from "../../tile/view.js";
import { Region } from "../memory/region.js";
import type { Budget } from "./budget.js";
import type { FileLayout } from "./file-layout.js";

export class DiskBlock implements Block {
  readonly type: Shape["type"];
  readonly rows: number;
  readonly cols: number;
  /** The buffer that holds the block, while it is in memory. */
  slot: Region | undefined;
  /** The slot has changes that have not been written to the file. */
  isModified = false;
  /** The block is a discarded workspace, so no task submitted from now on uses it. */
  isDiscarded = false;
  /**
   * An empty region that stands for the block's place in the file, so that the scheduler orders a load after the
   * preceding store.
   */
  readonly token: Region;

  /** @param isInFile Whether the file holds the block's entries. In a new file it does not until the first store. */
  constructor(
    shape: Shape,
    readonly grid: DiskGrid,
    readonly i: number,
    readonly j: number,
    public isInFile: boolean,
  ) {
    ({ type: this.type, rows: this.rows, cols: this.cols } = shape);
    this.token = new Region(new View(shape.type, 0, 0, 0, 0, 0));
  }

  get order(): Order {
    return this.grid.order;
  }
}

export class DiskGrid extends Grid<DiskBlock> {
  readonly order: Order;
  /** For each column of blocks, the panel that it is part of. */
  private readonly panels: number[] = [];

  constructor(
    shape: Shape,
    private readonly budget: Budget,
    readonly descriptor: number,
    readonly layout: FileLayout,
    private readonly isNew: boolean,
    band?: Band,
  ) {
    super(shape, budget.tileSize, band);
    this.order = layout.order;
    for (let j = 0, panel = 0, tiles = 0; j < this.blockCols; j++) {
      const { below, above } = this.reach;
      const height = Math.min(Math.min(j + below + 1, this.blockRows) - Math.max(j - above, 0), budget.panelHeight);
      if (tiles > 0 && tiles + height > budget.panelTiles) [panel, tiles] = [panel + 1, 0];
      tiles += Math.max(height, 0);
      this.panels.push(panel);
    }
  }

  /**
   * The number of the part that a block belongs to. Parts fit in memory and are numbered from the left. Each is a
   * panel, or a range of a panel's rows if a whole column is too tall.
   */
  partOf({ i, j }: DiskBlock): number {
    const { panelHeight } = this.budget;
    return this.panels[j] * Math.ceil(this.blockRows / panelHeight) + Math.floor(i / panelHeight);
  }

  protected createBlock(i: number, j: number, shape: Shape): DiskBlock {
    return new DiskBlock(shape, this, i, j, !this.isNew);
  }
}

/** The grid of one workspace. It counts against the budget like any block, and is written to a file only if evicted. */
export class WorkspaceGrid extends DiskGrid {
  override partOf(): number {
    return -1;
  }
}

/**
 * The highest-numbered part that a task writes. A task that sums into a workspace takes the part of its first input.
 */
export function partOfTask({ reads, writes }: Task): number {
  const first = reads[0]?.block;
  if (writes[0].block.grid instanceof WorkspaceGrid && first instanceof DiskBlock) return first.grid.partOf(first);
  return writes.reduce(
    (last, { block }) => Math.max(last, block instanceof DiskBlock ? block.grid.partOf(block) : -1),
    -1,
  );
}
