/**
 * A thread that is stopped while it loads a native add-on aborts the whole process, and Node stops every worker, with
 * the workers that it has started, when its own starter exits. So they load behind a gate, which the starter closes first.
 */

/** The other bits of a gate count the threads that are loading, and those that are waiting for a GPU. */
const TERMINATING = 1 << 30;
const INCREMENTS = { loading: 1, working: 1 << 15 } as const;
const TIMEOUT_MS = { loading: 5000, working: 120_000 } as const;

export function createTerminationLock(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}

/** For a worker: runs `load`, or throws if one of the gates is closed already. */
export function withLocks<T>(terminationLocks: readonly Int32Array[], load: () => T): T {
  try {
    acquire(terminationLocks, INCREMENTS.loading);
    return load();
  } finally {
    release(terminationLocks, INCREMENTS.loading);
  }
}

/** As `withLocks`, for an add-on that may not be stopped while it works either. `use` should end once `isTerminating`. */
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

function acquire(terminationLocks: readonly Int32Array[], weight: number): void {
  const states = terminationLocks.map((lock) => Atomics.add(lock, 0, weight));
  if (states.some((state) => state & TERMINATING)) throw new Error("this thread is being ended");
}

function release(terminationLocks: readonly Int32Array[], weight: number): void {
  for (const lock of terminationLocks) {
    Atomics.sub(lock, 0, weight);
    Atomics.notify(lock, 0);
  }
}

/** For the starter: returns when no worker is loading, or ever will be. */
export function beginTermination(lock: Int32Array): void {
  let state = Atomics.or(lock, 0, TERMINATING) | TERMINATING;
  const timeout = (): number => TIMEOUT_MS[state - TERMINATING < INCREMENTS.working ? "loading" : "working"];
  while (state !== TERMINATING && Atomics.wait(lock, 0, state, timeout()) !== "timed-out")
    state = Atomics.load(lock, 0);
}
