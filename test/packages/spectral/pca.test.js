import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as remote from "../../../src/packages/async/index.js";
import { DiskMatrix } from "../../../src/packages/disk/index.js";
import { pca } from "../../../src/packages/spectral/index.js";
import { Matrix } from "../../support/library.js";
import { needsSharedData, sharedData } from "../../support/needs.js";
import { assertClose, dot, gram, pairsOf, random, sum, transposed } from "./support.js";

const centred = (X) => transposed(transposed(X).map((x) => x.map((a) => a - sum(x) / x.length)));
const covariance = (X) => gram(transposed(centred(X)), transposed(centred(X)), (x, y) => dot(x, y) / (X.length - 1));

for (const [m, n, k] of [
  [2, 1, 1],
  [9, 4, 4],
  [40, 30, 3],
  [150, 33, 5],
  [7, 60, 6],
  [35, 40, 2],
]) {
  test(`${m} samples of ${n} features give the eigenpairs of their covariance`, () => {
    const X = random(m, n);
    const all = pairsOf(covariance(X));
    const pairs = all.slice(0, k);
    for (const [dtype, tolerance] of [
      ["float64", 1e-11],
      ["float32", 2e-3],
    ]) {
      for (const options of [{}, { tileSize: 8, threads: 2 }]) {
        const result = pca(Matrix.from(X, { dtype }), { components: k, ...options });
        assert.equal(result.scores.dtype, dtype);
        assertClose(
          result.values,
          pairs.map(({ value }) => value),
          tolerance,
        );
        assertClose(
          result.explainedVarianceRatio,
          pairs.map(({ value }) => value / sum(all.map((p) => p.value))),
          tolerance,
        );
        assertClose(
          result.components,
          pairs.map(({ vector }) => vector),
          tolerance,
        );
        assertClose(
          result.scores,
          gram(
            centred(X),
            pairs.map(({ vector }) => vector),
            dot,
          ),
          tolerance,
        );
        assertClose(result.transform(X), result.scores, tolerance);
      }
    }
  });
}

test("standardizing gives the correlation matrix's values, leaves a constant feature alone, and is undone", () => {
  const X = random(30, 3).map(([a, b, c]) => [1e9 + a, 1e-200 * b, 1e200 * c, 0.1]);
  const { values, scale, transform, inverseTransform } = pca(X, { standardize: true });
  assertClose([sum(values), values[3], scale[3]], [3, 0, 1], 1e-6);
  const back = inverseTransform(transform(X[4])).toArray()[0];
  assertClose(
    back.map((x, j) => x / X[4][j]),
    [1, 1, 1, 1],
    1e-13,
  );
});

test("a share picks the fewest components that reach it, and small components keep their digits", () => {
  const X = [
    [3, 0, 0],
    [-3, 0, 0],
    [0, 1, 0],
    [0, -1, 0],
    [0, 0, 1e-10],
    [0, 0, -1e-10],
  ];
  assert.deepEqual(
    [0.5, 0.89, 0.91].map((components) => pca(X, { components }).values.length),
    [1, 1, 2],
  );
  const mixed = X.map(([a, b, c]) => [0.6 * a + 0.8 * c, b, 0.8 * a - 0.6 * c]);
  assertClose([pca(mixed).values[2] / 4e-21], [1], 1e-4);
  assertClose(
    pca([
      [2, 5],
      [2, 5],
    ]).explainedVarianceRatio,
    [0, 0],
    0,
  );
});

test("iris and digits have their known variance ratios", needsSharedData(), () => {
  const known = { iris: [0.92461872, 0.05306648, 0.01710261], digits: [0.14890594, 0.13618771, 0.11794594] };
  for (const [name, ratios] of Object.entries(known)) {
    const lines = readFileSync(`${sharedData}tables/${name}.csv`, "utf8").trim().split("\n");
    const X = lines.slice(name === "iris" ? 1 : 0).map((line) => line.split(",").slice(0, -1).map(Number));
    assertClose(pca(X, { components: 3 }).explainedVarianceRatio, ratios, 1e-8, name);
  }
});

test("off the calling thread, the results are values and the methods give promises", async () => {
  const X = random(3000, 4);
  const [own, other] = [pca(X, { components: 2 }), await remote.pca(X, { components: 2 })];
  other.mean.fill(0);
  assertClose(await other.inverseTransform(await other.transform(X)), own.inverseTransform(own.scores), 0);
  assertClose(other.scores, own.scores, 0);
});

test("bad input is refused by its cause", () => {
  const [X, onDisk] = [random(5, 3), DiskMatrix.create(2, 2, () => 1)];
  assert.throws(() => pca([[1, 2]]), { code: "shape", message: /2 samples/ });
  assert.throws(
    () =>
      pca([
        [1, 2],
        [3, NaN],
      ]),
    { code: "non-finite", message: /row 1, column 1/ },
  );
  assert.throws(() => pca([[1], [{ re: 0, im: 1 }]]), { code: "argument", message: /real data/ });
  assert.throws(() => pca(onDisk), { code: "argument", message: /pca.*DiskMatrix/ });
  for (const components of [0, 4, 1.5, "2"]) assert.throws(() => pca(X, { components }), { code: "argument" });
  assert.throws(() => pca(X).transform([[1, 2]]), { code: "shape", message: /3 columns/ });
  onDisk.close();
});
