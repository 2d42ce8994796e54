/** Node's worker threads, as the thread that starts them sees them. */

import { builtin } from "./builtins.js";
import { environmentVariable } from "./environment.js";
import { inThisRealm } from "./realm.js";
import { beginTermination, createTerminationLock } from "./termination-lock.js";
import type { Thread, ThreadListener } from "./thread.js";
import { type WorkerContext, workerContext } from "./worker-context.js";

/** Whether a new worker starts to run while its parent is busy and does not return to the event loop. */
export const STARTS_WHILE_PARENT_BLOCKS: boolean = true;

/**
 * Whether a worker may be terminated in the middle of a call. In Node it may not: native kernels work in place, so the
 * worker's helpers could write to freed memory.
 */
export const CAN_END_BUSY_THREADS: boolean = false;

export function coreCount(): number {
  return builtin("os").availableParallelism();
}

/** Why this thread can have no helpers, as far as that is known without trying. */
export function helperObstacle(): string | undefined {
  return undefined;
}

const INHERITED_VARIABLES = ["ASHLAR_BACKEND", "ASHLAR_BLAS", "ASHLAR_PROFILE", "ASHLAR_THREADS", "XDG_CONFIG_HOME"];

let terminationLocks: Set<Int32Array> | undefined;

/**
 * The termination locks of this thread's running workers. Before the thread exits, it begins termination on them all.
 */
function workerLocks(): Set<Int32Array> {
  if (!terminationLocks) process.on("exit", () => terminationLocks?.forEach(beginTermination));
  terminationLocks ??= new Set();
  return terminationLocks;
}

/** Runs the program `source`, in which `startWith` gets `data`. Throws if the host refuses at once. */
export function startThread(source: string, data: unknown, { onMessage, onFailure }: ThreadListener): Thread {
  const { MessageChannel, Worker } = builtin("worker_threads");
  const { port1: livenessPort, port2 } = new MessageChannel();
  const lock = createTerminationLock();
  const inherited: WorkerContext = {
    origin: workerContext.origin,
    terminationLocks: [...workerContext.terminationLocks, lock],
  };
  // The application's flags and preloaded modules are not for this thread.
  const worker = new Worker(source, {
    eval: true,
    execArgv: [],
    env: Object.fromEntries(INHERITED_VARIABLES.map((name) => [name, environmentVariable(name) ?? ""])),
    // A worker's objects are short-lived, so a large young generation would only hold memory.
    resourceLimits: { maxYoungGenerationSizeMb: 6 },
    workerData: { data, inherited, livenessPort: port2 },
    transferList: [port2],
  });
  const thread = {
    hasExited: false,
    launch: Promise.resolve(),
    // The worker's port closes with its thread, and Node then returns false from postMessage.
    isAlive: (): boolean => !thread.hasExited && (livenessPort.postMessage(0) as unknown) !== false,
    send: (message: unknown, transfer: ArrayBuffer[]): void => worker.postMessage(message, transfer),
    keepProcessAlive: (isKept: boolean): void => (isKept ? worker.ref() : worker.unref()),
    end(): void {
      beginTermination(lock);
      worker.terminate();
    },
  };
  workerLocks().add(lock);
  if (onMessage) worker.on("message", (message) => onMessage(inThisRealm(message)));
  worker.on("error", (error: NodeJS.ErrnoException) =>
    onFailure(error.message, error.code !== "ERR_WORKER_OUT_OF_MEMORY"),
  );
  worker.on("exit", () => {
    thread.hasExited = true;
    workerLocks().delete(lock);
    onFailure("the thread has ended", false);
  });
  worker.unref();
  return thread;
}
