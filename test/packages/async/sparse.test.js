// The sparse routines of ashlar/async give what the synchronous ones give, to the bit.

import assert from "node:assert/strict";
import { test } from "node:test";
import * as remote from "../../../src/packages/async/index.js";
import { laplacian3d } from "../../../src/packages/gallery/index.js";
import * as sparse from "../../../src/packages/sparse/index.js";
import * as dense from "../../support/library.js";

const local = { ...dense, ...sparse };
const { Matrix, SparseMatrix } = local;
const waves = (n) => Array.from({ length: n }, (_, i) => Math.sin(i + 1));

/** Plain data that says all about a result or an error. */
function contents(value) {
  if (value instanceof Matrix) return [value.dtype, value.rows, value.cols, value.toTypedArray()];
  if (value instanceof SparseMatrix) return [String(value), value.toCsr()];
  if (value instanceof Error) return [value.constructor, value.message, contents(value.result)];
  if (value?.constructor !== Object) return value;
  return Object.entries(value).map(([key, field]) => [key, contents(field)]);
}

async function assertSame(name, ...args) {
  assert.deepEqual(contents(await remote[name](...args)), contents(local[name](...args)), name);
}

// The arrays of the largest are moved between threads, and the others' cloned.
for (const [n, dtype] of [
  [13, "float64"],
  [3, "float32"],
  [4, "complex128"],
  [2, "complex64"],
]) {
  test(`gives the same bits for ${n ** 3} rows in ${dtype}`, async () => {
    const [A, b] = [laplacian3d(n, { dtype }), waves(n ** 3)];
    const B = Matrix.random(A.rows, 2, { seed: 1, dtype });
    await assertSame("cg", A, Float32Array.from(b), { preconditioner: "ic" });
    await assertSame("gmres", A, b, { x0: B.column(1), restart: 10, threads: 2, tileSize: 512 });
    await assertSame("caGmres", A, B.column(0), { step: 4 });
    await assertSame("eigsh", A, 2, { rtol: 1e-3 });
    await assertSame("matmul", A, b);
    await assertSame("matmul", A, B);
    await assertSame("matmul", B.H, A);
    await assertSame("matmul", A.rowRange(1, A.rows), A);
  });
}

test("takes dense and empty matrices, and promotes a product", async () => {
  const empty = SparseMatrix.fromTriplets(0, 0, [], [], []);
  await assertSame("cg", laplacian3d(2).toDense().toArray(), waves(8));
  await assertSame("cg", empty, []);
  await assertSame("matmul", empty, empty);
  await assertSame("matmul", laplacian3d(1), SparseMatrix.fromDense([[{ re: 1, im: 2 }]]));
});

test("inputs are captured at the call, and stay the caller's", async () => {
  const A = laplacian3d(17);
  const [b, x0] = [Float64Array.from(waves(A.rows)), waves(A.rows)];
  const options = { x0, rtol: 1e-3 };
  const [expected, promise] = [local.cg(A, b, options), remote.cg(A, b, options)];
  b[0] = x0[0] = options.rtol = NaN;
  assert.deepEqual(await promise, expected);
  assert.deepEqual([A.toCsr(), b.length], [laplacian3d(17).toCsr(), A.rows]);
});

test("an error is the synchronous one, with its result", async () => {
  const [A, b] = [laplacian3d(4), waves(64)];
  const [indefinite, lopsided] = [Matrix.diagonal([1, -2]), Matrix.generate(2, 2, (i, j) => 1 + i + 2 * j)];
  for (const [code, hasResult, name, ...args] of [
    ["no-convergence", true, "caGmres", A, b, { maxIterations: 3 }],
    ["no-convergence", true, "eigsh", A, 2, { maxIterations: 5 }],
    ["not-positive-definite", true, "cg", indefinite, [1, 1]],
    ["not-hermitian", true, "cg", lopsided, [1, 1]],
    ["non-finite", true, "gmres", [[1e-300]], [1e300]],
    ["not-hermitian", false, "eigsh", lopsided, 1],
    ["shape", false, "matmul", A, [1]],
    ["argument", false, "cg", A, b, { restart: 3 }],
    ["argument", false, "cg", null, b, null],
    ["argument", false, "solve", A, b],
  ]) {
    const error = await remote[name](...args).then(assert.fail, (thrown) => thrown);
    assert.deepEqual([error.code, "result" in error], [code, hasResult], error.message);
    assert.throws(
      () => local[name](...args),
      (expected) => assert.deepEqual(contents(error), contents(expected)) ?? true,
    );
  }
});

test("a function is refused with advice, and never called", async () => {
  const [A, b, apply] = [laplacian3d(2), waves(8), assert.fail];
  const operator = /of ashlar\/async cannot take a matrix-free operator.*Pass a SparseMatrix.*"ashlar\/sparse"/;
  const preconditioner = /cannot take a function as its preconditioner.*"jacobi".*"ashlar\/sparse"/;
  for (const name of ["cg", "gmres", "caGmres"]) {
    await assert.rejects(remote[name](apply, b), { name: "ArgumentError", message: operator });
    await assert.rejects(remote[name](A, b, { preconditioner: apply }), { code: "argument", message: preconditioner });
  }
  await assert.rejects(remote.eigsh({ size: 8, apply }, 1), { code: "argument", message: operator });
});

test("progress rises to 1, and an abort stops a solver that would not end", async () => {
  const [A, b, fractions] = [laplacian3d(8), waves(512), []];
  await remote.gmres(A, b, { onProgress: (fraction) => fractions.push(fraction) });
  assert.ok(fractions.length > 5 && fractions.every((x, i) => i === 0 || x > fractions[i - 1]));
  assert.equal(fractions.at(-1), 1);

  const n = 20_000;
  const indices = [...Array(n).keys()];
  const squares = indices.map((i) => (i + 1) ** 2);
  const slow = SparseMatrix.fromTriplets(n, n, indices, indices, squares);
  const controller = new AbortController();
  const options = { restart: 2, maxIterations: 2 ** 30, signal: controller.signal };
  const solving = remote.gmres(slow, waves(n), { ...options, onProgress: () => controller.abort("enough") });
  await assert.rejects(solving, (reason) => reason === "enough");
  await assertSame("cg", A, b);
});
