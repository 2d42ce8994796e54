import assert from "node:assert/strict";
import { afterEach, describe, test } from "node:test";
import { keca, kernelPca, rbfKernel } from "../../../src/packages/spectral/index.js";
import { BACKENDS, needsBackend, onWorkersOnly, startWorkers } from "../../support/backends.js";
import { configure, Matrix } from "../../support/library.js";
import { assertClose, dot, gram, pairsOf, random, rbf, scoresOf, sum } from "./support.js";

afterEach(() => configure({ backend: "auto" }));

for (const backend of BACKENDS) {
  test(`on ${backend}, the RBF kernel is exp over its whole range, on any thread`, needsBackend(backend), () => {
    configure({ backend });
    startWorkers(backend, 2);
    for (const [dtype, epsilon, reach] of [
      ["float64", 2 ** -52, 37],
      ["float32", 2 ** -23, 13],
    ]) {
      // Sixteenths have exact squares, so the only error is that of exp.
      const y = Matrix.generate(16 * reach, 1, (i) => i / 16, { dtype });
      const K = onWorkersOnly(() =>
        rbfKernel(Matrix.zeros(1, 1, { dtype }), { y, sigma: 1, tileSize: 50, threads: 2 }),
      );
      for (const [i, entry] of K.toTypedArray().entries()) {
        const x = (i / 16) ** 2 / 2;
        assert.ok(Math.abs(entry / Math.exp(-x) - 1) <= (2 + x / 4) * epsilon, `exp(−${x}) in ${dtype}`);
      }
      assert.equal(rbfKernel(Matrix.from([0, 60], { dtype }), { sigma: 1 }).get(1, 0), 0);
    }
  });
}

test("the RBF kernel is accurate far from the origin, in far clusters and at any scale", () => {
  const places = [(x) => x, (x) => x + 1e9, (x, i) => x + (i % 2) * 1e9, (x, i) => (i === 3 ? 1e300 : x)];
  for (const place of places) {
    const X = random(37, 5).map((row, i) => row.map((x) => place(x, i)));
    const K = rbfKernel(X, { sigma: 0.7, tileSize: 16 });
    assertClose(K, gram(X, X, rbf(0.7)), 1e-13);
    assertClose(K, K.T, 0);
    assertClose(rbfKernel(X, { sigma: 0.7, y: X.slice(2, 9) }), gram(X, X.slice(2, 9), rbf(0.7)), 1e-13);
  }
  const X = random(9, 2);
  for (const unit of [1e-200, 1e200])
    assertClose(rbfKernel(X.map((row) => row.map((x) => x * unit))), rbfKernel(X), 1e-14);
  assert.deepEqual(
    [rbfKernel([]).rows, rbfKernel([[], []]).toArray()],
    [
      0,
      [
        [1, 1],
        [1, 1],
      ],
    ],
  );
});

test("the default sigma is the median distance between samples that differ", () => {
  assertClose(
    [kernelPca([[0], [1], [3]]).sigma, keca([[0], [0], [0], [0], [5]]).sigma, keca([[1], [1]]).sigma],
    [2, 5, 1],
    1e-15,
  );
});

test("the default sigma sees classes that take turns, and a lone sample that differs", () => {
  const sigma = (n, entry) => kernelPca(Matrix.generate(n, 1, entry)).sigma;
  assertClose([sigma(256, (i) => (i % 2) * 1e-9) * 1e9, sigma(300, (i) => (i === 151 ? 7 : 0))], [1, 7], 1e-14);
});

const KERNELS = [
  [{ sigma: 0.6 }, rbf(0.6)],
  [{ kernel: "polynomial", degree: 2, gamma: 0.5, offset: 2 }, (x, y) => (dot(x, y) / 2 + 2) ** 2],
  [{ kernel: "polynomial" }, (x, y) => (dot(x, y) / 3 + 1) ** 3],
];

describe("kernel PCA", () => {
  test("has the eigenpairs of the centred kernel matrix, and centres new samples alike", () => {
    for (const n of [5, 70]) {
      for (const [options, kernel] of KERNELS) {
        const [X, Y] = [random(n, 3), random(4, 3, 2)];
        const K = gram(X, X, kernel);
        const means = K.map((row) => sum(row) / n);
        const centred = (rows) => rows.map((row) => row.map((k, j) => k - sum(row) / n - means[j] + sum(means) / n));
        const all = pairsOf(Matrix.from(centred(K)).hermitian("lower"));
        const pairs = all.slice(0, 3);
        const expected = gram(
          centred(gram(Y, X, kernel)),
          pairs,
          (row, { value, vector }) => dot(row, vector) / Math.sqrt(value),
        );
        const results = [
          [kernelPca(X, { ...options, components: 3, tileSize: 16 }), Y],
          [kernelPca(K, { kernel: "precomputed", components: 3 }), gram(Y, X, kernel)],
        ];
        for (const [result, fresh] of results) {
          assertClose(result.scores, scoresOf(pairs), 1e-10);
          assertClose(
            result.explainedVarianceRatio,
            pairs.map(({ value }) => value / sum(all.map((p) => p.value))),
            1e-12,
          );
          assertClose(result.transform(fresh), expected, 1e-10);
        }
      }
    }
  });

  test("separates two half moons by its first component", () => {
    const angles = Array.from({ length: 100 }, (_, i) => (Math.PI * i) / 99);
    const X = [
      ...angles.map((t) => [Math.cos(t), Math.sin(t)]),
      ...angles.map((t) => [1 - Math.cos(t), 0.5 - Math.sin(t)]),
    ];
    const signs = kernelPca(X, { sigma: 1 / Math.sqrt(40) })
      .scores.toArray()
      .map(([x]) => Math.sign(x));
    assert.equal(Math.abs(sum(signs.slice(0, 100)) - sum(signs.slice(100))), 200);
  });

  test("keeps the small components beside an outlier", () => {
    const X = random(500, 3).map((row, i) => row.map((x) => (i === 0 ? 20 * x : x)));
    const [double, single] = ["float64", "float32"].map(
      (dtype) => kernelPca(Matrix.from(X, { dtype }), { kernel: "polynomial", components: 4 }).values,
    );
    assertClose(
      single.map((value, j) => value / double[j]),
      [1, 1, 1, 1],
      1e-2,
    );
  });

  test("gives zeros for components beyond the rank", () => {
    assert.equal(kernelPca(Matrix.generate(700, 1, (i) => i % 2)).values[1], 0);
    const { values, transform } = kernelPca(random(20, 2), { kernel: "polynomial", degree: 1, components: 4 });
    assert.deepEqual([values[2], values[3], transform([5, 7]).get(0, 3)], [0, 0, 0]);
  });
});

