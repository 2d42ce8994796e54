// Making sparse matrices, and their products.

import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { SLICE_FORMS } from "../../../src/kernels/library/sparse.js";
import { BandMatrix, configure, Matrix, matmul, solve } from "../../../src/packages/ashlar/index.js";
import { laplacian3d } from "../../../src/packages/gallery/index.js";
import { SparseMatrix } from "../../../src/packages/sparse/index.js";
import { packSlices } from "../../../src/packages/sparse/storage/packing.js";
import { BACKENDS, needsBackend } from "../../support/backends.js";
import { build, DTYPES, epsilonOf, generator, length, pairs, times } from "./support.js";

const plain = (A) => Object.values(A.toCsr()).map((array) => [...array]);

describe("making a sparse matrix", () => {
  test("triplets come in any order, and duplicates are summed", () => {
    const A = SparseMatrix.fromTriplets(3, 4, [2, 0, 2, 0, 2], [3, 1, 0, 1, 3], [1, 2, 0, 4, 5]);
    assert.deepEqual(plain(A), [
      [0, 1, 1, 3],
      [1, 0, 3],
      [6, 0, 6],
    ]);
    assert.deepEqual([A.rows, A.cols, A.nnz, A.dtype, A.get(0, 1), A.get(1, 1)], [3, 4, 3, "float64", 6, 0]);
    const random = generator(3);
    const dense = Matrix.zeros(3, 90, { dtype: "complex128" });
    const long = build(3, 90, "complex128", (put) => {
      for (let p = 0; p < 400; p++) {
        const [i, j] = [Math.floor(3 * random() ** 3), Math.floor(90 * random())];
        put(i, j, p, 1);
        dense.set(i, j, { re: dense.get(i, j).re + p, im: dense.get(i, j).im + 1 });
      }
    });
    assert.deepEqual(long.toDense().toArray(), dense.toArray());
    assert.deepEqual(long.H.toDense().toArray(), dense.H.toArray());
    assert.deepEqual(plain(long), plain(SparseMatrix.fromDense(dense)));
  });

  test("CSR arrays are copied, and come back", () => {
    const [starts, cols, values] = [
      BigInt64Array.of(0n, 3n, 3n),
      Int32Array.of(1, 0, 1),
      Float32Array.of(1, 2, 3, 4, 5, 6),
    ];
    const A = SparseMatrix.fromCsr(2, 2, starts, cols, values, { dtype: "complex64" });
    cols.fill(2 ** 30);
    A.toCsr().cols.fill(2 ** 30);
    assert.deepEqual(plain(A), [
      [0, 2, 2],
      [0, 1],
      [3, 4, 6, 8],
    ]);
    assert.deepEqual(A.diagonal().toArray().flat(), [
      { re: 3, im: 4 },
      { re: 0, im: 0 },
    ]);
    assert.throws(() => A.astype("float32"), /complex/);
  });

  test("it never becomes dense", () => {
    const n = 300_000;
    const band = SparseMatrix.fromDense(BandMatrix.fromDiagonals([new Float64Array(n).fill(2)], [0]));
    const corner = SparseMatrix.fromTriplets(n, n, [0], [n - 1], [3]);
    assert.deepEqual([band.nnz, matmul(corner.T, band).get(n - 1, 0)], [n, 6]);
    assert.throws(() => solve(corner, [1]), /ashlar\/sparse/);
  });

  test("bad input names its place", () => {
    const triplets = (rows, cols, values, options) => () =>
      SparseMatrix.fromTriplets(2, 3, rows, cols, values, options);
    const csr = (starts) => () => SparseMatrix.fromCsr(2, 3, starts, [0, 1], [1, 1]);
    for (const index of [2, -1, 0.5, NaN, "1", 2 ** 32, undefined])
      assert.throws(triplets([0, index], [0, 0], [1, 1]), /rows\[1\] is/);
    assert.throws(triplets([0], [3], [1]), /cols\[0\] is 3.*0 to 2/);
    assert.throws(triplets([0], [0, 1], [1]), { code: "shape" });
    assert.throws(triplets([0], [0], [1, 2]), { code: "shape" });
    assert.throws(triplets([0], [0], ["1"]), /values\[0\]/);
    assert.throws(triplets([0], [0], [{ re: 0, im: 1 }], { dtype: "float64" }), /complex/);
    assert.throws(csr([0, 2]), /needs 3 rowStarts/);
    assert.throws(csr([1, 1, 2]), /from 0 to 2/);
    assert.throws(csr([0, 3, 2]), /rowStarts\[1\]/);
    assert.throws(() => SparseMatrix.fromCsr(3, 3, [0, 2, 1, 2], [0, 1], [1, 1]), /must not fall/);
    assert.throws(() => new SparseMatrix(), /fromTriplets/);
    assert.throws(() => matmul(laplacian3d(2), [1, 2]), /8×8 by 2×1/);
  });

  test("laplacian3d is the 7-point stencil", () => {
    const point = (i) => [i % 3, Math.floor(i / 3) % 3, Math.floor(i / 9)];
    const apart = (i, j) => point(i).reduce((sum, x, axis) => sum + Math.abs(x - point(j)[axis]), 0);
    const wanted = Matrix.generate(27, 27, (i, j) => [6, -1][apart(i, j)] ?? 0);
    assert.deepEqual(plain(laplacian3d(3)), plain(SparseMatrix.fromDense(wanted)));
    assert.deepEqual([laplacian3d(0).rows, laplacian3d(1, { dtype: "complex64" }).get(0, 0)], [0, { re: 6, im: 0 }]);
  });
});

