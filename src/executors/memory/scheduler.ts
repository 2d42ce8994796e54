/** The scheduler: what runs tasks on regions of this process's memory, on one thread or on many. */

import type { Task } from "../../tasks/task.js";
import type { Span } from "../tracing/recording.js";
import type { Region } from "./region.js";

export interface Scheduler {
  /** May run this task or earlier ones before it returns. */
  submit(task: Task<Region>): void;
  /** Returns when every task has run. */
  drain(): void;
  /** Drops the tasks that have not started, and returns when no thread touches the call's memory any more. */
  stop(): void;
}

/** A callback that gets the total work of the finished tasks, on the calling thread. */
export type WorkListener = (finished: number) => void;

/** The hooks through which a call's progress and trace are observed. */
export interface Observers {
  readonly onWork?: WorkListener;
  /** The list to which each task's timing is added, if the call is traced. */
  readonly spans?: Span[];
}

/** The messages of a call, which make progress only while the calling thread polls for them. */
export interface Transport {
  /** Moves messages along, and says whether any has arrived or left. */
  poll(): boolean;
  /** Offers the core to whoever else wants it, and returns at once if nobody does. */
  yieldCore(): void;
}
