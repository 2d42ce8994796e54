/** What running a call on many ranks has in common with only counting its messages. */

import type { Matrix } from "../../matrix/matrix.js";
import type { Allocation, Executor, Workspace } from "../../tasks/executor.js";
import type { Store } from "../../tasks/store.js";
import type { Task } from "../../tasks/task.js";
import { type Distribution, type Layout, layoutFor } from "./distribution.js";
import { type Itinerary, Router, SpreadBlock, SpreadGrid } from "./router.js";

/** Tasks in a batch, over all ranks. A rank must know a batch whole to know the last use of each copy. */
const BATCH_TASKS = 2 ** 17;

export interface SpreadStore extends Store {
  readonly layout: Layout;
}

export abstract class SpreadExecutor implements Executor {
  private readonly router: Router;
  /** The grids of which every rank gets a whole copy. */
  private readonly fetched = new Set<SpreadGrid>();
  private batched = 0;

  /** @param distribution That of new matrices. */
  constructor(
    ranks: number,
    private readonly distribution: Distribution,
    itinerary: Itinerary,
  ) {
    this.router = new Router(ranks, itinerary);
  }

  /** A plain matrix must be the same on every rank, and never moves. */
  attach(A: Matrix | Store): SpreadGrid {
    if ("layout" in A) return new SpreadGrid((A as SpreadStore).layout, "owners");
    return new SpreadGrid(layoutFor(A as Matrix, this.distribution), "everyone");
  }

  allocate(allocation: Allocation): SpreadGrid {
    const grid = new SpreadGrid(layoutFor(allocation, this.distribution), "undefined");
    if (allocation.fate === "fetched") this.fetched.add(grid);
    return grid;
  }

  workspace(shape: Workspace): SpreadBlock {
    return new SpreadBlock(shape);
  }

  discard(block: SpreadBlock): void {
    block.isDiscarded = true;
  }

  memoryOf(block: SpreadBlock): number {
    return block.home as number;
  }

  submit(task: Task<SpreadBlock>): void {
    this.router.route(task);
    if (++this.batched === BATCH_TASKS) this.endBatch();
  }

  collect(grid: SpreadGrid): Matrix | Store {
    const isFetched = this.fetched.has(grid);
    if (isFetched) this.router.broadcast(grid);
    this.endBatch();
    return this.entriesOf(grid, isFetched);
  }

  abstract close(): void;

  /** Starts the tasks and messages of the batch. */
  protected abstract dispatch(): void;

  /** Waits for them. */
  protected abstract entriesOf(grid: SpreadGrid, isFetched: boolean): Matrix | Store;

  private endBatch(): void {
    this.router.settle();
    this.batched = 0;
    this.dispatch();
  }
}
