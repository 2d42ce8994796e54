import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { test } from "node:test";
import * as ml from "ml-matrix";
import ndarray from "ndarray";
import { DiskMatrix } from "../../../src/packages/disk/index.js";
import { toMathjs, toMlMatrix, toNdarray } from "../../../src/packages/interop/index.js";
import { BandMatrix, Matrix, matmul, norm, solve } from "../../support/library.js";

// The single-file build loads faster than the package's thousand modules.
const math = createRequire(import.meta.url)("mathjs/lib/browser/math.js");

const ROWS = [
  [1, 2, 3],
  [4, 5, 6],
];
const z = (re, im) => ({ re, im });
const shapeOf = (A) => `${A.rows}×${A.cols} ${A.dtype}`;
const refuses = (call, name, message) => assert.throws(call, { name, message });

function assertReads(source, rows, dtype = "float64") {
  const A = Matrix.from(source);
  assert.deepEqual(A.toArray(), rows);
  assert.equal(A.dtype, dtype);
}

test("reads every class of ml-matrix", () => {
  const M = new ml.Matrix(ROWS);
  const symmetric = new ml.SymmetricMatrix(M.mmul(M.transpose()));
  const sources = [
    M,
    symmetric,
    ml.DistanceMatrix.fromCompact([1, 2, 3]),
    new ml.MatrixTransposeView(M),
    new ml.MatrixFlipRowView(M),
    new ml.MatrixColumnView(M, 1),
    new ml.MatrixSubView(M, 0, 1, 1, 2),
    new ml.MatrixSelectionView(M, [1, 1], [2, 0]),
    ml.wrap(ROWS),
    ml.wrap(Float32Array.from(ROWS.flat()), { rows: 3 }),
  ];
  for (const source of sources) assertReads(source, source.to2DArray());
});

test("reads dense, sparse and complex mathjs matrices", () => {
  assertReads(math.matrix(ROWS), ROWS);
  assertReads(math.matrix([1, 2]), [[1], [2]]);
  assertReads(math.sparse([[0, 7, 0]]), [[0, 7, 0]]);
  for (const format of ["dense", "sparse"]) {
    assertReads(math.matrix([[1, 0, math.complex(2, 3)]], format), [[z(1, 0), z(0, 0), z(2, 3)]], "complex128");
  }
});

test("refuses mathjs matrices that it cannot hold", () => {
  for (const entry of [math.bignumber(2), math.fraction(2), math.unit("2 m")]) {
    const M = math.matrix([[1, entry]]);
    refuses(() => Matrix.from(M), "ArgumentError", new RegExp(`column 1.*Map each ${entry.type} to a number`));
  }
  assertReads(math.number(math.matrix([math.bignumber(1), math.fraction(2)])), [[1], [2]]);
  assertReads(
    math.matrix([math.unit("2 km")]).map((x) => x.toNumber("m")),
    [[2000]],
  );
  refuses(() => Matrix.from(math.zeros(2, 2, 2)), "ShapeError", /1 or 2 dimensions, not 3/);
  refuses(() => Matrix.from(math.matrix([math.complex(0, 1)]), { dtype: "float64" }), "ArgumentError", /complex/);
  const vast = math.SparseMatrix.fromJSON({ values: [], index: [], ptr: [0, 0], size: [2 ** 45, 1] });
  refuses(() => Matrix.from(vast), "ResourceError", /Cannot allocate/);
});

test("reads an ndarray through any strides", () => {
  const N = ndarray(Float64Array.from(ROWS.flat()), [2, 3]);
  assertReads(N, ROWS);
  assertReads(N.transpose(1, 0), Matrix.from(ROWS).T.toArray());
  assertReads(N.step(-1, -1), ROWS.map((row) => row.toReversed()).toReversed());
  assertReads(N.lo(1, 0).step(1, 2), [[4, 6]]);
  assertReads(N.pick(null, 2), [[3], [6]]);
  assertReads(ndarray(N.data, [2, 3], [0, 1], 3), [ROWS[1], ROWS[1]]);
  Matrix.from(N).set(0, 0, 9);
  assert.equal(N.get(0, 0), 1);
});

test("reads an ndarray over any store", () => {
  const flat = ROWS.flat();
  const generic = { get: (i) => i + 1, set() {}, length: 6 };
  for (const data of [flat, Int32Array.from(flat), Uint8ClampedArray.from(flat), Buffer.from(flat), generic]) {
    assertReads(ndarray(data, [2, 3]), ROWS);
  }
  assertReads(ndarray(Float32Array.from(flat), [2, 3]), ROWS, "float32");
  assertReads(ndarray([1, z(2, 3)]), [[z(1, 0)], [z(2, 3)]], "complex128");
  assert.equal(Matrix.from(ndarray(new Float32Array(1)), { dtype: "complex128" }).dtype, "complex128");
});

