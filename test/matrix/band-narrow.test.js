// Bands long enough for the kernels of narrow bands, and too long to be written out.

import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import { add as addTo, copy, fill, tbmm, tbsm } from "../../src/packages/blas/index.js";
import { formatMatrixMarket } from "../../src/packages/io/index.js";
import { NARROW_BAND } from "../../src/planning/tuning.js";
import { BAND_BLOCK } from "../../src/tile/tuning.js";
import { useBackend } from "../support/backends.js";
import { runCase } from "../support/cases.js";
import { elsewhere } from "../support/elsewhere.js";
import {
  add,
  BandMatrix,
  cholesky,
  configure,
  inv,
  lu,
  Matrix,
  matmul,
  norm,
  slogdet,
  solve,
  subtract,
} from "../support/library.js";
import { epsilon } from "../support/reference.js";
import { Rows } from "../support/rows.js";

const LONG = 2 * BAND_BLOCK + 5;
const bandsOf = (...widths) => widths.map(([lower, upper]) => ({ lower, upper }));
const inMemory = (options, sampleSize, bands) => ({ ...elsewhere((A) => A, options), sizes: [], sampleSize, bands });

const EXECUTORS = {
  "long narrow bands": inMemory({}, LONG, bandsOf([2, 3], [0, 0], [17, 9], [1, 0], [0, 2], [8, 8])),
  "a wide band": inMemory({}, NARROW_BAND + 30, bandsOf([NARROW_BAND / 2 + 1, NARROW_BAND / 2 + 3])),
  "narrow tiles": inMemory({ tileSize: LONG - 4, threads: 2 }, LONG + 30, bandsOf([3, 2])),
};

const rows = new Rows("bands");
rows.test(rows.all, (row) => {
  useBackend(row.backend);
  runCase(row, EXECUTORS[row.setting]);
});
rows.testAllRan();

for (const [backend, dtype] of [
  ["auto", "complex128"],
  ["wasm", "float32"],
]) {
  describe(`an order of 10⁵ in ${dtype} on ${backend}`, () => {
    const n = 100_000;
    const offsets = [-2, -1, 0, 1];
    const A = BandMatrix.fromDiagonals(
      offsets.map((seed) => Matrix.random(n - Math.abs(seed), 1, { seed, dtype })),
      offsets,
    );
    for (let i = 0; i < n; i++) A.set(i, i, 9);
    const B = Matrix.random(n, 3, { seed: 5, dtype });
    const assertClose = (X, Y) => assert.ok(norm(subtract(X, Y), "max") <= 30 * epsilon(dtype) * norm(Y, "max"));
    before(() => configure({ backend, blas: null }));

    test("solves and multiplies under every view", () => {
      const b = B.column(0);
      for (const view of [A, A.H, A.hermitian("upper"), A.T.triangular("upper")])
        assertClose(matmul(view, solve(view, b)), b);
      const F = lu(A);
      assertClose(matmul(F.solve(B).T, A.T), B.T);
      assert.ok(F.rcond() > 0.1 && F.U.bandwidth.upper === 3 && F.permutation.length === n);
      assert.ok(Math.abs(F.slogdet().logAbsDet / slogdet(A).logAbsDet - 1) < 1e-6);
      const P = add(A, A.H);
      const { L } = cholesky(P);
      assertClose(matmul(L, L.H), P);
      const X = B.clone();
      tbmm(1, L.triangular("lower"), X);
      tbsm(1, L.triangular("lower"), X);
      assertClose(X, B);
      assertClose(addTo(1, A.H, 1, copy(A, fill(NaN, P.clone()))), P);
    });

    test("names the place of a fault", () => {
      const P = A.hermitian("lower").clone();
      const changed = (i, j, x) => {
        P.set(i, j, x);
        return P;
      };
      assert.throws(() => cholesky(changed(n - 2, n - 3, 1)), { code: "not-hermitian", message: /99998, 99997/ });
      assert.throws(() => cholesky(changed(n - 2, n - 2, -1).hermitian("lower")), /order 99999 is not positive/);
      assert.throws(() => solve(changed(n - 2, n - 3, NaN).T, B), /NaN.* at row 99997, column 99998/);
      for (let j = n - 4; j < n; j++) P.set(n - 2, j, 0);
      assert.throws(() => solve(P, B), { code: "singular" });
    });
  });
}

test("what would be dense is refused when it cannot fit, and a file lists only the band", () => {
  configure({ backend: "auto" });
  const n = 1_000_000;
  const A = BandMatrix.fromDiagonals([new Float64Array(n).fill(2)], [0]);
  for (const call of [() => A.toArray(), () => A.toTypedArray(), () => inv(A), () => lu(A).L]) {
    assert.throws(call, { code: "resource" });
  }
  const options = { format: "coordinate", field: "integer", symmetry: "symmetric" };
  assert.match(
    new TextDecoder().decode(formatMatrixMarket(A.slice(0, n / 10, 0, n / 10), options)),
    /\n100000 100000 2\n$/,
  );
});

test("a band whose pivots grow is refined or given up, and never called singular", () => {
  const withWilkinson = (order) => {
    const entry = (i, j) => (j === order - 1 ? 1 + Math.sin(i) / 4 : Number(i === j) - Number(j < i));
    return BandMatrix.from(
      Matrix.generate(600, 600, (i, j) => (Math.max(i, j) < order ? entry(i, j) : Number(i === j))),
    );
  };
  const b = Matrix.random(600, 1, { seed: 1 });
  const mild = withWilkinson(30);
  assert.ok(norm(subtract(matmul(mild, solve(mild, b)), b), "max") < 1e-13);
  assert.throws(() => solve(withWilkinson(150), b), { code: "no-convergence", message: /dense copy/ });
});
