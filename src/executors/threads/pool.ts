/** The worker threads of one back end, and their graph. Workers start on demand, and nothing waits for them. */

import type { Backend, BackendHandle } from "../../kernels/backend.js";
import { ResourceError } from "../../matrix/errors.js";
import { helperStarter } from "../../platform/helpers.js";
import type { Helper } from "../../platform/thread.js";
import { createGraphMemory, Graph, type GraphMemory, IO_THREAD } from "./graph.js";

export interface HelperStart {
  readonly thread: number;
  readonly backend: BackendHandle;
  readonly memory: GraphMemory;
}

/** A thread that runs the graph's tasks for one call but does not belong to the pool, such as a GPU's worker. */
export interface ExternalWorker {
  /** Throws if the thread has died. */
  checkHealth(): void;
  /** Waits until the thread has stopped taking tasks. The graph must have been stopped first. */
  leave(): void;
}

/** How long the caller waits before it asks whether the workers are still alive. */
export const HEALTH_CHECK_MS = 50;

export class Pool {
  readonly graph: Graph;
  /** The workers, by their thread numbers. */
  private readonly workers = new Map<number, Helper>();
  private waited = 0;
  private readonly startHelper = helperStarter();
  /** Why no more threads can be started, once that is known. Calls continue on the threads that exist. */
  obstacle: string | undefined;
  /** The number of workers that cannot finish starting until this thread returns to its event loop. */
  launching = 0;
  external: ExternalWorker | undefined;

  constructor(private readonly backend: Backend) {
    this.graph = new Graph(createGraphMemory(), 0, () => this.checkHealth(), backend.host?.yieldCore);
  }

  /** Prepares for a call on `threads` threads, the caller among them. */
  start(threads: number, hasIoThread: boolean = false, isTraced: boolean = false): void {
    this.graph.start(threads, isTraced);
    this.grow(threads);
    if (hasIoThread) this.startWorker(IO_THREAD);
  }

  grow(threads: number): void {
    for (let thread = 1; thread < threads; thread++) this.startWorker(thread);
  }

  /** Whether the pool's workers know every operation that this thread has defined. */
  get isCurrent(): boolean {
    return this.startHelper === helperStarter();
  }

  /** The number of threads started so far, counting the caller. */
  get size(): number {
    return this.workers.size + 1;
  }

  /** Settles when every worker has started: see `Thread.launch`. */
  get launch(): Promise<unknown> {
    return Promise.all(Array.from(this.workers.values(), (worker) => worker.launch));
  }

  /** Waits for a task to finish after the graph had `seen` events. Throws if a worker has failed. */
  awaitEvent(seen: number, milliseconds: number = HEALTH_CHECK_MS): void {
    if (!this.graph.awaitEvent(seen, milliseconds)) this.waited += milliseconds;
    if (this.waited < HEALTH_CHECK_MS) return;
    this.waited = 0;
    this.checkHealth();
  }

  checkFailure(): void {
    const { failure } = this.graph;
    if (failure !== undefined) throw new ResourceError(failure);
  }

  /** Stops the graph, and returns when no worker is in a task. */
  stop(): void {
    const { graph } = this;
    graph.stop();
    this.external?.leave();
    this.external = undefined;
    for (const [thread, worker] of this.workers) {
      for (let seen = graph.events; graph.isBusy(thread); seen = graph.events) {
        if (!graph.isBusy(thread) || graph.awaitEvent(seen, HEALTH_CHECK_MS) || worker.isAlive()) continue;
        graph.markIdle(thread);
        this.workers.delete(thread);
      }
    }
  }

  close(): void {
    this.graph.close();
    for (const worker of this.workers.values()) worker.end();
    this.workers.clear();
  }

  private startWorker(thread: number): void {
    if (this.obstacle || this.workers.get(thread)?.hasExited === false) return;
    const data: HelperStart = { thread, backend: this.backend.handle, memory: this.graph.memory };
    const onFailure = (reason: string, isLasting: boolean): void => {
      if (isLasting) this.obstacle = reason;
    };
    try {
      const worker = this.startHelper(data, { onFailure });
      this.workers.set(thread, worker);
      this.launching++;
      worker.launch.then(() => this.launching--);
    } catch (thrown) {
      this.obstacle = String(thrown);
    }
  }

  private checkHealth(): void {
    this.checkFailure();
    this.external?.checkHealth();
    for (const [thread, worker] of this.workers) {
      if (this.graph.isBusy(thread) && !worker.isAlive() && this.graph.isBusy(thread)) {
        throw new ResourceError("A worker thread died during this call. Call again, and a new one takes its place.");
      }
    }
  }
}
