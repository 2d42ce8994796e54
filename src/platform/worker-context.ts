/** What a worker inherits from the thread that started it. */

export interface WorkerContext {
  /** A file of this package, from which its optional dependencies are resolved. */
  origin: string;
  /** One for each thread from the application's down to this one: see start-gate.ts. */
  terminationLocks: readonly Int32Array[];
}

export const workerContext: WorkerContext = { origin: import.meta.url, terminationLocks: [] };
