/** The engine of a back end, which keeps its kernels, working memory and worker threads from call to call. */

import { Arena } from "../kernels/arena.js";
import type { Backend } from "../kernels/backend.js";
import { Core } from "../kernels/core.js";
import { createBackend } from "../kernels/selection.js";
import type { BackendName, TunedKernels } from "../kernels/tuning.js";
import { ArgumentError } from "../matrix/errors.js";
import { debounce } from "../platform/environment.js";
import { helperObstacle, STARTS_WHILE_PARENT_BLOCKS } from "../platform/threads.js";
import type { Executor } from "../tasks/executor.js";
import { TaskFlow } from "../tasks/flow.js";
import { DirectExecutor } from "./direct/executor.js";
import { DirectScheduler } from "./direct/scheduler.js";
import { MemoryExecutor, type MemoryParts } from "./memory/executor.js";
import { PackedCopies } from "./memory/packed-copies.js";
import type { Observers, Scheduler } from "./memory/scheduler.js";
import type { EnginePlan } from "./plan.js";
import { Pool } from "./threads/pool.js";
import { ThreadScheduler } from "./threads/scheduler.js";
import type { Span } from "./tracing/recording.js";
import { ARENA_CHUNK_BYTES, IDLE_MS, KEPT_BYTES, MAX_PACKED_STEPS } from "./tuning.js";

/** A call that is under way. */
export interface OpenCall {
  readonly flow: TaskFlow;
  /** Tells the executor what the algorithm has thrown. `close` must still follow. */
  abandon(thrown: unknown): void;
  /** When this returns, no thread touches the call's memory any more. */
  close(): void;
}

const KEPT_WHEN_IDLE = STARTS_WHILE_PARENT_BLOCKS ? KEPT_BYTES.whenIdle : KEPT_BYTES.whenIdleInBrowser;

const engines = new Map<string, Engine>();
const keyOf = (name: BackendName, blas?: string): string => (blas ? `${name} ${blas}` : name);

/** @param tuned The kernels' tuned constants. They are ignored if the back end already has an engine. */
export function engineFor(name: BackendName, blas?: string, tuned?: TunedKernels): Engine {
  const key = keyOf(name, blas);
  const engine = engines.get(key) ?? new Engine(createBackend(name, blas, tuned));
  engines.set(key, engine);
  return engine;
}

/** Why a back end can have no worker threads, if that is known. */
export function threadObstacle(name: BackendName, blas?: string): string | undefined {
  return helperObstacle() ?? engines.get(keyOf(name, blas))?.pool?.obstacle;
}

/** Whether some workers of a back end can join calls only after this thread has returned to its event loop. */
export function areThreadsPending(name: BackendName, blas?: string): boolean {
  return !STARTS_WHILE_PARENT_BLOCKS && Boolean(engines.get(keyOf(name, blas))?.pool?.launching);
}

let peakBytes = 0;

/** The most working memory that a call from this thread has had. */
export function peakWorkingBytes(): number {
  return peakBytes;
}

/** Ends every worker of this thread. */
export function closeEngines(): void {
  for (const engine of engines.values()) engine.pool?.close();
  engines.clear();
}

export class Engine {
  readonly core: Core;
  pool: Pool | undefined;
  private arena: Arena;
  /** The number of calls under way. It is above one while a user's callback makes a call of its own. */
  private calls = 0;
  /** The scheduler of the call that is using the pool's threads. */
  private poolOwner: ThreadScheduler | undefined;
  private readonly postponeIdle = debounce(IDLE_MS, () => this.trim(KEPT_WHEN_IDLE));

  constructor(readonly backend: Backend) {
    this.core = new Core(backend);
    this.arena = new Arena(backend, ARENA_CHUNK_BYTES);
  }

