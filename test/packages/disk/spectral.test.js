// eigh and svd out of core: wide bands, the least budget, and the traffic.

import assert from "node:assert/strict";
import { test } from "node:test";
import { WIDEST_CHASED } from "../../../src/kernels/tuning.js";
import { DiskMatrix, diskTraffic } from "../../../src/packages/disk/index.js";
import { assertSameValues } from "../../support/condensed.js";
import { checkEigh, checkSvd, randomHermitian } from "../../support/decompositions.js";
import { eigh, eigvalsh, Matrix, svdvals } from "../../support/library.js";
import { definiteEntry } from "../../support/stored.js";

const onDisk = (A, memory) => DiskMatrix.create(A.rows, A.cols, (i, j) => A.get(i, j), { dtype: A.dtype, memory });

test("a band as wide as large tiles is narrowed before it is chased", () => {
  for (const [n, tileSize, dtype] of [
    [320, WIDEST_CHASED + 6, "complex128"],
    [200, 200, "float64"],
  ]) {
    const [A, options] = [onDisk(randomHermitian(n, dtype), "16MiB"), { tileSize, threads: 2 }];
    const { values, vectors } = checkEigh(A, options);
    assert.ok(vectors instanceof DiskMatrix);
    assertSameValues(eigvalsh(A, options), values, "eigvalsh");
    checkSvd(A, options);
  }
});

function withLeastBudget(A, tileSize, check) {
  let needed;
  assert.throws(
    () => check(onDisk(A, 80), { tileSize }),
    ({ code, message }) => {
      needed = /at least (.*), but it has 80 bytes/.exec(message)[1];
      return code === "resource";
    },
  );
  check(onDisk(A, needed.replace("bytes", "")), { tileSize });
}

test("the budget that an error asks for is enough, however short the last tile", () => {
  for (const [n, tileSize] of [
    [41, 8],
    [25, 24],
    [33, 16],
    [9, 9],
  ]) {
    const H = Matrix.generate(n, n, definiteEntry(n));
    for (const method of ["divide-and-conquer", "qr"]) {
      withLeastBudget(H, tileSize, (A, options) => checkEigh(A, { ...options, method }));
    }
    withLeastBudget(H, tileSize, (A, options) =>
      assertSameValues(eigh(A, { ...options, b: A }).values, Array(n).fill(1), "a pencil"),
    );
    for (const shape of [
      [n, n],
      [n, n >> 1],
      [n >> 1, 4 * n],
    ]) {
      withLeastBudget(Matrix.random(...shape, { seed: 1 }), tileSize, checkSvd);
    }
  }
});

test("each column of tiles takes a few passes over what is left of the matrix", () => {
  const [n, tileSize] = [160, 8];
  const A = onDisk(randomHermitian(n, "float64"), 4 * n * n);
  for (const [routine, passes] of [
    [eigvalsh, 2],
    [svdvals, 4],
  ]) {
    const before = diskTraffic().bytesRead;
    routine(A, { tileSize, threads: 1 });
    const read = (diskTraffic().bytesRead - before) / (8 * n * n);
    assert.ok(read < (passes * n) / tileSize / 3, `${routine.name} read ${read} times the matrix`);
  }
});

test("one stage is refused by name", () => {
  const A = onDisk(Matrix.identity(3), "1MiB");
  const refusal = { code: "argument", message: /needs a matrix in memory, not a DiskMatrix/ };
  assert.throws(() => svdvals(A, { reduction: "one-stage" }), refusal);
  assert.throws(() => eigh(Matrix.identity(3), { b: A, reduction: "one-stage" }), refusal);
});
