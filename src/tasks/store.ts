/** Matrices whose entries are not in one process's memory, as the runtime sees them. */

import type { MemoryExecutor } from "../executors/memory/executor.js";
import type { Band } from "../matrix/band.js";
import type { Matrix, Order } from "../matrix/matrix.js";
import type { Structure } from "../matrix/structure.js";
import type { Job } from "../planning/job.js";
import type { TileLimits } from "../planning/tuning.js";
import type { Executor } from "./task.js";
import type { Shape } from "./tile.js";

/** The entries, which views share. */
export interface Store extends Shape {
  readonly site: "mpi" | "disk";
  readonly layout: { readonly order: Order };
  /** The entries outside it are zero, and take no space. */
  readonly band: Band;
  /** No routine may write its entries, because a file of the user's or a factorization depends on them. */
  isFrozen?: boolean;
  /** Plans a call on this store and perhaps others of its site. Results follow this one's layout. */
  venue(request: Request): Venue;
  /** Gives back now what the garbage collector would be slow to. */
  close?(): void;
}

export interface StoreView {
  readonly store: Store;
  readonly structure: Structure;
  readonly transposed: boolean;
  readonly conjugated: boolean;
}

export interface Request {
  readonly job: Job;
  readonly stores: readonly Store[];
  /** The call sees the first store transposed. */
  readonly isTransposed: boolean;
  /** The operands that are in memory. */
  readonly plain: readonly Matrix[];
  readonly limits: TileLimits;
  /** The caller's choice, if any. */
  readonly tileSize: number | undefined;
  readonly lookahead: number;
  /** Tells this call from any other that would submit different tasks. */
  readonly signature: string;
}

export interface Messenger {
  /** Moves messages along, and says whether any has arrived or left. */
  poll(): boolean;
  /** Offers the core to whoever else wants it, and returns at once if nobody does. */
  yieldCore(): void;
}

/** Where a call runs. */
export interface Venue {
  readonly tileSize: number;
  /** Replaces the usual number of packed copies. */
  readonly packedCopies?: number;
  /** Asks for a thread that only reads and writes files. */
  readonly hasPorter?: boolean;
  readonly messenger?: Messenger;
  /** An executor that brings blocks to `local` and has it run the tasks. */
  createExecutor(local: MemoryExecutor): Executor;
}
