// eigh and svd where the accuracy table does not reach: wide bands, long pipelines, hard spectra, and their errors.

import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import { BAND_WIDTH, DIVIDE_LEAF } from "../../../src/algorithms/tuning.js";
import { Arena } from "../../../src/kernels/arena.js";
import { WIDEST_CHASED } from "../../../src/kernels/tuning.js";
import { TRIDIAGONAL_PANEL } from "../../../src/tile/tuning.js";
import { BACKENDS, needsBackend, onWorkersOnly, startWorkers } from "../../support/backends.js";
import { assertEigenpairs, assertSvd, ONE_STAGE_CASES, SPECTRAL_CASES } from "../../support/cases/spectral.js";
import * as condensed from "../../support/condensed.js";
import { crossProduct } from "../../support/covering.js";
import { checkEigh, checkSvd, denseOf, randomHermitian } from "../../support/decompositions.js";
import {
  configure,
  eigh,
  eighTridiagonal,
  eigvalsh,
  Matrix,
  svd,
  svdvals,
  tridiagonalize,
} from "../../support/library.js";
import { indefinite, toMatrix, uniform } from "../../support/matrices.js";
import { Dense, isSingle } from "../../support/reference.js";

const REDUCTIONS = ["one-stage", "two-stage"];
const TWO_STAGES = { reduction: "two-stage" };
const inMemory = (sizes, options = {}) => ({ place: (A) => A, gather: (X) => X, options, sizes, sampleSize: 10 });
const bitsOf = (result) => Object.values(result).map((X) => (X instanceof Matrix ? X.toTypedArray() : X));

/** Runs `body` while all temporary memory starts as NaN. */
function onPoisonedMemory(body) {
  const { allocate } = Arena.prototype;
  Arena.prototype.allocate = function (bytes) {
    const address = allocate.call(this, bytes);
    const { buffer, byteOffset, byteLength } = this.array(4, address, bytes >> 2);
    new Uint8Array(buffer, byteOffset, byteLength).fill(255);
    return address;
  };
  try {
    body();
  } finally {
    Arena.prototype.allocate = allocate;
  }
}

/** Each has both precisions and both fields. */
const PAIRS_OF_TYPES = [
  ["float64", "complex64"],
  ["float32", "complex128"],
];

for (const { backend, dtypes } of crossProduct({ backend: BACKENDS, dtypes: PAIRS_OF_TYPES })) {
  describe(`${backend}, ${dtypes.join(" and ")}`, needsBackend(backend), () => {
    before(() => {
      configure({ backend });
      startWorkers(backend, 3);
    });

    test("orders around a leaf, a panel and the band, on memory that starts as NaN", () => {
      const edges = new Set([DIVIDE_LEAF, TRIDIAGONAL_PANEL, BAND_WIDTH]);
      const sizes = [...edges].flatMap((n) => [n - 1, n, n + 1, n + 2]);
      onPoisonedMemory(() => {
        for (const cases of Object.values({ ...SPECTRAL_CASES, ...ONE_STAGE_CASES })) {
          cases.sizes(inMemory(sizes), dtypes[0]);
          cases.sizes(inMemory([11, 14], { tileSize: 3, threads: 1 }), dtypes[1]);
        }
      });
    });

    test("several panels in a tile, and tiles that the best band does not divide", () => {
      for (const [k, [n, tileSize]] of [
        [2 * BAND_WIDTH + 1, 2 * BAND_WIDTH],
        [5 * BAND_WIDTH - 1, 3 * BAND_WIDTH],
        [150, 70],
        [120, 53],
      ].entries()) {
        checkEigh(randomHermitian(n, dtypes[k % 2]), { ...TWO_STAGES, tileSize });
      }
    });

    test("a wide band is narrowed before it is chased, the same to the bit on any threads", () => {
      for (const [k, [m, n, tileSize]] of [
        [330, 320, WIDEST_CHASED + 6],
        [WIDEST_CHASED + 1, 200, 4096],
        [200, 200, 4 * BAND_WIDTH],
        [160, 160, 151],
      ].entries()) {
        const A = Matrix.random(m, n, { seed: k, dtype: dtypes[k % 2] });
        const serial = checkSvd(A, { ...TWO_STAGES, tileSize, threads: 1 });
        if (k === 0) assert.deepEqual(bitsOf(svd(A, { ...TWO_STAGES, tileSize, threads: 3 })), bitsOf(serial));
      }
    });

    test("many sweeps in the pipeline give the same bits, whoever runs them", () => {
      const A = randomHermitian(140, dtypes[1]);
      for (const routine of [eigvalsh, svdvals]) {
        const run = (threads) => routine(A, { ...TWO_STAGES, tileSize: 7, threads });
        assert.deepEqual(
          onWorkersOnly(() => run(3)),
          run(1),
        );
      }
      for (const [routine, check] of [
        [eigh, checkEigh],
        [svd, checkSvd],
      ]) {
        const options = { ...TWO_STAGES, tileSize: 19 };
        const serial = check(A, { ...options, threads: 1 });
        assert.deepEqual(bitsOf(routine(A, { ...options, threads: 3, lookahead: 0 })), bitsOf(serial));
      }
    });

    test("entries that are subnormal or near the largest number", () => {
      for (const dtype of dtypes) {
        // Small integers, so that the scaling is exact.
        const whole = (A) => A.map((x) => x.map((part) => Math.round(16 * part)));
        const [H, G] = [whole(indefinite(9, dtype, "hermitian")), whole(uniform(9, 6, dtype))];
        for (const factor of isSingle(dtype) ? [2 ** -149, 2 ** 123] : [2 ** -1028, 2 ** 1017]) {
          for (const reduction of REDUCTIONS) {
            const [options, unscaled] = [{ reduction, tileSize: 4 }, (x) => x / factor];
            const { values, vectors } = eigh(toMatrix(H.scaled(factor), dtype), options);
            assertEigenpairs(H, values.map(unscaled), Dense.from(vectors), dtype);
            const { U, s, Vh } = svd(toMatrix(G.scaled(factor), dtype), options);
            assertSvd(G, Dense.from(U), s.map(unscaled), Dense.from(Vh), dtype);
          }
        }
      }
    });
  });
}

