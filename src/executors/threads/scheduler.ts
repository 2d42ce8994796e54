/**
 * Infers dependencies from the regions that tasks read and write, and feeds a bounded window of them to the pool.
 * The calling thread runs tasks whenever it would otherwise wait.
 */

import type { Core } from "../../kernels/core.js";
import type { Task } from "../../tasks/task.js";
import { LANES } from "../../tasks/task.js";
import { DirectScheduler } from "../direct/scheduler.js";
import type { Region } from "../memory/region.js";
import type { Observers, Scheduler, Transport } from "../memory/scheduler.js";
import type { StorePlan } from "../plan.js";
import { POLL_NAP_MS, POLLS_BEFORE_NAP } from "../tuning.js";
import { type Graph, RING_LENGTH, taskOffset } from "./graph.js";
import type { Pool } from "./pool.js";
import { encode, encodedLength } from "./records.js";

/**
 * Subtracting this makes an urgent task's rank negative, so it runs before all others. Within each class, the earlier
 * task goes first.
 */
const URGENCY = 2 ** 52;

/** A task is identified by its position, which only grows. Its node is at that position modulo the ring's length. */
export class ThreadScheduler implements Scheduler {
  private readonly graph: Graph;
  /** The positions of the tasks that are not known to have finished, from `oldest` on. */
  private window: number[] = [];
  private oldest = 0;
  private nextPosition = 0;

  /** The `post` functions of the message tasks that are not ready yet, by node. */
  private readonly posts = new Map<number, Task["post"]>();

  constructor(
    private readonly core: Core,
    readonly pool: Pool,
    private readonly threads: number,
    readonly observers: Observers = {},
    private readonly stores?: Pick<StorePlan, "hasIoThread" | "transport">,
  ) {
    this.graph = pool.graph;
    this.start();
  }

  /** Whether the scheduler has no task, so that another call may use the pool between a `stop` and a `start`. */
  get isIdle(): boolean {
    return this.window.length === 0 && !this.stores && !this.pool.external;
  }

  start(): void {
    this.pool.start(this.threads, this.stores?.hasIoThread, this.observers.spans !== undefined);
  }

  submit(task: Task<Region>): void {
    const length = taskOffset(this.predecessors(task).length) + encodedLength(task);
    if (length > RING_LENGTH / 2) {
      this.drain();
      new DirectScheduler(this.core, { spans: this.observers.spans }).submit(task);
      return;
    }
    const position = this.makeRoom(length);
    const node = position % RING_LENGTH;
    // Making room may have retired some predecessors, whose nodes are about to be overwritten.
    const predecessors = this.predecessors(task);
    encode(task, this.graph.ring, node + taskOffset(predecessors.length));
    if (task.post) this.posts.set(node, task.post);
    this.graph.add(node, predecessors, task.operation.lane, task.isUrgent ? position - URGENCY : position, task.work);
    this.window.push(position);

    for (const { block } of task.reads) block.readers.push(position);
    for (const { block } of task.writes) {
      block.writer = position;
      if (block.readers.length > 0) block.readers = [];
    }
  }

  drain(): void {
    this.retireBefore(this.nextPosition);
    // Starting the ring again keeps short calls in its first few pages.
    this.nextPosition = roundUpToRing(this.nextPosition);
  }

  /** Runs tasks until the last write of one of the regions has finished, and returns that region's index. */
  awaitAny(regions: readonly Region[]): number {
    const horizon = this.window[this.oldest] ?? Infinity;
    const isWritten = ({ writer }: Region): boolean => writer < horizon || this.graph.isFinished(writer % RING_LENGTH);
    this.workUntil(() => regions.some(isWritten));
    return regions.findIndex(isWritten);
  }

  stop(): void {
    this.pool.stop();
  }

  /** The nodes in the window that write what the task touches, or read what it writes. */
  private predecessors({ reads, writes }: Task<Region>): number[] {
    const horizon = this.window[this.oldest] ?? Infinity;
    const nodes: number[] = [];
    const follow = (position: number): void => {
      if (position >= horizon) nodes.push(position % RING_LENGTH);
    };
    for (const { block } of reads) follow(block.writer);
    for (const { block } of writes) {
      if (block.readers.length === 0) follow(block.writer);
      else block.readers.forEach(follow);
    }
    return nodes;
  }

  /** The position of a new node, which does not wrap around the ring. */
  private makeRoom(length: number): number {
    const fits = (this.nextPosition % RING_LENGTH) + length <= RING_LENGTH;
    const position = fits ? this.nextPosition : roundUpToRing(this.nextPosition);
    this.nextPosition = position + length;
    this.retireBefore(this.nextPosition - RING_LENGTH);
    return position;
  }

  private retireBefore(position: number): void {
    while (this.oldest < this.window.length && this.window[this.oldest] < position) {
      const node = this.window[this.oldest] % RING_LENGTH;
      this.workUntil(() => this.graph.isFinished(node));
      const { spans } = this.observers;
      const span = spans && this.graph.spanOf(node);
      if (span) spans.push(span);
      this.oldest++;
    }
    if (2 * this.oldest > this.window.length) {
      this.window = this.window.slice(this.oldest);
      this.oldest = 0;
    }
  }

  private workUntil(isDone: () => boolean): void {
    const { graph, pool, core } = this;
    const transport = this.stores?.transport;
    let idleTurns = 0;
    for (let seen = graph.events; !isDone(); seen = graph.events) {
      pool.checkFailure();
      const hasMoved = transport !== undefined && this.exchangeMessages(transport);
      if (graph.runNext(core, LANES.compute) || graph.runNext(core, LANES.disk) || hasMoved) idleTurns = 0;
      else if (!transport) pool.awaitEvent(seen);
      else if (++idleTurns > POLLS_BEFORE_NAP) pool.awaitEvent(seen, POLL_NAP_MS);
      else transport.yieldCore();
      this.observers.onWork?.(graph.finishedWork);
    }
  }

  /** Posts every message that is ready, and finishes those that have completed. */
  private exchangeMessages(transport: Transport): boolean {
    const { graph, posts } = this;
    for (let next = graph.take(LANES.message); next !== undefined; next = graph.take(LANES.message)) {
      const node = next;
      posts.get(node)?.(() => graph.finish(node));
      posts.delete(node);
    }
    return transport.poll();
  }
}

function roundUpToRing(position: number): number {
  return Math.ceil(position / RING_LENGTH) * RING_LENGTH;
}
