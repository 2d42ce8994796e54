// Waits until Deno has no worker thread left.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import * as async from "ashlar/async";
import exercise from "./exercise.cjs";

function isWorker(task) {
  try {
    return readFileSync(`/proc/self/task/${task}/comm`, "utf8").startsWith("worker-");
  } catch {
    return false;
  }
}
const workers = () => readdirSync("/proc/self/task").filter(isWorker).length;

assert.ok((await exercise(async)).wasHelped);
// After a large call the wait is short.
await async.norm(async.Matrix.zeros(200, 200));
assert.equal(workers(), 2);
while (workers() > 0) await setTimeout(100);
console.log("ended");
