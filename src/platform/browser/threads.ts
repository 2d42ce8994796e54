/** Stands in for ../threads.ts. */

import type { Thread, ThreadListener } from "../thread.js";
import type * as Node from "../threads.js";

/** A browser loads a worker's program on the event loop of the thread that starts it. */
export const STARTS_WHILE_PARENT_BLOCKS: boolean = false;

export const CAN_END_BUSY_THREADS: boolean = true;

export const coreCount: typeof Node.coreCount = () => globalThis.navigator?.hardwareConcurrency || 1;

export const helperObstacle: typeof Node.helperObstacle = () => {
  if (!globalThis.crossOriginIsolated) {
    return "the page is not cross-origin isolated. Serve it with Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp.";
  }
  return "DedicatedWorkerGlobalScope" in globalThis
    ? undefined
    : "this thread may not wait for others. Use ashlar/async, or call from a worker.";
};

const urls = new Map<string, string>();

export const startThread: typeof Node.startThread = (source, data, listener) => {
  const url = urls.get(source) ?? URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  urls.set(source, url);
  return threadOf(new Worker(url), data, listener);
};

/** Hands `data` to a worker that has just been made. */
export function threadOf(worker: Worker, data: unknown, { onMessage, onFailure }: ThreadListener): Thread {
  worker.postMessage(data);
  let settle: () => void;
  const launch = new Promise<void>((resolve) => {
    settle = resolve;
  });
  // The first message only says that the program runs.
  worker.onmessage = (): void => {
    worker.onmessage = ({ data }): void => onMessage?.(data);
    settle();
  };
  worker.onerror = (event): void => {
    event.preventDefault();
    thread.hasExited = true;
    onFailure(event.message || "a content security policy must allow worker-src blob:.", true);
    settle();
  };
  const thread = {
    hasExited: false,
    launch,
    // A browser ends no worker by itself. It ends the page.
    isAlive: (): boolean => !thread.hasExited,
    send: (message: unknown, transfer: ArrayBuffer[]): void => worker.postMessage(message, transfer),
    keepProcessAlive(): void {},
    end(): void {
      worker.terminate();
      settle();
    },
  };
  return thread;
}
