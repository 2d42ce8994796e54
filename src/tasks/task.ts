/** A task, and the executors that run tasks. */

import type { Band } from "../matrix/band.js";
import type { Matrix, Order } from "../matrix/matrix.js";
import type { Operation } from "./operation.js";
import type { Store } from "./store.js";
import type { Block, Grid, Shape, Tile } from "./tile.js";

/** Tasks with the same number run in the same memory, and different numbers are spread over the memories. */
export interface Seat {
  readonly number: number;
  /** The tiles that the task writes stay there, for the next such task. */
  readonly keepsTiles: boolean;
}

/** Tasks have the effect of running one by one in the order of their submission. */
export interface Task<B extends Block = Block> {
  readonly operation: Operation;
  readonly reads: readonly Tile<B>[];
  /** These may be read too. */
  readonly writes: readonly Tile<B>[];
  readonly scalars: readonly number[];
  /** The task's share of the routine's progress. */
  readonly work: number;
  /** The task is on or near the critical path, and goes before the others that are ready. */
  readonly isUrgent: boolean;
  readonly seat?: Seat;
  /** Starts a task of the message lane, which is finished when it calls `done`. */
  readonly post?: (done: () => void) => void;
}

/** What becomes of a new matrix: nothing after the call, a `Matrix`, or a result of the executor's own kind. */
type Fate = "dropped" | "fetched" | "kept";

export interface Allocation extends Shape {
  readonly order: Order;
  readonly fate: Fate;
  /** The entries that need be stored, if not all. */
  readonly band?: Band;
}

/** A parcel is a workspace in the format of tile/swap.ts, of which only the rows in use need to move. */
export interface Workspace extends Shape {
  readonly order: Order;
  /** For a parcel: how many rows it would hold if the pivots were spread evenly. */
  readonly expectedRows?: number;
  /** Tasks that only read it may change parts of it: see `TaskFlow.sharedWorkspace`. */
  readonly isShared?: boolean;
}

/** Whoever writes may read too. */
export type Access = "read" | "write";

/** Holds the matrices of one call, and runs its tasks. */
export interface Executor {
  /** Its memories are those of different processes. */
  readonly isSpread?: boolean;
  /** See `TaskFlow.isUniform`. */
  readonly isUniform?: boolean;
  /** The stored entries of A, whatever its structure. A store may have a tile size of its own. */
  attach(A: Matrix | Store): Grid;
  /** An uninitialized matrix. */
  allocate(allocation: Allocation): Grid;
  /** An uninitialized block of any size. */
  workspace(workspace: Workspace): Block;
  /** See `TaskFlow.split`. */
  split?(block: Block, cuts: readonly number[]): Tile[];
  /** See `TaskFlow.access`. */
  access?(tile: Tile, mode: Access): Matrix;
  /** Says that no later task names this workspace. */
  discard(block: Block): void;
  /** Says that no later task names this temporary matrix. */
  release?(grid: Grid): void;
  /** Blocks with the same number lie in the same memory. */
  memoryOf(block: Block): number;
  submit(task: Task): void;
  /** Waits for the tasks so far, and returns the entries of a result, or of an attached matrix in place. */
  collect(grid: Grid): Matrix | Store;
  /** Waits for the tasks so far, if that takes no messages and no files. */
  drain?(): void;
  /** Learns that the call has thrown, before the threads are stopped. */
  abandon?(thrown: unknown): void;
  /** Ends the call. No task is running. */
  close(): void;
}