describe("KECA", () => {
  /** A long cluster, whose second eigenvector sums to nearly nothing, and two small ones. */
  const clusters = (n) =>
    random(n, 3).map(([a, b, c], i) => (i % 10 < 8 ? [3 * a, b, c] : [a / 9 + 5 * (i % 10), b / 9, c / 9]));

  for (const [n, options] of [
    [20, {}],
    [90, {}],
    [90, { tileSize: 8, threads: 2 }],
    [1400, {}],
  ]) {
    test(`picks the largest terms of the entropy, not the largest eigenvalues: ${n} samples, ${JSON.stringify(options)}`, () => {
      const [X, Y] = [clusters(n), clusters(n + 5).slice(n)];
      const K = gram(X, X, rbf(0.6));
      const total = sum(K.map(sum));
      const pairs = pairsOf(K)
        .map((pair, index) => ({ ...pair, index, share: (pair.value * sum(pair.vector) ** 2) / total }))
        .sort((a, b) => b.share - a.share)
        .slice(0, 3);
      const result = keca(X, { sigma: 0.6, components: 3, ...options });
      assert.deepEqual(
        result.indices,
        pairs.map(({ index }) => index),
      );
      assert.notDeepEqual(result.indices.toSorted(), [0, 1, 2]);
      assertClose(
        [result.entropy, ...result.entropyShares],
        [-Math.log(total / n ** 2), ...pairs.map(({ share }) => share)],
        1e-11,
      );
      assertClose(result.scores, scoresOf(pairs), 1e-9);
      assertClose(
        result.transform(Y),
        gram(gram(Y, X, rbf(0.6)), pairs, (row, p) => dot(row, p.vector) / Math.sqrt(p.value)),
        1e-9,
      );
    });
  }

  test("takes one sample, single precision, a share, and standardized features", () => {
    assertClose(keca([[1, 2]]).scores, [[1]], 1e-15);
    const X = clusters(60);
    assertClose(keca(Matrix.from(X, { dtype: "float32" }), { sigma: 1 }).scores, keca(X, { sigma: 1 }).scores, 1e-3);
    const { entropyShares } = keca(X, { sigma: 0.6, components: 0.95 });
    assert.ok(sum(entropyShares) >= 0.95 && sum(entropyShares.slice(0, -1)) < 0.95);
    const stretched = X.map(([a, b, c]) => [a, 1000 * b + 5, c]);
    assertClose(
      keca(stretched, { standardize: true }).transform(stretched),
      keca(X, { standardize: true }).scores,
      1e-10,
    );
  });
});

test("bad input is refused by its cause", () => {
  const X = random(4, 2);
  assert.throws(() => keca(X, { sigma: 0 }), { code: "argument", message: /sigma must be a positive/ });
  assert.throws(() => keca(X, { degree: 2 }), { code: "argument", message: /degree does not go with/ });
  assert.throws(() => keca(X, { kernel: "precomputed" }), { code: "shape" });
  assert.throws(() => keca(random(3, 3), { kernel: "precomputed" }), { code: "not-hermitian" });
  assert.throws(
    () =>
      keca(
        [
          [1, 0],
          [0, -1],
        ],
        { kernel: "precomputed" },
      ),
    { code: "not-positive-definite" },
  );
  assert.throws(() => kernelPca([[1e200], [1]], { kernel: "polynomial" }), { code: "non-finite" });
  assert.throws(
    () =>
      kernelPca(
        [
          [0, 1],
          [1, 0],
        ],
        { kernel: "precomputed", components: 1 },
      ),
    /not distances/,
  );
  assert.throws(() => kernelPca(X, { kernel: "polynomial" }).transform([1e200, 0]), /overflows/);
  assert.throws(() => keca(X).transform([[1], [2]]), { code: "shape" });
  assert.throws(() => kernelPca([]), { code: "shape" });
  assert.throws(() => rbfKernel(X, { y: [[1, Infinity]] }), { code: "non-finite" });
});
