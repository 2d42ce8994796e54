// Batches of many products.

import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { Graph } from "../../../src/executors/threads/graph.js";
import { gemmBatched } from "../../../src/packages/blas/index.js";
import { BATCH } from "../../../src/packages/blas/tuning.js";
import { BACKENDS, needsBackend, onWorkersOnly, startWorkers } from "../../support/backends.js";
import { BandMatrix, configure, Matrix } from "../../support/library.js";
import { DTYPES, randomStream } from "../../support/reference.js";
import { assertProduct } from "../../support/residuals.js";
import { assertSame, entriesOf } from "../../support/stored.js";

/** More products than one call takes, of every type and of many shapes, with views and bands among the factors. */
function mixedBatch() {
  const random = randomStream(1);
  const size = (i) => Math.floor(random() * 9) + (i % 101 === 0 ? 100 : 0);
  const views = [
    (A) => A,
    (A) => A.T.clone().T,
    (A) => A.triangular("upper"),
    (A) => BandMatrix.from(A, { lower: 1, upper: 2 }),
  ];
  return Array.from({ length: BATCH.itemsInCall + 50 }, (_, seed) => {
    const [m, depth, n, dtype] = [size(seed), size(seed), size(seed), DTYPES[seed % 4]];
    const A = views[Math.floor(random() * views.length)](Matrix.random(m, depth, { seed, dtype }));
    return { A, B: Matrix.random(n, depth, { seed, dtype }).H };
  });
}

for (const backend of BACKENDS) {
  describe(backend, needsBackend(backend), () => {
    test("a batch is accurate, goes to the workers, and has the same bits on any threads", (t) => {
      configure({ backend });
      startWorkers(backend, 3);
      const items = mixedBatch();
      const run = (options) => {
        const Cs = items.map(({ A, B }) => Matrix.generate(A.rows, B.cols, () => NaN, { dtype: A.dtype }));
        return gemmBatched(
          1,
          items.map(({ A }) => A),
          items.map(({ B }) => B),
          0,
          Cs,
          options,
        );
      };
      const serial = run({ threads: 1 });
      for (const [i, { A, B }] of items.entries())
        assertProduct(entriesOf(serial[i]), entriesOf(A), entriesOf(B), A.dtype);
      const { mock } = t.mock.method(Graph.prototype, "add");
      const bits = (Cs) => Cs.map((C) => C.toTypedArray());
      assert.deepEqual(bits(onWorkersOnly(() => run({ threads: 3 }))), bits(serial));
      assert.ok(mock.callCount() > 3 && mock.callCount() < items.length / 4, "the products share a few tasks");
    });
  });
}

test("progress rises to 1 once", () => {
  for (const [count, options] of [[0], [BATCH.itemsInCall + 1], [3, { tileSize: 1 }]]) {
    const list = () => Array.from({ length: count }, () => Matrix.identity(2));
    const seen = [];
    gemmBatched(1, list(), list(), 0, list(), { ...options, onProgress: (fraction) => seen.push(fraction) });
    assert.deepEqual(
      seen,
      [...new Set(seen)].sort((a, b) => a - b),
    );
    assert.equal(seen.at(-1), 1);
  }
});

test("the outputs may be any number of blocks of one matrix, but share no entry", () => {
  const count = 20_000;
  const wide = Matrix.zeros(2, 2 * count);
  const Cs = Array.from({ length: count }, (_, i) => wide.slice(0, 2, 2 * i, 2 * i + 2));
  const As = Array(count).fill(
    Matrix.from([
      [1, 1],
      [0, 1],
    ]),
  );
  const refused = { code: "argument", message: /shares memory/ };
  assert.throws(() => gemmBatched(1, As, As, 0, Cs.with(9, wide.slice(0, 2, 101, 103))), refused);
  assert.throws(() => gemmBatched(1, As, As.with(0, Cs.at(-1)), 0, Cs), refused);
  assertSame(wide, Matrix.zeros(2, 2 * count));
  gemmBatched(1, As, As, 0, Cs);
  assertSame(
    wide,
    Matrix.generate(
      2,
      2 * count,
      (i, j) =>
        [
          [1, 2],
          [0, 1],
        ][i][j % 2],
    ),
  );
});

test("a fault anywhere in a batch is named by its index before any output is written", () => {
  const [A, Z, C] = [Matrix.identity(2), Matrix.identity(2, { dtype: "complex64" }), Matrix.zeros(2, 2)];
  const withSecond = (a, c) => () => gemmBatched(1, [A, a], [A, A], 0, [C, c]);
  assert.throws(withSecond(Matrix.zeros(2, 3), A.clone()), { code: "shape", message: /index 1/ });
  assert.throws(withSecond(Z, A.clone()), { code: "argument", message: /index 1, is complex64/ });
  assert.throws(withSecond(A, [[0]]), { code: "argument", message: /index 1, works in place/ });
  assert.throws(() => gemmBatched({ re: 0, im: 1 }, [Z, A], [Z, A], 0, [Z.clone(), C]), /alpha is complex/);
  assert.throws(() => gemmBatched(1, [A], [A, A], 0, [C]), { code: "shape", message: /1, 2 and 1/ });
  assert.throws(() => gemmBatched(1, A, A, 0, C), { code: "argument", message: /lists of matrices/ });
  assertSame(C, Matrix.zeros(2, 2));
});
