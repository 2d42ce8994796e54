/** The scheduler of a call on one thread, which needs no graph: each task runs as it is submitted. */

import type { Core } from "../../kernels/core.js";
import type { Task } from "../../tasks/task.js";
import { type Region, viewOf } from "../memory/region.js";
import type { Observers, Scheduler } from "../memory/scheduler.js";
import { now, taskSpan } from "../tracing/recording.js";

export class DirectScheduler implements Scheduler {
  private finished = 0;

  constructor(
    private readonly core: Core,
    private readonly observers: Observers = {},
  ) {}

  /** Whether the tasks are timed, or counted for reports of progress. */
  get isObserved(): boolean {
    return (this.observers.spans ?? this.observers.onWork) !== undefined;
  }

  submit({ operation, reads, writes, scalars, work }: Task<Region>): void {
    const { spans, onWork } = this.observers;
    const start = spans ? now() : 0;
    operation.run(this.core, reads.map(viewOf), writes.map(viewOf), scalars);
    spans?.push(taskSpan(operation, "thread 0", start, now()));
    this.finished += work;
    onWork?.(this.finished);
  }

  drain(): void {}

  stop(): void {}
}
