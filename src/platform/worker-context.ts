/** What a worker inherits from the thread that started it. */

export interface WorkerContext {
  /** A file of this package, from which its optional dependencies are resolved. */
  origin: string;
  /** One lock for each worker in the chain from the application's thread down to this one. See termination-lock.ts. */
  terminationLocks: readonly Int32Array[];
}

export const workerContext: WorkerContext = { origin: import.meta.url, terminationLocks: [] };