for (const [b, backend] of BACKENDS.entries()) {
  describe(backend, needsBackend(backend), () => {
    before(() => configure({ backend }));

    test("divide and conquer converges on hard spectra", () => {
      for (const [k, pattern] of condensed.patterns.entries()) {
        const T = condensed.generate(pattern, 60 + k, b);
        const options = [{}, { tileSize: 9, threads: 1 }][(k + b) % 2];
        const { values, vectors } = eighTridiagonal(T.d, T.e, options);
        condensed.assertEigenpairs(T, { values, vectors: vectors.toTypedArray({ order: "column" }) }, pattern);
        checkSvd(denseOf(T, true), options, pattern);
      }
    });
  });
}

const refuses = (call, code, message) => assert.throws(call, { code, message });
const filled = (value, dtype) => Matrix.generate(2, 2, () => value, { dtype });

test("values past float32 are returned, and those past float64 are an error", () => {
  for (const routine of [eigvalsh, svdvals]) {
    assert.ok(Math.abs(Math.max(...routine(filled(3e38, "float32"))) / 6e38 - 1) < 1e-6);
  }
  for (const routine of [eigh, eigvalsh, svd, svdvals]) refuses(() => routine(filled(1e308)), "non-finite", /overflow/);
  refuses(() => svdvals([[{ re: 1.5e308, im: 1.5e308 }]]), "non-finite", /overflow/);
  refuses(() => eighTridiagonal([1e308, 1e308], [1e308]), "non-finite", /overflow/);
  refuses(() => eigvalsh([[1e300]], { b: [[1e-300]] }), "non-finite", /overflow/);
});

test("b may be graded over more than the range, or of a wider type than A", () => {
  const graded = Matrix.diagonal([2 ** 1000, 2 ** -1000]);
  assert.deepEqual(eigvalsh(graded, { b: graded, subset: { index: [1, 2] } }), Float64Array.of(1));
  const single = Matrix.diagonal([2 ** -149, 2 ** -148]).astype("float32");
  const { values, vectors } = eigh(single, { b: Matrix.diagonal([2 ** -1000, 2 ** -1000]) });
  assert.deepEqual([values, vectors.get(0, 0)], [Float64Array.of(2 ** 851, 2 ** 852), 2 ** 500]);
});

