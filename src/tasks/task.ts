/** A task: one operation on some tiles, in the flat form that executors order, route and encode. */

import type { Core } from "../kernels/core.js";
import type { Tuning } from "../kernels/tuning.js";
import type { View } from "../tile/view.js";
import type { Block, Tile } from "./tile.js";

/** A lane is a queue of ready tasks. Computing and each kind of transfer have their own, so that they overlap. */
export const LANES = { compute: 0, disk: 1, message: 2, device: 3 } as const;
export type Lane = (typeof LANES)[keyof typeof LANES];

/** What an executor needs to know of an operation. `family` makes these from their definitions. */
export interface Operation {
  /** The number that identifies the operation, which is the same on every thread. */
  readonly id: number;
  /** The name in a trace. Messages and shaders are named by the code that records them. */
  readonly name?: string;
  readonly lane: Lane;
  /** If set, `Task.work` counts multiplications. Otherwise it counts visits to entries. */
  readonly isArithmetic?: boolean;
  readonly packing?: Packing;
  run(core: Core, reads: readonly View[], writes: readonly View[], scalars: readonly number[]): void;
}

/**
 * An operation that starts by packing all that it reads can be cut in two. The executor then packs once for all the
 * consecutive tasks that read the same tiles.
 */
export interface Packing<Arguments = Task> {
  /** The entries that the packed copy needs. */
  length(task: Arguments, tuning: Tuning, tileSize: number): number;
  /** The task that writes the packed copy, and the task that does the rest by reading it. */
  pack(task: Arguments, packed: Tile): Task;
  use(task: Arguments, packed: Tile, hints: Hints): Task;
}

/**
 * Pins tasks to a rank. Tasks with the same number run on the same rank, and different numbers are spread over the
 * ranks.
 */
export interface Affinity {
  readonly number: number;
  /** The tiles that the task writes stay on that rank for the next such task, and do not return to their owners. */
  readonly keepsTiles?: boolean;
}

/** Advice to the executor. None of it changes a result. */
export interface Hints {
  /** The task is on or near the critical path, so it runs before other ready tasks. */
  readonly isUrgent: boolean;
  /** No other task multiplies by the same operands, so they are not worth a packed copy. */
  readonly isUnshared?: boolean;
  readonly affinity?: Affinity;
}

export const URGENT: Hints = { isUrgent: true };
export const NOT_URGENT: Hints = { isUrgent: false };

/** Tasks have the effect of running one by one in the order of their submission. */
export interface Task<B extends Block = Block> extends Hints {
  readonly operation: Operation;
  readonly reads: readonly Tile<B>[];
  /** The tiles that the task writes. It may read them too. */
  readonly writes: readonly Tile<B>[];
  readonly scalars: readonly number[];
  /** The task's share of the routine's progress. */
  readonly work: number;
  /** Starts a task of the message lane, which is finished when it calls `done`. */
  readonly post?: (done: () => void) => void;
}
