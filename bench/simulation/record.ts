/** Runs a call's tasks one by one, and keeps its graph with the measured times. */

import { DirectScheduler } from "../../src/executors/direct/scheduler.js";
import type { Region } from "../../src/executors/memory/region.js";
import type { Scheduler } from "../../src/executors/memory/scheduler.js";
import { createGraphMemory, Graph, taskOffset } from "../../src/executors/threads/graph.js";
import { encode, encodedLength } from "../../src/executors/threads/records.js";
import type { Core } from "../../src/kernels/core.js";
import type { Options } from "../../src/planning/options.js";
import { INSTRUMENTS } from "../../src/planning/options.js";
import type { Task } from "../../src/tasks/task.js";

/** Times are in milliseconds. */
export interface Node {
  readonly name: string;
  /** What the calling thread did since the node before, which includes submitting this one. */
  readonly before: number;
  readonly time: number;
  readonly predecessors: readonly number[];
  readonly isUrgent: boolean;
  /** Its room in the ring. */
  readonly length: number;
  /** The calling thread waits here for all the nodes so far. */
  readonly isDrain: boolean;
}

export function recordGraph(call: (options: Options) => unknown): Node[] {
  const nodes: Node[] = [];
  const graph = new Graph(createGraphMemory(), 0, () => {});
  let last = performance.now();
  const drain = (): void => {
    const before = performance.now() - last;
    nodes.push({ name: "wait", before, time: 0, predecessors: [], isUrgent: false, length: 0, isDrain: true });
    last = performance.now();
  };
  const submit = (serial: Scheduler, task: Task<Region>): void => {
    const { operation, reads, writes, isUrgent } = task;
    const predecessors = [
      ...reads.map(({ block }) => block.writer),
      ...writes.flatMap(({ block }) => (block.readers.length > 0 ? block.readers : block.writer)),
    ].filter((position) => position >= 0);
    for (const { block } of reads) block.readers.push(nodes.length);
    for (const { block } of writes) [block.writer, block.readers] = [nodes.length, []];
    // A real submission costs this too.
    encode(task, graph.ring, taskOffset(0));
    graph.add(0, [], operation.lane, 0, 0);
    graph.take(operation.lane);
    const start = performance.now();
    serial.submit(task);
    const end = performance.now();
    const length = taskOffset(predecessors.length) + encodedLength(task);
    nodes.push({
      name: operation.name ?? "",
      before: start - last,
      time: end - start,
      predecessors,
      isUrgent,
      length,
      isDrain: false,
    });
    last = performance.now();
  };
  const createScheduler = (core: Core): Scheduler => {
    const serial = new DirectScheduler(core);
    return { submit: (task) => submit(serial, task), drain, stop: () => {} };
  };
  call({ [INSTRUMENTS]: { createScheduler } });
  drain();
  return nodes;
}
