// The BLAS and band matrices with some operands on disk and others in memory.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { copy, scale } from "../../../src/packages/blas/index.js";
import { DiskMatrix, diskTraffic } from "../../../src/packages/disk/index.js";
import { load, save } from "../../../src/packages/io/index.js";
import { BandMatrix, Matrix, solve } from "../../support/library.js";
import { placeChecks } from "../../support/scattered.js";
import { assertSame } from "../../support/stored.js";
import { scratch } from "../io/support.js";

const memory = "16KiB";

function place(A) {
  const stored = A instanceof BandMatrix ? A.bandwidth : undefined;
  return DiskMatrix.create(A.rows, A.cols, (i, j) => A.get(i, j), { dtype: A.dtype, memory, stored });
}

for (const [name, check] of Object.entries(placeChecks(place))) test(name, check);

test("a file that was opened is never written", async (t) => {
  const [path, A] = [join(scratch(t), "a.npy"), Matrix.random(5, 4, { seed: 1 })];
  await save(path, A);
  const opened = DiskMatrix.open(path);
  for (const view of [opened, opened.T, opened.triangular("lower")]) {
    assert.throws(() => scale(2, view), { code: "argument", message: /a file that was opened/ });
  }
  assertSame(await load(path), A);
});

test("tiles of a wider type than the result's have room", () => {
  const A = Matrix.random(40, 40, { seed: 1 });
  assertSame(place(A).astype("float32"), A.astype("float32"));
  assertSame(copy(place(A), place(Matrix.zeros(40, 40, { dtype: "float32" }))), A.astype("float32"));
});

test("a band is saved with its zeros", async (t) => {
  const [path, A] = [
    join(scratch(t), "a.npy"),
    BandMatrix.from(Matrix.random(70, 60, { seed: 1 }), { lower: 1, upper: 2 }),
  ];
  place(A).save(path);
  assertSame(await load(path), A);
});

test("a whole band solve reads less than one pass over the dense matrix would", () => {
  const n = 4800;
  const A = DiskMatrix.create(n, n, (i, j) => (i === j ? 4 : 1), { stored: { lower: 1, upper: 1 }, memory: "1MiB" });
  const before = diskTraffic().bytesRead;
  assert.ok(Math.abs(solve(A, new Float64Array(n).fill(6))[n / 2] - 1) < 1e-14);
  assert.ok(diskTraffic().bytesRead - before < (8 * n * n) / 4);
});
