/** The base class of the MPI executor and of the dry run, which only counts messages. It batches and routes tasks. */

import type { Matrix } from "../../matrix/matrix.js";
import type { Allocation, Executor, Workspace } from "../../tasks/executor.js";
import type { Store } from "../../tasks/store.js";
import type { Task } from "../../tasks/task.js";
import { BATCH_TASKS } from "../tuning.js";
import { type Distribution, type Layout, layoutFor } from "./distribution.js";
import { DistributedBlock, DistributedGrid, type RouteListener, Router } from "./router.js";

export interface DistributedStore extends Store {
  readonly layout: Layout;
}

export abstract class DistributedExecutor implements Executor {
  private readonly router: Router;
  /** The grids of which every rank gets a whole copy. */
  private readonly fetched = new Set<DistributedGrid>();
  private batched = 0;

  /** @param distribution The distribution of new matrices. */
  constructor(
    ranks: number,
    private readonly distribution: Distribution,
    listener: RouteListener,
  ) {
    this.router = new Router(ranks, listener);
  }

  /** A plain matrix must be the same on every rank, and never moves. */
  attach(A: Matrix | Store): DistributedGrid {
    if ("layout" in A) return new DistributedGrid((A as DistributedStore).layout, "owners");
    return new DistributedGrid(layoutFor(A as Matrix, this.distribution), "everyone");
  }

  allocate(allocation: Allocation): DistributedGrid {
    const grid = new DistributedGrid(layoutFor(allocation, this.distribution), "undefined");
    if (allocation.lifetime === "result") this.fetched.add(grid);
    return grid;
  }

  workspace(shape: Workspace): DistributedBlock {
    return new DistributedBlock(shape);
  }

  discard(block: DistributedBlock): void {
    block.isDiscarded = true;
  }

  memoryOf(block: DistributedBlock): number {
    return block.owner as number;
  }

  submit(task: Task<DistributedBlock>): void {
    this.router.route(task);
    if (++this.batched === BATCH_TASKS.mpi) this.endBatch();
  }

  collect(grid: DistributedGrid): Matrix | Store {
    const isFetched = this.fetched.has(grid);
    if (isFetched) this.router.broadcast(grid);
    this.endBatch();
    return this.entriesOf(grid, isFetched);
  }

  abstract close(): void;

  /** Starts the tasks and messages of the batch. */
  protected abstract dispatch(): void;

  /** Waits for the dispatched tasks and messages, and returns the entries of a grid. */
  protected abstract entriesOf(grid: DistributedGrid, isFetched: boolean): Matrix | Store;

  private endBatch(): void {
    this.router.returnAll();
    this.batched = 0;
    this.dispatch();
  }
}