test("a subset by value has its lower end and not its upper one", () => {
  const subset = { value: [2, 4] };
  const A = Matrix.diagonal([4, 3, 2, 1]);
  for (const method of ["qr", "divide-and-conquer"]) {
    const { values, vectors } = eighTridiagonal([4, 3, 2, 1], [0, 0, 0], { subset, method });
    assert.deepEqual(eigvalsh(A, { subset, method }), Float64Array.of(2, 3));
    assert.deepEqual([values, vectors.get(2, 0), vectors.get(1, 1)], [Float64Array.of(2, 3), 1, 1]);
  }
});

test("eighTridiagonal takes any real vectors, of any length", () => {
  assert.deepEqual(eighTridiagonal([], []).values, new Float64Array(0));
  assert.deepEqual(eighTridiagonal(Float32Array.of(-3), []).vectors.toArray(), [[1]]);
  assert.deepEqual(eighTridiagonal(Matrix.from([[2, 1]]), Float64Array.of(0)).values, Float64Array.of(1, 2));
  refuses(() => eighTridiagonal([1, 2], [1, 2]), "shape", /e needs 1, but it has 2/);
  refuses(() => eighTridiagonal(Matrix.identity(2), [1]), "shape", /d must be a vector/);
  refuses(() => eighTridiagonal([1, 2], [NaN]), "non-finite", /e has NaN at position 0/);
  refuses(() => eighTridiagonal([{ re: 1, im: 1 }], []), "argument", /real/);
  refuses(() => eighTridiagonal([1], [], { reduction: "one-stage" }), "argument", /no option "reduction"/);
});

test("a bad matrix is refused by name", () => {
  const I = Matrix.identity(3);
  const changed = (i, j, value) => Matrix.generate(3, 3, (r, c) => (r === i && c === j ? value : Number(r === c)));
  for (const routine of [eigh, eigvalsh, tridiagonalize]) {
    refuses(() => routine(Matrix.zeros(2, 3)), "shape", /square.*2×3.*svd/);
    refuses(() => routine(changed(0, 2, 1e-9)), "not-hermitian", /^A is not symmetric.*A\.hermitian\("lower"\)/);
    refuses(() => routine([[{ re: 1, im: 1 }]]), "not-hermitian", /not real/);
  }
  for (const bad of [NaN, -Infinity]) {
    for (const routine of [eigh, eigvalsh, tridiagonalize, svd, svdvals]) {
      refuses(() => routine(changed(0, 2, bad)), "non-finite", /^A has .* at row 0, column 2/);
    }
    refuses(() => svd(changed(0, 2, bad).slice(0, 2, 0, 3)), "non-finite", /row 0, column 2/);
    refuses(() => eigh(I, { b: changed(1, 1, bad) }), "non-finite", /^b has .* at row 1, column 1/);
  }
  refuses(() => eigh(I, { b: Matrix.identity(2) }), "shape", /3×3.*2×2/);
  refuses(() => eigh(I, { b: changed(2, 0, 0.5) }), "not-hermitian", /^b is not symmetric/);
  for (const pivot of [0, -1]) refuses(() => eigh(I, { b: changed(1, 1, pivot) }), "not-positive-definite", /^b .* 2 /);
});

test("a bad option is refused by name", () => {
  const I = Matrix.identity(3);
  const ranges = [{ index: [2, 1] }, { index: [0, 4] }, { index: [0.5, 1] }, { value: [1, 0] }, { value: [NaN, 1] }];
  const subsets = [...ranges, {}, null, [0, 1], { index: 1 }, { first: 1 }, { index: [0, 1], value: [0, 1] }];
  for (const routine of [eigh, eigvalsh]) {
    for (const subset of subsets) refuses(() => routine(I, { subset }), "argument", /subset/);
    refuses(() => routine(I, { method: "mrrr" }), "argument", /"divide-and-conquer"/);
    refuses(() => routine(I, { type: 2 }), "argument", /type goes with b/);
    refuses(() => routine(I, { b: I, type: 4 }), "argument", /^type must/);
  }
  for (const routine of [eigh, eigvalsh, tridiagonalize, svd, svdvals]) {
    refuses(() => routine(I, { reduction: 2 }), "argument", /"two-stage"/);
  }
  refuses(() => svd(I, { full: 1 }), "argument", /^full must/);
  refuses(() => svdvals(I, { full: true }), "argument", /no option "full"/);
  refuses(() => tridiagonalize(I, { b: I }), "argument", /no option "b"/);
});
