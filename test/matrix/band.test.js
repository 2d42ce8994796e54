// A band matrix is a `Matrix`: it behaves as the dense one with the same entries.

import assert from "node:assert/strict";
import { test } from "node:test";
import { formatMatrixMarket, formatNpy, parseNpy } from "../../src/packages/io/index.js";
import {
  add,
  BandMatrix,
  cholesky,
  dot,
  inv,
  ldl,
  lq,
  lstsq,
  lu,
  Matrix,
  matmul,
  norm,
  ql,
  qr,
  rq,
  scale,
  solve,
  trace,
} from "../support/library.js";
import { DTYPES, randomStream } from "../support/reference.js";
import { assertEntries, assertProduct } from "../support/residuals.js";
import { assertSame, entriesOf, VIEWS } from "../support/stored.js";

function pair(rows, cols, lower, upper, dtype = "float64") {
  const full = Matrix.random(rows, cols, { seed: 1, dtype });
  const dense = Matrix.generate(rows, cols, (i, j) => (i - j > lower || j - i > upper ? 0 : full.get(i, j)), { dtype });
  return [BandMatrix.from(full, { lower, upper }), dense];
}

test("any chain of views of a band reads, copies, computes and saves as that of the dense matrix", () => {
  const random = randomStream(2);
  const below = (count) => Math.floor(random() * count);
  for (let round = 0; round < 1500; round++) {
    const [n, dtype] = [round % 50 === 0 ? 130 : 1 + below(9), DTYPES[below(4)]];
    let views = pair(n, below(3) ? n : 1 + below(n + 3), below(4), below(4), dtype);
    for (let step = below(4); step >= 0; step--) {
      const [{ rows, cols }] = views;
      const [r0, c0] = [below(Math.min(rows + 1, 6)), below(Math.min(cols + 1, 6))];
      const [r1, c1] = [rows - below(Math.min(rows - r0 + 1, 3)), cols - below(Math.min(cols - c0 + 1, 3))];
      const whole = VIEWS[below(rows === cols ? VIEWS.length : 7)];
      views = views.map(below(2) ? whole : (A) => A.slice(r0, r1, c0, c1));
    }
    const [A, D] = views;
    assert.ok(A instanceof BandMatrix && A.clone() instanceof BandMatrix);
    for (const X of [A, A.clone(), Matrix.from(A), BandMatrix.from(A), parseNpy(formatNpy(A))]) assertSame(X, D);
    assertSame(A.astype("complex128"), D.astype("complex128"));
    assertSame(add(A, A), scale(D, 2));
    const unsigned = (numbers) => numbers.map((x) => x + 0);
    assert.deepEqual(unsigned(A.toTypedArray({ order: "column" })), unsigned(D.toTypedArray({ order: "column" })));
    assertProduct(entriesOf(matmul(A.H, A)), entriesOf(D.H), entriesOf(D), dtype);
    assert.equal(norm(A, "max"), norm(D, "max"));
  }
});

test("rows, columns, the diagonal and the text are those of the dense matrix", () => {
  const [A, D] = pair(7, 7, 1, 2);
  assert.deepEqual([A.toArray(), A.diagonal(), trace(A)], [D.toArray(), D.diagonal(), trace(D)]);
  assert.equal(String(A), `Band${D}`);
  for (let k = 0; k < 7; k++) {
    assertSame(A.row(k), D.row(k));
    assertSame(A.column(k), D.column(k));
    assert.ok(Math.abs(dot(A.row(k), A.column(3)) - dot(D.row(k), D.column(3))) < 1e-15);
  }
  for (const options of [{}, { format: "coordinate" }, { format: "coordinate", symmetry: "symmetric" }]) {
    const [X, Y] = [A, D].map((M) => formatMatrixMarket(options.symmetry ? M.symmetric("upper") : M, options));
    assert.deepEqual(X, Y);
  }
  assert.throws(() => formatMatrixMarket(A.triangular("upper"), { symmetry: "symmetric" }), /not symmetric/);
});

test("set writes through every view, and refuses what lies outside the band", () => {
  const [A, D] = pair(6, 6, 2, 1, "complex128");
  const z = { re: 7, im: 8 };
  for (const M of [A, D]) {
    M.H.set(0, 2, z);
    M.row(5).set(0, 3, z);
    M.slice(0, 3, 3, 6).set(2, 0, z);
    M.hermitian("lower").slice(1, 3, 2, 6).set(0, 1, z);
  }
  assertSame(A, D);
  for (const set of [() => A.set(0, 2, 1), () => A.column(0).set(3, 0, 1), () => A.hermitian("upper").set(2, 0, 1)]) {
    assert.throws(set, { code: "argument", message: /outside the band/ });
  }
  assertSame(A, D);
});

