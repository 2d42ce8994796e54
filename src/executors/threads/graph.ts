/**
 * The pending tasks and their dependencies, in shared memory. The calling thread adds tasks; every thread takes
 * ready ones and, on finishing one, releases its successors. One lock guards the links and the queues of
 * ready tasks, of which each lane has one.
 *
 * A node is a run of doubles in a ring: a header, one link for each predecessor, and the encoded task. A link
 * sits in the successor's node, which outlives the predecessor, so nodes can be freed in the order they came.
 */

import type { Core } from "../../kernels/core.js";
import { messageOf, ResourceError } from "../../matrix/errors.js";
import { operationById } from "../../tasks/operation.js";
import type { Lane } from "../../tasks/task.js";
import { LANES } from "../../tasks/task.js";
import { Heap } from "../policies/heap.js";
import { now, type Span, taskSpan } from "../tracing/recording.js";
import { MAX_THREADS, SPINS, YIELDING_MS } from "../tuning.js";
import { type Decoded, decode } from "./records.js";

/** The number of the thread that serves the disk lane. */
export const IO_THREAD = MAX_THREADS;
/** Doubles in the ring, which bounds the window of pending tasks to about 12,000. */
export const RING_LENGTH = 2 ** 19;

const NODE = {
  unmet: 0,
  rank: 1,
  firstLink: 2,
  work: 3,
  task: 4,
  lane: 5,
  thread: 6,
  start: 7,
  end: 8,
  links: 9,
} as const;
const LINK = { successor: 0, next: 1, length: 2 } as const;
const NONE_RELEASED = Object.values(LANES).map(() => 0);
const NO_LINK = -1;
const FINISHED = -2;

/** Words that different threads poll are a cache line apart. */
const LINE = 16;
const LOCK = 0;
/** For each lane, counts the times that tasks became ready. Idle workers wait on it. */
const OFFERS = 1 * LINE;
/** Counts finished tasks and failures. The caller waits on it. */
const EVENTS = 2 * LINE;
/** Threads with a lower number than this word take part in the call. The others wait for it to change. */
const THREADS = 3 * LINE;
/** The value of the THREADS word once the graph is closed. */
const CLOSED = -1;
const STOPPED = THREADS + 1;
const FAILURE_LENGTH = THREADS + 2;
/** If this word is set, threads note in each node which thread ran it, and when. */
const TRACED = THREADS + 3;
/** For each thread: 1 while it may hold the lock or a task. */
const BUSY = 4 * LINE;

const MAX_FAILURE_LENGTH = 512;
const LOCK_NAP_MS = 0.2;

export interface GraphMemory {
  readonly control: Int32Array;
  readonly ring: Float64Array;
  readonly ready: readonly Int32Array[];
  readonly finishedWork: Float64Array;
  readonly failure: Uint16Array;
}

export function createGraphMemory(): GraphMemory {
  return {
    control: new Int32Array(new SharedArrayBuffer(4 * (BUSY + (IO_THREAD + 1) * LINE))),
    ring: new Float64Array(new SharedArrayBuffer(8 * RING_LENGTH)),
    ready: Object.values(LANES).map(
      () => new Int32Array(new SharedArrayBuffer(4 * Math.ceil(RING_LENGTH / NODE.links))),
    ),
    finishedWork: new Float64Array(new SharedArrayBuffer(8)),
    failure: new Uint16Array(new SharedArrayBuffer(2 * MAX_FAILURE_LENGTH)),
  };
}

/** Where a node's task starts. */
export function taskOffset(predecessors: number): number {
  return NODE.links + LINK.length * predecessors;
}

/** One thread's access to the graph. Thread 0 is the caller. */
export class Graph {
  readonly ring: Float64Array;
  private readonly control: Int32Array;
  private readonly ready: readonly Heap[];

  /**
   * @param onStall A callback for while the lock stays taken. It throws if the lock may never be released.
   * @param yieldCore See `NativeHost`.
   */
  constructor(
    readonly memory: GraphMemory,
    private readonly thread: number,
    private readonly onStall: () => void,
    private readonly yieldCore?: () => void,
  ) {
    this.ring = memory.ring;
    this.control = memory.control;
    this.ready = memory.ready.map((heap) => new Heap(heap, memory.ring, NODE.rank));
  }

  get finishedWork(): number {
    return this.memory.finishedWork[0];
  }

  get isStopped(): boolean {
    return Atomics.load(this.control, STOPPED) === 1;
  }

