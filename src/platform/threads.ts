/** Node's worker threads, as the thread that starts them sees them. */

import { builtin } from "./builtins.js";
import { environmentVariable } from "./environment.js";
import { type Lineage, lineage } from "./lineage.js";
import { inThisRealm } from "./realm.js";
import { closeGate, createGate } from "./start-gate.js";
import type { Thread, ThreadListener } from "./thread.js";

/** A new thread gets going while its starter computes. */
export const STARTS_UNATTENDED: boolean = true;

/** Native kernels work in place, so the helpers of a thread that was ended in a call could write to freed memory. */
export const CAN_END_BUSY_THREADS: boolean = false;

export function coreCount(): number {
  return builtin("os").availableParallelism();
}

/** Why this thread can have no helpers, as far as that is known without trying. */
export function helperObstacle(): string | undefined {
  return undefined;
}

const INHERITED_VARIABLES = ["ASHLAR_BACKEND", "ASHLAR_BLAS", "ASHLAR_PROFILE", "ASHLAR_THREADS", "XDG_CONFIG_HOME"];

let gates: Set<Int32Array> | undefined;

/** The gates of the living workers, which are all closed before this thread exits. */
function openGates(): Set<Int32Array> {
  if (!gates) process.on("exit", () => gates?.forEach(closeGate));
  gates ??= new Set();
  return gates;
}

/** Runs the program `source`, in which `startWith` gets `data`. Throws if the host refuses at once. */
export function startThread(source: string, data: unknown, { onMessage, onFailure }: ThreadListener): Thread {
  const { MessageChannel, Worker } = builtin("worker_threads");
  const { port1: lifeline, port2 } = new MessageChannel();
  const gate = createGate();
  const inherited: Lineage = { origin: lineage.origin, gates: [...lineage.gates, gate] };
  // The application's flags and preloaded modules are not for this thread.
  const worker = new Worker(source, {
    eval: true,
    execArgv: [],
    env: Object.fromEntries(INHERITED_VARIABLES.map((name) => [name, environmentVariable(name) ?? ""])),
    // Its objects die young, so a large nursery would only hold memory.
    resourceLimits: { maxYoungGenerationSizeMb: 6 },
    workerData: { data, inherited, lifeline: port2 },
    transferList: [port2],
  });
  const thread = {
    hasExited: false,
    launch: Promise.resolve(),
    // The worker's port closes with its thread, and Node then returns false from postMessage.
    isAlive: (): boolean => !thread.hasExited && (lifeline.postMessage(0) as unknown) !== false,
    send: (message: unknown, transfer: ArrayBuffer[]): void => worker.postMessage(message, transfer),
    keepProcessAlive: (isKept: boolean): void => (isKept ? worker.ref() : worker.unref()),
    end(): void {
      closeGate(gate);
      worker.terminate();
    },
  };
  openGates().add(gate);
  if (onMessage) worker.on("message", (message) => onMessage(inThisRealm(message)));
  worker.on("error", (error: NodeJS.ErrnoException) =>
    onFailure(error.message, error.code !== "ERR_WORKER_OUT_OF_MEMORY"),
  );
  worker.on("exit", () => {
    thread.hasExited = true;
    openGates().delete(gate);
    onFailure("the thread has ended", false);
  });
  worker.unref();
  return thread;
}