test("from finds the narrowest band, and fromDiagonals lays out any shape", () => {
  const rows = [
    [1, 0, 5, 0],
    [3, 2, 0, 6],
    [0, 4, 0, 0],
  ];
  assert.deepEqual(BandMatrix.from(rows).bandwidth, { lower: 1, upper: 2 });
  assert.deepEqual(BandMatrix.from(rows, { lower: 99 }).bandwidth, { lower: 2, upper: 2 });
  assert.deepEqual(
    BandMatrix.fromDiagonals(
      [
        [5, 6],
        [3, 4],
        [1, 2, 0],
      ],
      [2, -1, 0],
      { rows: 3, cols: 4 },
    ).toArray(),
    rows,
  );
  assert.deepEqual(BandMatrix.fromDiagonals([[1]], [1]).toArray(), [
    [0, 1],
    [0, 0],
  ]);
  assert.equal(BandMatrix.fromDiagonals([Float32Array.of(1)], [0]).dtype, "float32");
  assert.deepEqual(BandMatrix.fromDiagonals([[{ re: 1, im: 2 }], []], [0, 1]).get(0, 0), { re: 1, im: 2 });
  assert.deepEqual(BandMatrix.fromDiagonals([], []).toArray(), []);
  assert.ok(!(Matrix.identity(2) instanceof BandMatrix) && !(null instanceof BandMatrix));

  const refusals = [
    [() => BandMatrix.from(rows, { lower: -1 }), "argument", /lower must be an integer/],
    [() => BandMatrix.from(rows, { width: 1 }), "argument", /no option "width"/],
    [() => BandMatrix.from([[{ re: 0, im: 1 }]], { dtype: "float64" }), "argument", /complex/],
    [() => BandMatrix.fromDiagonals([[1], [2]], [0, 0]), "argument", /given twice/],
    [() => BandMatrix.fromDiagonals([[1]], [0.5]), "argument", /offset must be an integer/],
    [() => BandMatrix.fromDiagonals([[1]], 0), "argument", /list of offsets/],
    [() => BandMatrix.fromDiagonals([[1]], [0, 1]), "shape", /2 offsets/],
    [
      () =>
        BandMatrix.fromDiagonals(
          [
            [1, 2],
            [3, 4],
          ],
          [0, 1],
        ),
      "shape",
      /has 3 entries, but 2/,
    ],
    [() => BandMatrix.fromDiagonals([rows], [0]), "shape", /flat list/],
  ];
  for (const [call, code, message] of refusals) assert.throws(call, { code, message });
});

test("results are bands where they can be", () => {
  const [A, D] = pair(20, 20, 2, 1);
  const P = matmul(A, A.T);
  const bands = [
    [P, 3, 3],
    [add(A, A.T), 2, 2],
    [scale(A, 2), 2, 1],
    [lu(A).U, 0, 3],
    [cholesky(P).L, 3, 0],
  ];
  for (const [X, lower, upper] of bands)
    assert.deepEqual([X instanceof BandMatrix, X.bandwidth], [true, { lower, upper }]);
  for (const X of [matmul(A, D), add(A, D), lu(A).L, inv(P), Matrix.from(A)]) assert.ok(!(X instanceof BandMatrix));
  assert.throws(() => lu(A, { pivoting: "tournament" }), { code: "argument", message: /would fill the band/ });
});

test("overwrite leaves a band alone, since its factors need more room", () => {
  const [A, D] = pair(20, 20, 2, 1);
  solve(A, D, { overwrite: true });
  assertSame(A, D);
});

test("routines without a band form take a band as the dense matrix", () => {
  for (const [n, options] of [[9], [9, { tileSize: 4 }], [120]]) {
    for (const dtype of ["float64", "complex128"]) {
      const shifted = (M) => {
        for (let i = 0; i < n; i++) M.set(i, i, i % 2 ? 9 : -9);
        return M;
      };
      const [[A, D], b] = [pair(n + 2, n, 2, 1, dtype).map(shifted), Matrix.random(n + 2, 2, { seed: 2 })];
      const routines = [
        (M) => qr(M, options).R,
        (M) => qr(M, { ...options, pivoting: true }).Q,
        (M) => qr(M, { ...options, method: "tree" }).R,
        (M) => qr(M, { ...options, method: "cholqr" }).Q,
        (M) => qr(M, { ...options, method: "cholqr-dd" }).Q,
        (M) => qr(D, options).applyQ(M, { adjoint: true }),
        (M) => lq(M, options).L,
        (M) => rq(M, options).R,
        (M) => ql(M, options).L,
        (M) => lstsq(M, b, options).x,
        (M) => lstsq(M.H, b.slice(0, n), options).x,
        (M) => lstsq(D, M, options).x,
        (M) => ldl(M.slice(0, n).hermitian("lower"), options).solve(b.slice(0, n)),
        (M) => solve(D.slice(0, n), M.slice(0, n), options),
        (M) => solve(M.slice(0, n), M.slice(0, n), options),
      ];
      for (const routine of routines) {
        const expected = entriesOf(routine(D));
        const compare = () =>
          assertEntries(
            entriesOf(routine(A)),
            expected,
            expected.map(() => 10),
            dtype,
          );
        assert.doesNotThrow(compare, `${routine}`);
      }
    }
  }
});