  /** The message of the first task that threw on a worker. */
  get failure(): string | undefined {
    const length = Atomics.load(this.control, FAILURE_LENGTH);
    return length > 0 ? String.fromCharCode(...this.memory.failure.subarray(0, length)) : undefined;
  }

  get events(): number {
    return Atomics.load(this.control, EVENTS);
  }

  /** Empties the graph for a new call. No other thread may be busy. */
  start(threads: number, isTraced: boolean = false): void {
    const { control } = this;
    control[TRACED] = Number(isTraced);
    for (const heap of this.ready) heap.clear();
    this.memory.finishedWork[0] = 0;
    for (const word of [LOCK, FAILURE_LENGTH, STOPPED]) Atomics.store(control, word, 0);
    if (Atomics.exchange(control, THREADS, threads) < threads) Atomics.notify(control, THREADS);
  }

  /** From now on no thread takes a task. */
  stop(): void {
    Atomics.store(this.control, STOPPED, 1);
  }

  /** Makes every worker return from `serve`. Deno cannot end one that is asleep in it. */
  close(): void {
    Atomics.store(this.control, THREADS, CLOSED);
    Atomics.notify(this.control, THREADS);
    for (const lane of Object.values(LANES)) this.offer(lane, Infinity);
  }

  /** Links a node whose task is encoded at `taskOffset`. Among ready nodes, the lowest rank runs first. */
  add(node: number, predecessors: readonly number[], lane: Lane, rank: number, work: number): void {
    const { ring } = this;
    ring[node + NODE.lane] = lane;
    ring[node + NODE.rank] = rank;
    ring[node + NODE.firstLink] = NO_LINK;
    ring[node + NODE.work] = work;
    ring[node + NODE.task] = node + taskOffset(predecessors.length);
    let unmet = 0;
    this.lock();
    for (const predecessor of predecessors) {
      if (ring[predecessor + NODE.firstLink] === FINISHED) continue;
      const link = node + taskOffset(unmet++);
      ring[link + LINK.successor] = node;
      ring[link + LINK.next] = ring[predecessor + NODE.firstLink];
      ring[predecessor + NODE.firstLink] = link;
    }
    ring[node + NODE.unmet] = unmet;
    if (unmet === 0) this.ready[lane].push(node);
    this.unlock();
    if (unmet === 0) this.offer(lane, 1);
  }

  isFinished(node: number): boolean {
    this.lock();
    const isFinished = this.ring[node + NODE.firstLink] === FINISHED;
    this.unlock();
    return isFinished;
  }

  /**
   * Removes the lowest-ranked ready node of a lane, if its rank is less than `below`. The caller must `finish` the
   * node.
   */
  take(lane: Lane, below: number = Infinity): number | undefined {
    const heap = this.ready[lane];
    if (heap.isEmpty) return undefined;
    this.lock();
    const node = heap.isEmpty || heap.lowestRank >= below ? undefined : heap.pop();
    this.unlock();
    return node;
  }

  taskOf(node: number): Decoded {
    return decode(this.ring, this.ring[node + NODE.task]);
  }

  /** The timing of a finished node in a traced call. Messages and device tasks, which no thread runs, have none. */
  spanOf(node: number): Span | undefined {
    const { ring } = this;
    if (ring[node + NODE.lane] > LANES.disk) return undefined;
    const [thread, start, end] = ring.subarray(node + NODE.thread);
    return taskSpan(
      operationById(ring[ring[node + NODE.task]]),
      thread === IO_THREAD ? "disk" : `thread ${thread}`,
      start,
      end,
    );
  }

  workOf(node: number): number {
    return this.ring[node + NODE.work];
  }

  /** The word that counts the times when a lane's tasks became ready, for a thread that must wait without blocking. */
  offersOf(lane: Lane): [control: Int32Array, index: number] {
    return [this.control, OFFERS + lane];
  }

  /** Runs the best ready task of a lane, and says whether there was one. */
  runNext(core: Core, lane: Lane): boolean {
    const node = this.take(lane);
    if (node === undefined) return false;
    const { id, reads, writes, scalars } = this.taskOf(node);
    const start = this.control[TRACED] ? now() : 0;
    operationById(id).run(core, reads, writes, scalars);
    if (start) this.ring.set([this.thread, start, now()], node + NODE.thread);
    this.finish(node);
    return true;
  }

