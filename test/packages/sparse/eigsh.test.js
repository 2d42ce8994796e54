// Thick-restart Lanczos.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { configure, eigvalsh, matmul } from "../../../src/packages/ashlar/index.js";
import { laplacian3d } from "../../../src/packages/gallery/index.js";
import { eigsh } from "../../../src/packages/sparse/index.js";
import {
  assertEigenpairs,
  build,
  convection,
  DTYPES,
  definite,
  diagonal,
  laplacianEigenvalues,
  thrownBy,
} from "./support.js";

after(() => configure({ backend: "auto" }));

test("either end, in every type", () => {
  for (const [i, dtype] of DTYPES.entries()) {
    configure({ backend: i % 2 === 0 ? "auto" : "wasm" });
    const A = definite(150, dtype);
    const all = Array.from(eigvalsh(A.toDense().astype("complex128")));
    assertEigenpairs(A, eigsh(A, 5, { tileSize: 48 }), all.slice(-5), all.at(-1));
    assertEigenpairs(A, eigsh(A, 3, { which: "smallest" }), all.slice(0, 3), all.at(-1));
  }
});

test("a multiple eigenvalue comes as often as it counts, wherever k cuts", () => {
  const [A, all] = [laplacian3d(7), laplacianEigenvalues(7)];
  for (const k of [1, 2, 4, 13, 20]) {
    assertEigenpairs(A, eigsh(A, k), all.slice(-k), 12);
    assertEigenpairs(A, eigsh(A, k, { which: "smallest" }), all.slice(0, k), 12);
  }
  // Rounding errors bring in no copies here.
  const values = Array.from({ length: 300 }, (_, i) => (i % 50 === 0 ? 2 : i / 200));
  assertEigenpairs(diagonal(values), eigsh(diagonal(values), 8), values.toSorted((a, b) => a - b).slice(-8), 2);
  const rough = eigsh(A, 20, { rtol: 1e-6 });
  assert.ok(rough.values.every((x, i) => Math.abs(x - all.at(i - 20)) < 1e-5) && rough.residual < 1e-5);
});

test("a graph has a zero for each component, in single precision and at a loose tolerance too", () => {
  const paths = (length, dtype) =>
    build(3 * length, 3 * length, dtype, (put) => {
      for (let i = 1; i < 3 * length; i++) {
        if (i % length > 0)
          for (const [j, k] of [
            [i, i - 1],
            [i - 1, i],
          ]) {
            put(j, j, 1);
            put(j, k, -1);
          }
      }
    });
  for (const [A, rtol] of [[paths(300, "float32")], [paths(30, "float64"), 1e-3]]) {
    assert.ok(eigsh(A, 3, { which: "smallest", rtol }).values.every((x) => Math.abs(x) < (rtol ?? 2e-5)));
  }
});

test("invariant subspaces, any k and any scale", () => {
  for (const entry of [() => 0, () => 1, (i) => i % 3, (i) => -1e200 * i, (i) => 1e-200 * (i - 20), (i) => 4 ** -i]) {
    const values = Array.from({ length: 45 }, (_, i) => entry(i));
    const [A, sorted] = [diagonal(values), values.toSorted((a, b) => a - b)];
    for (const k of [0, 1, 6, 44, 45])
      assertEigenpairs(A, eigsh(A, k), sorted.slice(45 - k), Math.max(...values.map(Math.abs)));
  }
  assert.equal(eigsh([], 0).values.length, 0);
});

test("an operator, the least basis, and threads that change no bit", () => {
  const A = definite(100);
  const all = Array.from(eigvalsh(A.toDense()));
  assertEigenpairs(A, eigsh({ size: 100, apply: (x) => matmul(A, x) }, 2), all.slice(-2), all.at(-1));
  assert.ok(eigsh(A, 2, { restart: 4, rtol: 1e-5 }).values.every((x, i) => Math.abs(x - all.at(i - 2)) < 1e-4));
  const [one, two] = [1, 2].map((threads) => eigsh(A, 3, { tileSize: 16, threads }).vectors.toArray());
  assert.deepEqual(one, two);
});

test("failures", () => {
  const { code, message, result } = thrownBy(() => eigsh(laplacian3d(7), 3, { maxIterations: 10 }));
  assert.deepEqual([code, result.iterations, result.values.length, result.vectors.cols], ["no-convergence", 10, 3, 3]);
  assert.match(message, /out of iterations/);
  assert.throws(() => eigsh(convection(4), 2), { code: "not-hermitian" });
  assert.throws(() => eigsh(definite(4), 5), /k must be an integer from 0 to 4/);
  assert.throws(() => eigsh(definite(4), 1, { which: "LM" }), /"largest", "smallest"/);
  assert.throws(() => eigsh((x) => x, 1), /size, apply/);
});
