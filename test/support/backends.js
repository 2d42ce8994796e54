// The back ends to test, and control over who runs the tasks.

import assert from "node:assert/strict";
import { engineFor } from "../../src/executors/engine.js";
import { Graph } from "../../src/executors/threads/graph.js";
import { nativeTunings } from "../../src/kernels/tuning.js";
import { float64 } from "../../src/matrix/scalar.js";
import { FINE } from "../../src/planning/plan.js";
import { run } from "../../src/planning/run.js";
import { entrywise } from "../../src/tasks/operations/entrywise.js";
import { configure, info } from "./library.js";
import { needs, needsOpenBlas, openBlas } from "./needs.js";

export const BACKENDS = ["avx512", "avx2", "wasm"];

/** A vendor's BLAS lies on top of the kernels of another back end, which this gives. */
const VENDOR_BACKENDS = { "OpenBLAS over avx2": "avx2", "OpenBLAS over wasm": "wasm" };

export const ALL_BACKENDS = [...BACKENDS, ...Object.keys(VENDOR_BACKENDS)];

export const kernelsOf = (name) => VENDOR_BACKENDS[name] ?? name;

export const blasOf = (name) => (name in VENDOR_BACKENDS ? openBlas : null);

export const availableBackends = () =>
  ALL_BACKENDS.filter((name) => info().backends.includes(kernelsOf(name)) && blasOf(name) !== undefined);

/** Makes later calls run on one of `ALL_BACKENDS`. */
export function useBackend(name) {
  const [kernels, blas] = [kernelsOf(name), blasOf(name)];
  configure({ backend: kernels, blas });
  assert.deepEqual([info().kernels, info().blas], [kernels, blas]);
}

export const tuningOf = (name) => nativeTunings[name] ?? engineFor(name).backend.tuning;

/** Options for `test` or `describe`. CI need not have AVX-512, nor any native back end off x86-64 Linux. */
export function needsBackend(name) {
  if (name in VENDOR_BACKENDS) return { ...needsOpenBlas(), ...needsBackend(kernelsOf(name)) };
  const isPresent = info().backends.includes(name);
  const isRequired = name === "wasm" || (name === "avx2" && process.platform === "linux" && process.arch === "x64");
  if (isRequired) return needs(isPresent, `the ${name} back end`);
  return isPresent ? {} : { skip: `this machine cannot run ${name}` };
}

/** Runs `body` while the calling thread takes no task from a pool, so that the workers must run them all. */
export function onWorkersOnly(body) {
  const { runNext } = Graph.prototype;
  Graph.prototype.runNext = () => false;
  try {
    return body();
  } finally {
    Graph.prototype.runNext = runNext;
  }
}

/** Runs `body` on a flow whose tiles are single entries. */
export function runOnThreads(engine, threads, body) {
  return run({ engine, threads, tileSize: 1, lookahead: 1, granularity: FINE }, body);
}

/** Returns once a worker has started and run a task, so that later calls do not finish without it. */
export function startWorkers(backend, threads, blas) {
  onWorkersOnly(() =>
    runOnThreads(engineFor(backend, blas), threads, (flow) => {
      const X = flow.result(float64, 1, 1);
      flow.submit(entrywise.fill, { alpha: { re: 0, im: 0 }, Y: X.at(0, 0) });
      flow.fetch(X);
    }),
  );
}
