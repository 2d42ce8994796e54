// A program that terminates workers in the middle of calls. It runs on its own, so that a hang can be timed out.

import assert from "node:assert/strict";
import { once } from "node:events";
import { setImmediate } from "node:timers/promises";
import { onWorkersOnly, startWorkers } from "../../support/backends.js";
import { configure, info, Matrix, matmul } from "../../support/library.js";

const backend = process.argv[2];
configure({ backend, threads: 2 });
const A = Matrix.random(384, 384, { seed: 1 });
const expected = matmul(A, A, { tileSize: 96, threads: 1 }).toTypedArray();
const multiply = (onProgress) => onWorkersOnly(() => matmul(A, A, { tileSize: 96, onProgress }).toTypedArray());

let newest;
process.on("worker", (worker) => {
  newest = worker;
});

/** The pool may have replaced a dead worker already, or may do so now. */
async function livingWorker() {
  startWorkers(backend, 2);
  await setImmediate();
  newest.ref();
  return newest;
}

// A worker that is terminated between two tasks is not missed, so it may take several to catch one in a task.
let error;
for (let attempt = 0; attempt < 100 && !error; attempt++) {
  const worker = await livingWorker();
  const exited = once(worker, "exit");
  try {
    const C = matmul(A, A, { tileSize: 96, onProgress: (fraction) => fraction > 0.3 && void worker.terminate() });
    assert.deepEqual(C.toTypedArray(), expected);
  } catch (thrown) {
    error = thrown;
  }
  assert.deepEqual(matmul(A, A, { tileSize: 96 }).toTypedArray(), expected, "the next call, in the same turn");
  await exited;
  await setImmediate();
}
assert.equal(error?.code, "resource", error);
assert.match(error.message, /worker thread died.*Call again/);

assert.deepEqual(multiply(), expected, "a new worker takes the place");
assert.equal(info().threads, 2);
console.log("recovered");
