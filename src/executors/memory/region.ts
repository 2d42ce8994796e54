/** Blocks in this process's memory, and the schedulers that run tasks on them. */

import type { Core } from "../../kernels/core.js";
import type { Order } from "../../matrix/matrix.js";
import type { ScalarType } from "../../matrix/scalar.js";
import type { Task } from "../../tasks/task.js";
import type { Block, Grid, Tile } from "../../tasks/tile.js";
import type { View } from "../../tile/view.js";
import { now, recording, taskSpan } from "../tracing/recording.js";

export class Region implements Block {
  /** Counts the tasks that have written it. */
  version = 0;
  /** The last task that writes it, and those since that read it, as the scheduler knows them. */
  writer = -1;
  readers: number[] = [];

  /** @param column Its place among the columns of blocks that this process has of its grid. */
  constructor(
    public view: View,
    public grid?: Grid,
    readonly column?: number,
  ) {}

  get type(): ScalarType {
    return this.view.type;
  }

  get order(): Order {
    return this.view.isColumnMajor ? "column" : "row";
  }

  get rows(): number {
    return this.view.rows;
  }

  get cols(): number {
    return this.view.cols;
  }
}

export function viewOf(tile: Tile<Region>): View {
  return tile.within(tile.block.view);
}

export interface Scheduler {
  /** May run this task or earlier ones before it returns. */
  submit(task: Task<Region>): void;
  /** Returns when every task has run. */
  drain(): void;
  /** Drops the tasks that have not started, and returns when no thread touches the call's memory any more. */
  stop(): void;
}

/** Is told the work of the finished tasks, on the calling thread. */
export type WorkListener = (finished: number) => void;

/** Runs each task as it is submitted. */
export class SerialScheduler implements Scheduler {
  private finished = 0;
  private readonly spans = recording.current?.spans;

  constructor(
    private readonly core: Core,
    private readonly onWork?: WorkListener,
  ) {}

  submit({ operation, reads, writes, scalars, work }: Task<Region>): void {
    const start = this.spans ? now() : 0;
    operation.run(this.core, reads.map(viewOf), writes.map(viewOf), scalars);
    this.spans?.push(taskSpan(operation, "thread 0", start, now()));
    this.finished += work;
    this.onWork?.(this.finished);
  }

  drain(): void {}

  stop(): void {}
}
