/**
 * A shared lock that keeps a worker from being terminated at a bad moment.
 *
 * Stopping a thread while it loads a native add-on aborts the whole process, and Node stops every worker, with the
 * workers that it has started, when its parent exits. So a worker holds the lock while it loads, and the parent marks
 * the lock as terminating and waits for its holders before it stops the worker.
 */

/**
 * A lock is one word. This bit says that termination has begun, and the lower bits count the holders in two fields: the
 * threads that are loading, and the threads that are waiting for a GPU.
 */
const TERMINATING = 1 << 30;
const INCREMENTS = { loading: 1, working: 1 << 15 } as const;
const TIMEOUT_MS = { loading: 5000, working: 120_000 } as const;

export function createTerminationLock(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}

/** Runs `load` in a worker while it holds all the locks. Throws if termination has already begun on any of them. */
export function withLocks<T>(terminationLocks: readonly Int32Array[], load: () => T): T {
  try {
    acquire(terminationLocks, INCREMENTS.loading);
    return load();
  } finally {
    release(terminationLocks, INCREMENTS.loading);
  }
}

/**
 * Holds all the locks until `use` settles, for an add-on that must not be stopped while it works either. `use` should
 * end once `isTerminating` is true.
 */
export async function withLocksAsync<T>(terminationLocks: readonly Int32Array[], use: () => Promise<T>): Promise<T> {
  try {
    acquire(terminationLocks, INCREMENTS.working);
    return await use();
  } finally {
    release(terminationLocks, INCREMENTS.working);
  }
}

export function isTerminating(terminationLocks: readonly Int32Array[]): boolean {
  return terminationLocks.some((lock) => Atomics.load(lock, 0) & TERMINATING);
}

function acquire(terminationLocks: readonly Int32Array[], increment: number): void {
  const states = terminationLocks.map((lock) => Atomics.add(lock, 0, increment));
  if (states.some((state) => state & TERMINATING)) throw new Error("this thread is being ended");
}

function release(terminationLocks: readonly Int32Array[], increment: number): void {
  for (const lock of terminationLocks) {
    Atomics.sub(lock, 0, increment);
    Atomics.notify(lock, 0);
  }
}

/**
 * Called by the parent before it stops a worker. Refuses new holders, and waits until the present ones have let go or
 * timed out.
 */
export function beginTermination(lock: Int32Array): void {
  let state = Atomics.or(lock, 0, TERMINATING) | TERMINATING;
  const timeout = (): number => TIMEOUT_MS[state - TERMINATING < INCREMENTS.working ? "loading" : "working"];
  while (state !== TERMINATING && Atomics.wait(lock, 0, state, timeout()) !== "timed-out")
    state = Atomics.load(lock, 0);
}
