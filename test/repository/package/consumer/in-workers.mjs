import { once } from "node:events";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import * as sync from "ashlar";
import * as async from "ashlar/async";
import exercise from "./exercise.cjs";

if (isMainThread) {
  const messages = [0, 1].map((workerData) => once(new Worker(new URL(import.meta.url), { workerData }), "message"));
  console.log(JSON.stringify((await Promise.all(messages)).flat()));
} else parentPort.postMessage(await exercise([sync, async][workerData]));
