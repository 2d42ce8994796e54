/** The interface of an executor, which holds the matrices of one call and runs its tasks. */

import type { Band } from "../matrix/band.js";
import type { Matrix, Order } from "../matrix/matrix.js";
import type { OperationOf } from "./operation.js";
import type { Store } from "./store.js";
import type { Task } from "./task.js";
import type { Block, Grid, Shape, Tile } from "./tile.js";

/**
 * What a new matrix is for. A "temporary" ends with the call, a "result" is returned as a `Matrix`, and an "output" is
 * returned in the executor's own storage, which may be distributed or on disk.
 */
type Lifetime = "temporary" | "result" | "output";

export interface Allocation extends Shape {
  readonly order: Order;
  readonly lifetime: Lifetime;
  /** The diagonals that must be stored. By default all are. */
  readonly band?: Band;
}

export interface Workspace extends Shape {
  readonly order: Order;
  /**
   * Marks a `PivotRows` buffer of tile/swap.ts, of which only the rows in use are sent. The number is how many rows it
   * would hold if the pivots were spread evenly.
   */
  readonly expectedRows?: number;
  /** Tasks that declare this workspace as a read may still change parts of it: see `TaskFlow.sharedWorkspace`. */
  readonly isShared?: boolean;
}

/** An access mode. "write" allows reading too. */
export type Access = "read" | "write";

export interface Executor {
  /** Makes a grid of the stored entries of A, whatever its structure. A store may keep a tile size of its own. */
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
  /** The number of the rank or the device whose memory holds a block. */
  memoryOf(block: Block): number;
  submit(task: Task): void;
  /** Runs an operation now and returns true, if this executor has no use for a task of it. */
  tryAtOnce?<Arguments>(operation: OperationOf<Arguments>, given: Arguments): boolean;
  /** Waits for the tasks so far, and returns the entries of a result, or of an attached matrix in place. */
  collect(grid: Grid): Matrix | Store;
  /** Waits for the tasks so far. An executor omits this method if waiting would need messages or file transfers. */
  drain?(): void;
  /** Receives the error that the call has thrown, before the threads are stopped. */
  abandon?(thrown: unknown): void;
  /** Ends the call. No task is running. */
  close(): void;
}