test("refuses an ndarray that is no matrix, or runs outside its data", () => {
  refuses(() => Matrix.from(ndarray([1], [])), "ShapeError", /1 or 2 dimensions, not 0/);
  refuses(() => Matrix.from(ndarray([1], [1, 1, 1])), "ShapeError", /1 or 2 dimensions, not 3/);
  for (const data of [new Float64Array(4), { get: () => 0, set() {}, length: 4 }]) {
    for (const layout of [
      [[5]],
      [
        [2, 2],
        [3, 1],
      ],
      [[2, 2], [2, 1], 1],
      [[2], [-1], 0],
    ]) {
      refuses(() => Matrix.from(ndarray(data, ...layout)), "ArgumentError", /outside its data/);
    }
  }
  refuses(() => Matrix.from(ndarray([1, 2], [1.5])), "ArgumentError", /rows must be an integer/);
  refuses(() => Matrix.from(ndarray(BigInt64Array.of(1n))), "ArgumentError", /is 1n/);
});

test("routines take each library's matrices, and tell them from options", () => {
  const diagonal = [
    [2, 0],
    [0, 4],
  ];
  for (const A of [new ml.Matrix(diagonal), math.sparse(diagonal), ndarray(diagonal.flat(), [2, 2])]) {
    assert.deepEqual(solve(A, [2, 8]), Float64Array.of(1, 2));
    assert.deepEqual(matmul(A, ndarray([1, 2])).toArray(), [[2], [8]]);
    assert.equal(norm(A, { threads: 1 }), norm(diagonal));
  }
  for (const other of [
    { threads: 1 },
    { rows: 0, columns: 3 },
    { shape: [1], stride: [1], data: [1] },
    new Map(),
    null,
  ]) {
    refuses(() => Matrix.from(other), "ArgumentError", /Expected a Matrix/);
  }
});

const TARGETS = {
  toMlMatrix: (A) => toMlMatrix(A, ml.Matrix),
  toMathjs: (A) => toMathjs(A, math),
  toNdarray: (A) => toNdarray(A, ndarray),
};

for (const [name, convert] of Object.entries(TARGETS)) {
  test(`${name} copies views, bands and empty shapes`, () => {
    const A = Matrix.random(4, 4, { seed: 1 });
    const views = [A, A.T, A.slice(1, 3, 1, 4), A.triangular("upper", { unit: true }), A.symmetric("lower")];
    const empty = [Matrix.zeros(0, 3), Matrix.zeros(3, 0), Matrix.zeros(0, 0)];
    const special = Matrix.from([[Number.NaN, -Infinity, -0]]);
    for (const view of [...views, ...empty, special, BandMatrix.from(A, { lower: 1, upper: 0 })]) {
      const back = Matrix.from(convert(view));
      assert.equal(shapeOf(back), shapeOf(view));
      assert.deepEqual(back.toArray(), view.toArray());
    }
    const [before, copy] = [A.toArray(), convert(A)];
    A.set(0, 0, 9);
    assertReads(copy, before);
  });

  test(`${name} refuses what is not a matrix in memory`, () => {
    refuses(() => convert(undefined), "ArgumentError", /Expected a Matrix/);
    const stored = DiskMatrix.create(1, 1, () => 0);
    refuses(() => convert(stored), "ArgumentError", new RegExp(`${name}.*DiskMatrix.*gather`));
    stored.close();
  });
}

test("results are of the library's own class, and a flat list has one dimension where it can", () => {
  const x = Float32Array.of(1, 2);
  assert.deepEqual(toMlMatrix(x, ml.Matrix), ml.Matrix.columnVector([1, 2]));
  assert.ok(toMlMatrix(Matrix.identity(2), ml.SymmetricMatrix) instanceof ml.SymmetricMatrix);
  assert.deepEqual(toMathjs(x, math), math.matrix([1, 2]));
  assert.deepEqual(toNdarray(x, ndarray), ndarray(x));
  assert.notEqual(toNdarray(x, ndarray).data.buffer, x.buffer);
  assert.deepEqual(toNdarray(Matrix.from(x), ndarray).shape, [2, 1]);
  assert.deepEqual(toMathjs([], math).size(), [0]);
  assert.equal(shapeOf(Matrix.from(toNdarray(new Float32Array(0), ndarray))), "0×1 float32");
});

test("only mathjs takes complex matrices", () => {
  const Z = Matrix.from([[z(1, 2), 3]], { dtype: "complex64" });
  assert.deepEqual(toMathjs(Z.H, math).toArray(), [[math.complex(1, -2)], [math.complex(3, 0)]]);
  assert.deepEqual(toMathjs([z(0, 1)], math).toArray(), [math.complex(0, 1)]);
  refuses(() => toMlMatrix(Z, ml.Matrix), "ArgumentError", /toMlMatrix.*complex64.*astype\("float32"\)/);
  refuses(() => toNdarray(Z, ndarray), "ArgumentError", /toNdarray.*complex64/);
});

test("a wrong second argument is told what to import", () => {
  for (const wrong of [undefined, ml, Matrix]) {
    refuses(() => toMlMatrix(ROWS, wrong), "ArgumentError", /from "ml-matrix"/);
  }
  for (const wrong of [undefined, math.matrix]) refuses(() => toMathjs(ROWS, wrong), "ArgumentError", /from "mathjs"/);
  for (const wrong of [undefined, ndarray([1])])
    refuses(() => toNdarray(ROWS, wrong), "ArgumentError", /from "ndarray"/);
});