  /** A worker's main loop, which runs tasks and sleeps when there are none for it. */
  serve(core: Core): void {
    const { control, thread } = this;
    const lane = thread === IO_THREAD ? LANES.disk : LANES.compute;
    for (;;) {
      const offers = Atomics.load(control, OFFERS + lane);
      const threads = Atomics.load(control, THREADS);
      if (threads === CLOSED) return;
      if (thread >= threads && thread !== IO_THREAD) {
        // This thread is not in the call, but may have taken a wake-up meant for one that is, so it passes that on.
        Atomics.notify(control, OFFERS + lane);
        Atomics.wait(control, THREADS, threads);
      } else if (this.ready[lane].isEmpty || !this.runGuarded(core, lane)) {
        this.awaitChange(OFFERS + lane, offers, Infinity);
      }
    }
  }

  /** Waits until `events` changes, and says whether it did in time. */
  awaitEvent(seen: number, milliseconds: number): boolean {
    return this.awaitChange(EVENTS, seen, milliseconds);
  }

  isBusy(thread: number): boolean {
    return Atomics.load(this.control, BUSY + thread * LINE) === 1;
  }

  /** Forgets a thread that has died. */
  markIdle(thread: number): void {
    Atomics.store(this.control, BUSY + thread * LINE, 0);
  }

  private runGuarded(core: Core, lane: Lane): boolean {
    // A worker sets its busy flag and then checks for a stop, and the caller does the reverse, so one always sees the
    // other.
    Atomics.store(this.control, BUSY + this.thread * LINE, 1);
    let hasRun = false;
    try {
      hasRun = !this.isStopped && this.runNext(core, lane);
    } catch (thrown) {
      core.scratch.release(0);
      this.fail(thrown instanceof ResourceError ? thrown.message : `A worker thread failed: ${messageOf(thrown)}`);
    }
    this.markIdle(this.thread);
    if (this.isStopped) this.announce();
    return hasRun;
  }

  /** Stops the graph, with a message for the caller. */
  fail(message: string): void {
    if (Atomics.exchange(this.control, STOPPED, 1) === 1) return;
    const length = Math.min(message.length, MAX_FAILURE_LENGTH);
    for (let i = 0; i < length; i++) this.memory.failure[i] = message.charCodeAt(i);
    Atomics.store(this.control, FAILURE_LENGTH, length);
    this.announce();
  }

  finish(node: number): void {
    const { ring } = this;
    const released = NONE_RELEASED.slice();
    this.lock();
    for (let link = ring[node + NODE.firstLink]; link !== NO_LINK; link = ring[link + LINK.next]) {
      const successor = ring[link + LINK.successor];
      if (--ring[successor + NODE.unmet] > 0) continue;
      const lane = ring[successor + NODE.lane];
      this.ready[lane].push(successor);
      released[lane]++;
    }
    ring[node + NODE.firstLink] = FINISHED;
    this.memory.finishedWork[0] += ring[node + NODE.work];
    this.unlock();
    for (let lane = 0; lane < released.length; lane++) if (released[lane] > 0) this.offer(lane, released[lane]);
    this.announce();
  }

  /** Announces that `tasks` tasks of a lane are ready, and wakes that many of the threads that wait for it. */
  offer(lane: number, tasks: number): void {
    Atomics.add(this.control, OFFERS + lane, 1);
    Atomics.notify(this.control, OFFERS + lane, tasks);
  }

  private announce(): void {
    Atomics.add(this.control, EVENTS, 1);
    if (this.thread !== 0) Atomics.notify(this.control, EVENTS);
  }

  private awaitChange(word: number, seen: number, milliseconds: number): boolean {
    const { control, yieldCore } = this;
    for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(control, word) !== seen) return true;
    if (yieldCore && milliseconds > YIELDING_MS) {
      for (const end = performance.now() + YIELDING_MS; performance.now() < end; yieldCore()) {
        if (Atomics.load(control, word) !== seen) return true;
      }
    }
    return Atomics.wait(control, word, seen, milliseconds) !== "timed-out";
  }

  /** The lock is held for a microsecond, so a long wait means that its holder lost its core, or died. */
  private lock(): void {
    while (Atomics.compareExchange(this.control, LOCK, 0, 1) !== 0) {
      if (!this.awaitChange(LOCK, 1, LOCK_NAP_MS)) this.onStall();
    }
  }

  private unlock(): void {
    Atomics.store(this.control, LOCK, 0);
  }
}