/** By the form that their slices should take. */
const PATTERNS = {
  diagonals: (i) => [i, i + 1, i + 20].filter((_, k) => (i + k) % 11 !== 5),
  gathered: (i, random) => Array.from({ length: 4 + (i % 2) }, () => Math.floor(random() * 130)),
  rows: (i, random) => Array.from({ length: i % 16 === 1 ? 70 : i % 2 }, () => Math.floor(random() * 130)),
};

function patterned(form, dtype) {
  const random = generator(5);
  return build(101, 130, dtype, (put) => {
    for (let i = 0; i < 101; i++) for (const j of PATTERNS[form](i, random)) put(i, j, random() - 0.5, random());
  });
}

test("a slice takes the form that suits it", () => {
  for (const form of Object.keys(PATTERNS)) {
    const [{ indices }] = packSlices(patterned(form, "float64").csr, [0, 101], true);
    assert.equal(new Int32Array(indices.data.buffer)[0], SLICE_FORMS[form]);
  }
});

/** Its coefficients repeat every 32 rows, but for one that is off by less than a hash can see. */
const periodic = (dtype) =>
  build(101, 130, dtype, (put) => {
    for (let i = 0; i < 101; i++)
      for (const k of [0, 1, 20]) put(i, i + k, (i % 32) + k + (i === 70 ? 1e-5 : 0), k - 1);
  });

test("slices of a block share their values if those are equal", () => {
  const stored = (cuts) => packSlices(periodic("float64").csr, cuts, true).map(({ values }) => values.rows / 3);
  assert.deepEqual(stored([0, 96]), [32 + 8]);
  assert.deepEqual(stored([0, 16, 64]), [16, 32]);
});

for (const backend of BACKENDS) {
  describe(`products on ${backend}`, needsBackend(backend), () => {
    before(() => configure({ backend }));
    after(() => configure({ backend: "auto" }));

    test("every form, in every type", () => {
      for (const dtype of DTYPES) {
        for (const A of [...Object.keys(PATTERNS).map((form) => patterned(form, dtype)), periodic(dtype)]) {
          const B = Matrix.random(130, 3, { seed: 4, dtype });
          const C = matmul(A, B);
          assert.equal(C.dtype, dtype);
          assert.deepEqual(matmul(A, B, { tileSize: 16, threads: 2 }).toArray(), C.toArray());
          for (let j = 0; j < 3; j++) {
            const [got, wanted] = [pairs(C.column(j)), times(A, B.column(j))];
            assert.ok(length(got.map((x, i) => x - wanted[i])) <= 8 * epsilonOf(dtype) * length(wanted));
          }
        }
      }
    });

    test("an infinite entry reaches only the rows that have its column", () => {
      for (const A of Object.keys(PATTERNS).map((form) => patterned(form, "float64"))) {
        for (const j of [0, 5, 25]) {
          const y = matmul(A, new Float64Array(130).fill(1).fill(Infinity, j, j + 1));
          for (let i = 0; i < A.rows; i++) assert.equal(Number.isFinite(y[i]), A.get(i, j) === 0);
        }
      }
    });
  });
}

test("matmul takes a sparse factor on either side or both, in any types and views", () => {
  const [A, S] = [patterned("gathered", "float32"), patterned("rows", "complex128").T];
  const D = Matrix.random(130, 130, { seed: 1, dtype: "complex64" });
  const dense = (X) => (X instanceof SparseMatrix ? X.toDense() : X);
  for (const [left, right] of [
    [A, D.H],
    [A, D.triangular("upper")],
    [D.slice(0, 5), S],
    [A, S],
  ]) {
    const [got, wanted] = [matmul(left, right), matmul(dense(left), dense(right))];
    assert.deepEqual([got instanceof SparseMatrix, got.dtype], [left === A && right === S, wanted.dtype]);
    const numbers = wanted.toTypedArray();
    assert.ok(
      dense(got)
        .toTypedArray()
        .every((x, i) => Math.abs(x - numbers[i]) < 1e-4),
    );
  }
  assert.ok(matmul(A, new Float32Array(130)) instanceof Float32Array);
  assert.deepEqual([...matmul(SparseMatrix.fromTriplets(2, 0, [], [], []), [])], [0, 0]);
  assert.deepEqual([...matmul(SparseMatrix.fromTriplets(20, 1, [], [], []), [NaN])], new Array(20).fill(0));
});
