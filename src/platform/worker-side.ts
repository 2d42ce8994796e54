/** What a worker thread sees of Node. */

import { parentPort, workerData } from "node:worker_threads";
import { withLocks } from "./termination-lock.js";
import { workerContext } from "./worker-context.js";

/** Runs `prepare` on the data that `startThread` was given, and then the function that it returns. */
export function startWith<Data>(prepare: (data: Data) => () => void): void {
  Object.assign(workerContext, workerData.inherited);
  withLocks(workerContext.terminationLocks, () => prepare(workerData.data))();
}

export function listenToParent<Message>(listener: (message: Message) => void): void {
  parentPort?.on("message", listener);
}

export function sendToParent(message: unknown, transfer: ArrayBuffer[]): void {
  parentPort?.postMessage(message, transfer);
}
