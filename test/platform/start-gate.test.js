import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { lineage } from "../../src/platform/lineage.js";
import { nativeHost } from "../../src/platform/native.js";
import { closeGate, createGate, passGates } from "../../src/platform/start-gate.js";
import { needsBackend } from "../support/backends.js";

test("a worker loads nothing once its gate, or that of its starter, is closed", () => {
  const gates = [createGate(), createGate()];
  const load = () => passGates(gates, () => "loaded");
  assert.equal(load(), "loaded");
  closeGate(gates[0]);
  assert.throws(load, /being ended/);
});

test("nor does it link a kernel, during which it must not be stopped", needsBackend("avx2"), (context) => {
  const [host, gate, ret] = [nativeHost(), createGate(), Uint8Array.of(0xc3)];
  lineage.gates = [gate];
  context.after(() => Object.assign(lineage, { gates: [] }));
  host.load(ret)(0);
  closeGate(gate);
  assert.throws(() => host.load(ret), /being ended/);
});

test("closing the gate waits for a worker that is loading", async () => {
  const [gate, stage] = [createGate(), new Int32Array(new SharedArrayBuffer(4))];
  const program = `
    const { gate, stage, url } = require("node:worker_threads").workerData;
    require("tsx/cjs/api").require(url, url).passGates([gate], () => {
      Atomics.store(stage, 0, 1);
      Atomics.notify(stage, 0);
      Atomics.wait(stage, 0, 1, 100);
      Atomics.store(stage, 0, 2);
    });`;
  const url = fileURLToPath(new URL("../../src/platform/start-gate.ts", import.meta.url));
  const exited = once(new Worker(program, { eval: true, execArgv: [], workerData: { gate, stage, url } }), "exit");
  Atomics.wait(stage, 0, 0, 60_000);
  closeGate(gate);
  assert.equal(Atomics.load(stage, 0), 2);
  await exited;
});
