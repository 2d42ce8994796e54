/**
 * Replays a graph by the scheduler's own rules: the caller submits within the window of the ring and works only while
 * it must wait, and urgent tasks go first. Memory bandwidth and shared caches are not modelled.
 */

import { Heap } from "../../src/executors/policies/heap.js";
import { RING_LENGTH } from "../../src/executors/threads/graph.js";
import type { Node } from "./record.js";

/** Taking a task and releasing its successors, with the lock's cache line coming from another core. */
const HANDOVER_MS = 0.002;

export interface Replay {
  /** In milliseconds. */
  readonly time: number;
  /** For each operation, or "caller", the workers' idle time while it ran, divided among those that did. */
  readonly idleDuring: ReadonlyMap<string, number>;
}

export function replay(nodes: readonly Node[], workers: number): Replay {
  const heapOf = (ranks: Float64Array): Heap => new Heap(new Int32Array(ranks.length + 2), ranks, 0);
  const ready = heapOf(Float64Array.from(nodes, ({ isUrgent }, i) => (isUrgent ? i - nodes.length : i)));
  // Worker 0 is the caller. While it prepares a node, it is `running` −1.
  const [ends, running] = [new Float64Array(workers), new Map<number, number>()];
  const events = heapOf(ends);
  const idle = Array.from({ length: workers - 1 }, (_, i) => i + 1);
  const [unmet, isDone] = [new Int32Array(nodes.length), new Uint8Array(nodes.length)];
  const successors = nodes.map((): number[] => []);
  const idleDuring = new Map<string, number>();
  let [now, next, oldest, used, isPrepared] = [0, 0, 0, 0, false];

  const occupy = (worker: number, node: number, time: number): void => {
    running.set(worker, node);
    ends[worker] = now + time;
    events.push(worker);
  };
  const start = (worker: number): void => {
    const node = ready.pop();
    occupy(worker, node, nodes[node].time + HANDOVER_MS);
  };
  const advanceCaller = (): void => {
    for (; oldest < next && isDone[oldest]; oldest++) used -= nodes[oldest].length;
    const node = nodes[next];
    if (isPrepared && (node.isDrain ? oldest === next : used + node.length <= RING_LENGTH)) {
      for (const p of node.predecessors) if (!isDone[p]) unmet[next] += Math.sign(successors[p].push(next));
      if (node.isDrain) isDone[next] = 1;
      else if (unmet[next] === 0) ready.push(next);
      [used, next, isPrepared] = [used + node.length, next + 1, false];
    }
    if (!isPrepared && next < nodes.length) occupy(0, -1, nodes[next].before);
    else if (!ready.isEmpty) start(0);
  };

  for (advanceCaller(); !events.isEmpty; ) {
    const worker = events.pop();
    const share = ((ends[worker] - now) * (workers - running.size)) / running.size;
    for (const node of running.values()) {
      const name = node < 0 ? "caller" : nodes[node].name;
      idleDuring.set(name, (idleDuring.get(name) ?? 0) + share);
    }
    const node = running.get(worker) as number;
    now = ends[worker];
    running.delete(worker);
    if (node < 0) isPrepared = true;
    else isDone[node] = 1;
    for (const successor of successors[node] ?? []) if (--unmet[successor] === 0) ready.push(successor);
    if (worker > 0) idle.push(worker);
    while (idle.length > 0 && !ready.isEmpty) start(idle.pop() as number);
    if (!running.has(0)) advanceCaller();
    while (idle.length > 0 && !ready.isEmpty) start(idle.pop() as number);
  }
  return { time: now, idleDuring };
}
