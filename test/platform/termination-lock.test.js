import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { nativeHost } from "../../src/platform/native.js";
import { beginTermination, createTerminationLock, withLocks } from "../../src/platform/termination-lock.js";
import { workerContext } from "../../src/platform/worker-context.js";
import { needsBackend } from "../support/backends.js";

test("a worker loads nothing once it, or its parent, is being terminated", () => {
  const terminationLocks = [createTerminationLock(), createTerminationLock()];
  const load = () => withLocks(terminationLocks, () => "loaded");
  assert.equal(load(), "loaded");
  beginTermination(terminationLocks[0]);
  assert.throws(load, /being ended/);
});

test("nor does it link a kernel, during which it must not be stopped", needsBackend("avx2"), (context) => {
  const [host, lock, ret] = [nativeHost(), createTerminationLock(), Uint8Array.of(0xc3)];
  workerContext.terminationLocks = [lock];
  context.after(() => Object.assign(workerContext, { terminationLocks: [] }));
  host.load(ret)(0);
  beginTermination(lock);
  assert.throws(() => host.load(ret), /being ended/);
});

test("termination waits for a worker that is loading", async () => {
  const [lock, stage] = [createTerminationLock(), new Int32Array(new SharedArrayBuffer(4))];
  const program = `
    const { lock, stage, url } = require("node:worker_threads").workerData;
    require("tsx/cjs/api").require(url, url).withLocks([lock], () => {
      Atomics.store(stage, 0, 1);
      Atomics.notify(stage, 0);
      Atomics.wait(stage, 0, 1, 100);
      Atomics.store(stage, 0, 2);
    });`;
  const url = fileURLToPath(new URL("../../src/platform/termination-lock.ts", import.meta.url));
  const exited = once(new Worker(program, { eval: true, execArgv: [], workerData: { lock, stage, url } }), "exit");
  Atomics.wait(stage, 0, 0, 60_000);
  beginTermination(lock);
  assert.equal(Atomics.load(stage, 0), 2);
  await exited;
});
