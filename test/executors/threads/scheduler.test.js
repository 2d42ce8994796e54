// The task graph: whatever the threads do, the effect is that of running the tasks one by one.

import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import { swapRows } from "../../../src/algorithms/lu/exchange.js";
import { engineFor } from "../../../src/executors/engine.js";
import { Region } from "../../../src/executors/memory/region.js";
import { Heap } from "../../../src/executors/policies/heap.js";
import { RING_LENGTH } from "../../../src/executors/threads/graph.js";
import { Pool } from "../../../src/executors/threads/pool.js";
import { ThreadScheduler } from "../../../src/executors/threads/scheduler.js";
import { float64 } from "../../../src/matrix/scalar.js";
import { TaskFlow } from "../../../src/tasks/flow.js";
import { entrywise } from "../../../src/tasks/operations/entrywise.js";
import { Tile } from "../../../src/tasks/tile.js";
import { scratch } from "../../../src/tile/view.js";
import { BACKENDS, needsBackend, onWorkersOnly, runOnThreads, startWorkers } from "../../support/backends.js";
import { Matrix } from "../../support/library.js";
import { randomStream } from "../../support/reference.js";

const real = (re) => ({ re, im: 0 });
const THREADS = 3;
const run = (backend, body) => runOnThreads(engineFor(backend), THREADS, body);

/**
 * Submits random tasks on a few cells, and logs every value that is written. Halving is exact, so JavaScript agrees.
 */
function checkRandomGraph(backend, { seed, cells, steps, drains = 0 }) {
  const random = randomStream(seed);
  const below = (n) => Math.floor(random() * n);
  const model = Float64Array.from({ length: cells }, random);
  const expected = new Float64Array(steps);
  const actual = run(backend, (flow) => {
    const X = flow.input(Matrix.from(model));
    const log = flow.result(float64, steps, 1);
    for (let step = 0; step < steps; step++) {
      const [from, to, kind] = [below(cells), below(cells), below(8)];
      flow.ahead(below(4));
      if (kind === 0) {
        model[to] = step;
        flow.submit(entrywise.fill, { alpha: real(step), Y: X.at(to, 0) });
      } else if (kind === 1) {
        model[to] = model[from];
        flow.submit(entrywise.copy, { X: X.at(from, 0), Y: X.at(to, 0) });
      } else {
        model[to] -= 0.5 * model[from];
        flow.submit(entrywise.axpy, { alpha: real(-0.5), X: X.at(from, 0), Y: X.at(to, 0) });
      }
      expected[step] = model[to];
      flow.submit(entrywise.copy, { X: X.at(to, 0), Y: log.at(step, 0) });
      if (below(steps) < drains) flow.fetch(X);
    }
    return flow.fetch(log).toTypedArray();
  });
  const wrong = expected.findIndex((x, step) => x !== actual[step]);
  assert.equal(wrong, -1, `seed ${seed}: step ${wrong} gave ${actual[wrong]} for ${expected[wrong]}`);
}