  /** @param spans Gets the times of the tasks, if the call is traced. */
  open(plan: EnginePlan, spans?: Span[]): OpenCall {
    const { arena, core } = this;
    const [arenaMark, scratchMark, outer] = [arena.mark(), core.scratch.mark(), this.poolOwner];
    const scheduler = plan.createScheduler?.(core) ?? this.schedulerFor(plan, { onWork: plan.onWork, spans });
    const local = this.localExecutor(plan, scheduler);
    let executor: Executor = local;
    const close = (): void => {
      scheduler.stop();
      if (this.poolOwner !== outer) outer?.start();
      this.poolOwner = outer;
      executor.close();
      this.calls--;
      peakBytes = Math.max(peakBytes, arena.reservedBytes);
      arena.release(arenaMark);
      core.scratch.release(scratchMark);
      // In a browser, trimming ends the helper threads, and new ones could not join a call that follows at once.
      if (STARTS_WHILE_PARENT_BLOCKS || !this.pool) this.trim(KEPT_BYTES.betweenCalls);
      if (arena.reservedBytes > KEPT_WHEN_IDLE) this.postponeIdle();
    };
    this.calls++;
    try {
      executor = plan.stores?.createExecutor(local) ?? local;
    } catch (thrown) {
      close();
      throw thrown;
    }
    return { flow: new TaskFlow(executor, plan), abandon: (thrown) => executor.abandon?.(thrown), close };
  }

  private localExecutor(
    { threads, tileSize, lookahead, stores, accelerated }: EnginePlan,
    scheduler: Scheduler,
  ): MemoryExecutor {
    const { backend, arena } = this;
    const packedCopies = new PackedCopies(scheduler, {
      tuning: backend.tuning,
      tileSize,
      // A vendor's BLAS packs for itself.
      capacity: (sharers) =>
        backend.vendor
          ? 0
          : (stores?.packedCopies ?? 2 * (Math.min(lookahead + 1, MAX_PACKED_STEPS) * sharers + threads)),
      allocate: (bytes) => arena.allocate(bytes),
    });
    const parts: MemoryParts = [backend, arena, scheduler, packedCopies, tileSize, threads];
    if (accelerated) return accelerated(...parts);
    const needsTasks = !(scheduler instanceof DirectScheduler) || scheduler.isObserved;
    return needsTasks ? new MemoryExecutor(...parts) : new DirectExecutor(this.core, ...parts);
  }

  /**
   * Starts threads for later calls, on a host where they cannot start during one. They are ready when the returned
   * promise settles.
   */
  prepareThreads(threads: number): Promise<unknown> | undefined {
    if (STARTS_WHILE_PARENT_BLOCKS || threads === 1 || this.calls > 0 || helperObstacle()) return undefined;
    const pool = this.currentPool();
    pool.grow(threads);
    return pool.launch;
  }

  /** The pool, which is replaced if the application has loaded operations that its threads do not know. */
  private currentPool(): Pool {
    if (this.pool?.isCurrent) return this.pool;
    this.pool?.close();
    this.pool = new Pool(this.backend);
    return this.pool;
  }

  private schedulerFor({ threads, stores, accelerated }: EnginePlan, observers: Observers): Scheduler {
    const isTaken = this.poolOwner?.isIdle === false;
    const needsGraph = stores !== undefined || accelerated !== undefined;
    if (needsGraph && isTaken) {
      throw new ArgumentError(
        `This callback cannot use ${stores ? "distributed or disk matrices" : "the GPU"}, since its call is under way.`,
      );
    }
    if (!needsGraph && (threads === 1 || isTaken || helperObstacle())) return new DirectScheduler(this.core, observers);
    this.poolOwner?.stop();
    this.poolOwner = new ThreadScheduler(this.core, this.currentPool(), threads, observers, stores);
    return this.poolOwner;
  }

  private trim(limit: number): void {
    if (this.calls > 0 || this.arena.reservedBytes <= limit) return;
    this.arena = new Arena(this.backend, ARENA_CHUNK_BYTES);
    if (this.backend.host) return;
    // WebAssembly memory cannot shrink, so the whole engine is dropped, with the threads that refer to the memory.
    const { name, blas, tuned } = this.backend.handle;
    const threads = this.pool?.size ?? 1;
    this.pool?.close();
    engines.delete(keyOf(name, blas));
    if (!STARTS_WHILE_PARENT_BLOCKS) engineFor(name, blas, tuned).prepareThreads(threads);
  }
}
