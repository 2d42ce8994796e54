/**
 * A thread that is stopped while it loads a native add-on aborts the whole process, and Node stops every worker, with
 * the workers that it has started, when its own starter exits. So they load behind a gate, which the starter closes first.
 */

/** The other bits of a gate count the threads that are loading, and those that are waiting for a GPU. */
const CLOSED = 1 << 30;
const WEIGHTS = { loading: 1, working: 1 << 15 } as const;
const PATIENCE_MS = { loading: 5000, working: 120_000 } as const;

export function createGate(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}

/** For a worker: runs `load`, or throws if one of the gates is closed already. */
export function passGates<T>(gates: readonly Int32Array[], load: () => T): T {
  try {
    enter(gates, WEIGHTS.loading);
    return load();
  } finally {
    leave(gates, WEIGHTS.loading);
  }
}

/** As `passGates`, for an add-on that may not be stopped while it works either. `use` should end once `isAnyClosed`. */
export async function holdGates<T>(gates: readonly Int32Array[], use: () => Promise<T>): Promise<T> {
  try {
    enter(gates, WEIGHTS.working);
    return await use();
  } finally {
    leave(gates, WEIGHTS.working);
  }
}

export function isAnyClosed(gates: readonly Int32Array[]): boolean {
  return gates.some((gate) => Atomics.load(gate, 0) & CLOSED);
}

function enter(gates: readonly Int32Array[], weight: number): void {
  const states = gates.map((gate) => Atomics.add(gate, 0, weight));
  if (states.some((state) => state & CLOSED)) throw new Error("this thread is being ended");
}

function leave(gates: readonly Int32Array[], weight: number): void {
  for (const gate of gates) {
    Atomics.sub(gate, 0, weight);
    Atomics.notify(gate, 0);
  }
}

/** For the starter: returns when no worker is loading, or ever will be. */
export function closeGate(gate: Int32Array): void {
  let state = Atomics.or(gate, 0, CLOSED) | CLOSED;
  const patience = (): number => PATIENCE_MS[state - CLOSED < WEIGHTS.working ? "loading" : "working"];
  while (state !== CLOSED && Atomics.wait(gate, 0, state, patience()) !== "timed-out") state = Atomics.load(gate, 0);
}