for (const backend of BACKENDS.slice(1)) {
  describe(backend, needsBackend(backend), () => {
    before(() => startWorkers(backend, THREADS));

    test("random task graphs keep their order", () => {
      for (let seed = 0; seed < 12; seed++) {
        const graph = { seed, cells: [2, 7, 60][seed % 3], steps: 600, drains: seed % 4 };
        checkRandomGraph(backend, graph);
        onWorkersOnly(() => checkRandomGraph(backend, graph));
      }
    });

    test("the order holds while the ring wraps around", () => {
      // A step takes at least 40 doubles, so this makes more than two turns.
      checkRandomGraph(backend, { seed: 1, cells: 30, steps: Math.ceil(RING_LENGTH / 16) });
    });

    test("a task that is larger than the ring runs in its turn", () => {
      const rows = Math.ceil(RING_LENGTH / 6);
      const x = run(backend, (flow) => {
        const [X, pivots] = [flow.input(Matrix.zeros(rows, 1)), flow.result(float64, 1, 1)];
        flow.submit(entrywise.fill, { alpha: real(rows - 1), Y: pivots.at(0, 0) });
        flow.submit(entrywise.fill, { alpha: real(3), Y: X.at(rows - 1, 0) });
        swapRows(flow, pivots.at(0, 0), 0, X.column(0, 0));
        flow.submit(entrywise.axpy, { alpha: real(2), X: X.at(0, 0), Y: X.at(1, 0) });
        return flow.fetch(X);
      });
      assert.deepEqual([x.get(0, 0), x.get(1, 0), x.get(rows - 1, 0)], [3, 6, 0]);
    });

    test("a task that throws, on a worker or on the caller, gives an error, and the next call works", () => {
      const faulty = (flow) => {
        const X = flow.result(float64, 50, 1);
        for (let i = 0; i < 50; i++) flow.submit(entrywise.fill, { alpha: real(i), Y: X.at(i, 0) });
        flow.submit(entrywise.copy, { X: flow.workspace(float64, 2, 2), Y: X.at(7, 0) });
        for (let i = 0; i < 50; i++) flow.submit(entrywise.axpy, { alpha: real(1), X: X.at(7, 0), Y: X.at(i, 0) });
        flow.fetch(X);
      };
      for (let seed = 0; seed < 5; seed++) {
        const failure = { name: "ResourceError", message: /worker thread failed: .*do not conform/ };
        assert.throws(() => onWorkersOnly(() => run(backend, faulty)), failure);
        onWorkersOnly(() => checkRandomGraph(backend, { seed, cells: 5, steps: 50 }));
        assert.throws(() => run(backend, faulty), /do not conform/);
      }
    });
  });
}

test("urgent tasks go first, then the earlier, but none before what it depends on", () => {
  const { backend, core } = engineFor("wasm");
  const order = [];
  let finished = 0;
  const onWork = (work) => {
    order.push(work - finished);
    finished = work;
  };
  const scheduler = new ThreadScheduler(core, new Pool(backend), 1, { onWork });
  const mark = core.scratch.mark();
  const cells = Array.from({ length: 4 }, () => new Tile(new Region(scratch(core, float64, 1, 1))));
  const submit = (work, cell, isUrgent) =>
    scheduler.submit({ ...entrywise.fill.task({ alpha: real(0), Y: cells[cell] }, { isUrgent }), work });
  submit(1, 0, false);
  submit(2, 1, false);
  submit(3, 2, true);
  submit(4, 0, true);
  submit(5, 3, true);
  scheduler.drain();
  core.scratch.release(mark);
  assert.deepEqual(order, [3, 5, 1, 4, 2]);
});

test("tasks within the lookahead are urgent", () => {
  const urgencies = [];
  const flow = new TaskFlow({ submit: (task) => urgencies.push(task.isUrgent) }, { tileSize: 1, lookahead: 2 });
  for (const steps of [0, 2, 3, Infinity]) {
    flow.ahead(steps);
    flow.submit(entrywise.fill, { alpha: real(0), Y: { rows: 1, cols: 1 } });
  }
  assert.deepEqual(urgencies, [true, true, false, false]);
});

test("the ready queue yields the lowest rank", () => {
  const random = randomStream(1);
  const ranks = Float64Array.from({ length: 500 }, random);
  const queue = new Heap(new Int32Array(ranks.length + 1), ranks, 0);
  const waiting = [];
  for (let node = 0; node < ranks.length || waiting.length > 0; ) {
    assert.equal(queue.isEmpty, waiting.length === 0);
    if (node < ranks.length && (waiting.length === 0 || random() < 0.6)) {
      queue.push(node);
      waiting.push(node++);
    } else assert.equal(queue.pop(), waiting.sort((a, b) => ranks[b] - ranks[a]).pop());
  }
});
