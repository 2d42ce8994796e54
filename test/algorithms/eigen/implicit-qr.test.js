import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { DiskMatrix } from "../../../src/packages/disk/index.js";
import { describeJob } from "../../packages/mpi/support.js";
import { BACKENDS, needsBackend, startWorkers } from "../../support/backends.js";
import {
  assertSameValues,
  assertSmall,
  collection,
  EPSILON,
  generate,
  largest,
  patterns,
} from "../../support/condensed.js";
import { check, checksLike, eigenpairs } from "../../support/implicit-qr.js";
import { configure, info } from "../../support/library.js";
import { OPEN_MPI } from "../../support/mpi.js";
import { needsSharedData } from "../../support/needs.js";

for (const backend of BACKENDS) {
  describe(backend, needsBackend(backend), () => {
    const previous = info().backend;
    before(() => configure({ backend }));
    after(() => configure({ backend: previous }));

    for (const dtype of ["float64", "float32"]) {
      test(`${dtype}, tiny tiles`, () => {
        for (const [seed, pattern] of patterns.entries()) {
          for (const [n, tileSize] of [
            [0, 4],
            [1, 4],
            [2, 1],
            [7, 2],
            [13, 5],
            [37, 12],
          ]) {
            const order = seed % 2 ? "row" : "column";
            check(generate(pattern, n, seed), { dtype, order, tileSize, threads: 1 }, `${pattern}, n = ${n}`);
          }
        }
      });
    }

    test("neither tiles nor threads change a result", () => {
      const T = generate("random", 170, 1);
      const withoutSignedZeros = (setting) => eigenpairs(T, setting).vectors.map((x) => x + 0);
      startWorkers(backend, 2);
      check(T, { tileSize: 170 }, "one tile");
      assert.deepEqual(withoutSignedZeros({ tileSize: 23, threads: 2 }), withoutSignedZeros({ tileSize: 170 }));
    });
  });
}

/** Checks T·Z·x = Z·Λ·x and Zᵀ·Z·x = x for one x, which takes n² steps. */
function probe({ name, d, e }, { values, vectors }) {
  const n = d.length;
  const x = generate("random", n, 1).d;
  const [y, expected] = [new Float64Array(n), new Float64Array(n)];
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < n; i++) {
      y[i] += vectors[i + j * n] * x[j];
      expected[i] += vectors[i + j * n] * x[j] * values[j];
    }
  }
  const [unit, norm] = [Math.sqrt(n) * EPSILON, largest(d, e)];
  for (let j = 0; j < n; j++) {
    const product = d[j] * y[j] + (j > 0 ? e[j - 1] * y[j - 1] : 0) + (j < n - 1 ? e[j] * y[j + 1] : 0);
    assertSmall(product - expected[j], unit * norm, `${name}, residual`);
    let sum = -x[j];
    for (let i = 0; i < n; i++) sum += vectors[i + j * n] * y[i];
    assertSmall(sum, unit, `${name}, orthogonality`);
  }
}

test("the STCollection", needsSharedData(), () => {
  // The large ones take a second each, so the one with the tightest clusters stands for them.
  for (const T of collection(false).filter(({ name, d }) => d.length < 1000 || name.includes("W21_g_1e-14"))) {
    const result = eigenpairs(T, {});
    probe(T, result);
    if (T.reference) assertSameValues(result.values.sort(), T.reference, T.name);
  }
});

describe("on disk, under a budget of a fifth of the matrix", () => {
  const checks = checksLike((n) => DiskMatrix.create(n, n, () => 0, { memory: 36000 }), { tileSize: 12 });
  for (const [name, run] of Object.entries(checks)) test(name, run);
});

await describeJob("implicit-qr", OPEN_MPI, { grid: [2, 2] });
