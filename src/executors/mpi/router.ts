/**
 * Decides on which rank each task runs and which blocks are sent (Kurzak et al., "Designing SLATE", §2.3–2.4). Every
 * rank walks the same tasks and so reaches the same decisions without communicating.
 *
 * A block is shared by the ranks that hold its current entries, and a write invalidates all but the writer's copy.
 */

import { contains, covers, FULL } from "../../matrix/band.js";
import type { Order } from "../../matrix/matrix.js";
import type { Workspace } from "../../tasks/executor.js";
import type { Task } from "../../tasks/task.js";
import { type Block, Grid, type Shape } from "../../tasks/tile.js";
import { bandOfLayout, type Layout } from "./distribution.js";

/** Where the entries of a new grid are: nowhere yet, with their owners, or with every rank. */
export type Origin = "undefined" | "owners" | "everyone";

export class DistributedBlock implements Block {
  readonly type: Shape["type"];
  readonly rows: number;
  readonly cols: number;
  readonly order: Order;
  readonly expectedRows: number | undefined;
  /** The ranks that hold the current entries, in the order in which they received them. */
  holders: number[] = [];
  /** Every rank has the block, and no task writes it. */
  isUniversal = false;
  isDiscarded = false;

  /** @param owner The owning rank. A workspace has none, and stays wherever it was last written. */
  constructor(
    shape: Workspace,
    readonly owner?: number,
    readonly grid?: DistributedGrid,
    readonly i: number = 0,
    readonly j: number = 0,
  ) {
    ({ type: this.type, rows: this.rows, cols: this.cols, order: this.order, expectedRows: this.expectedRows } = shape);
  }
}

export class DistributedGrid extends Grid<DistributedBlock> {
  /**
   * The blocks are so much smaller than whole tiles that it is cheaper to send them to the tiles than the tiles to
   * them.
   */
  readonly isThin: boolean;

  constructor(
    readonly layout: Layout,
    private readonly origin: Origin,
  ) {
    super(layout, layout.distribution.tileSize, bandOfLayout(layout));
    this.isThin = 2 * Math.min(this.rows, this.cols) <= this.tileSize;
  }

  override get isWritable(): boolean {
    return this.origin === "owners" && covers(this.reach, FULL);
  }

  protected createBlock(i: number, j: number, shape: Shape): DistributedBlock {
    const { distribution, order } = this.layout;
    const owner = distribution.owner(i, j);
    const block = new DistributedBlock({ ...shape, order }, owner, this, i, j);
    block.isUniversal = this.origin === "everyone" || !contains(this.reach, i, j);
    if (this.origin === "owners") block.holders = [owner];
    return block;
  }
}

/** Receives every routing decision, for all ranks, in an order that they all agree on. */
export interface RouteListener {
  run(task: Task<DistributedBlock>, rank: number): void;
  move(block: DistributedBlock, from: number, to: number): void;
}

export class Router {
  /** The blocks that are, or may be, held by other ranks than their owners. */
  private readonly shared = new Set<DistributedBlock>();

  constructor(
    private readonly ranks: number,
    private readonly listener: RouteListener,
  ) {}

  route(task: Task<DistributedBlock>): void {
    const rank = task.affinity ? task.affinity.number % this.ranks : rankFor(task);
    for (const { block } of task.reads) this.bring(block, rank);
    for (const { block } of task.writes) this.bring(block, rank);
    this.listener.run(task, rank);
    for (const { block } of task.writes) {
      block.holders = [rank];
      if (rank === block.owner) continue;
      this.shared.add(block);
      // A written tile goes back to its owner, so that each owner broadcasts its own part of a panel and no rank sends
      // all of it.
      if (block.grid && !block.grid.isThin && !task.affinity?.keepsTiles) this.returnToOwner(block);
    }
  }

  /** Gives every rank every block of a grid. */
  broadcast(grid: DistributedGrid): void {
    for (let i = 0; i < grid.blockRows; i++) {
      for (let j = Math.max(i - grid.reach.below, 0); j < grid.blockCols && contains(grid.reach, i, j); j++) {
        const block = grid.block(i, j);
        const holders = new Set(block.holders);
        for (let rank = 0; rank < this.ranks && holders.size > 0; rank++)
          if (!holders.has(rank)) this.extend(block, rank);
      }
    }
  }

  /**
   * Ends a batch: every block returns to its owner, and other copies are forgotten. A workspace in use stays as it is.
   */
  returnAll(): void {
    for (const block of this.shared) this.returnToOwner(block);
    this.shared.clear();
  }

  private returnToOwner(block: DistributedBlock): void {
    if (block.owner === undefined) return;
    this.bring(block, block.owner);
    block.holders = [block.owner];
  }

  private bring(block: DistributedBlock, rank: number): void {
    if (!block.isUniversal && block.holders.length > 0 && !block.holders.includes(rank)) this.extend(block, rank);
  }

  /** Each holder passes the block on to two more, so a multicast grows as a binary tree. */
  private extend(block: DistributedBlock, rank: number): void {
    this.listener.move(block, block.holders[(block.holders.length - 1) >> 1], rank);
    block.holders.push(rank);
    this.shared.add(block);
  }
}

const entries = ({ rows, cols }: Shape): number => rows * cols;
const whereIs = (block: DistributedBlock): number => block.owner ?? block.holders[0] ?? 0;

/**
 * The rank that runs a task, which is normally the owner of the first written tile. A few right-hand sides are sent to
 * the owner of the matrix tile instead, as in SLATE's trsmA and gemmA. Here the running sum moves from rank to rank, so
 * the order of its terms does not change.
 */
function rankFor({ reads, writes }: Task<DistributedBlock>): number {
  const { block } = writes[0].block.owner === undefined && reads.length > 0 ? reads[0] : writes[0];
  if (!block.grid?.isThin) return whereIs(block);
  let [rank, largest] = [whereIs(block), writes.reduce((sum, tile) => sum + entries(tile), 0)];
  for (const tile of reads) {
    if (!tile.block.isUniversal && entries(tile) > largest) [rank, largest] = [whereIs(tile.block), entries(tile)];
  }
  return rank;
}
