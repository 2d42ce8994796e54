/** What an engine is told about a call. The planning layer fills it in. */

import type { Core } from "../kernels/core.js";
import type { Executor } from "../tasks/executor.js";
import type { FlowPlan } from "../tasks/flow.js";
import type { MemoryExecutor, MemoryParts } from "./memory/executor.js";
import type { Scheduler, Transport, WorkListener } from "./memory/scheduler.js";

export interface EnginePlan extends FlowPlan {
  readonly threads: number;
  readonly onWork?: WorkListener;
  /**
   * How to reach matrices on other ranks or in files. By default every matrix of the call is in this process's memory.
   */
  readonly stores?: StorePlan;
  /** Makes this process's executor, if that is to have GPUs. */
  readonly accelerated?: (...parts: MemoryParts) => MemoryExecutor;
  /** Replaces the scheduler, for a benchmark that records the graph which a call has on any number of threads. */
  readonly createScheduler?: (core: Core) => Scheduler;
}

/** How a call reaches matrices that are on other ranks or in files. */
export interface StorePlan {
  /** Replaces the usual number of packed copies. */
  readonly packedCopies?: number;
  /** Asks for a thread that only reads and writes files. */
  readonly hasIoThread?: boolean;
  readonly transport?: Transport;
  /** An executor that brings blocks to `local` and has it run the tasks. */
  createExecutor(local: MemoryExecutor): Executor;
}
