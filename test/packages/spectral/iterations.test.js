import assert from "node:assert/strict";
import { test } from "node:test";
import { DiskMatrix } from "../../../src/packages/disk/index.js";
import { permutedQr, powerMethod } from "../../../src/packages/spectral/index.js";
import { eigh, Matrix, matmul, scale } from "../../support/library.js";
import { assertClose } from "./support.js";

/** The thesis's example, with the eigenvalues 2, 4, 6 and 8. */
const M = [
  [5, -2, -1, 0],
  [-2, 5, 0, 1],
  [-1, 0, 5, 2],
  [0, 1, 2, 5],
];

function unconverged(call) {
  try {
    call();
  } catch (error) {
    assert.equal(error.code, "no-convergence");
    return error.result;
  }
  assert.fail("It converged.");
}

test("the power method takes the thesis's steps", () => {
  const { value, vector } = unconverged(() => powerMethod(M, { x0: [1, 0, 0, 0], maxIterations: 4 }));
  assertClose([value, ...vector], [7.65, 0.715, -0.5863, -0.3146, -0.2145], 5e-3);
});

test("the power method finds a dominant eigenvalue of any sign, scale and type, also on disk", () => {
  for (const factor of [1, -1, 1e-300, 1e300]) assertClose([powerMethod(scale(M, factor)).value / factor], [8], 1e-12);
  const { value } = powerMethod([
    [{ re: 0, im: 3 }, 1],
    [0, 1],
  ]);
  assertClose([value.re, value.im], [0, 3], 1e-10);
  const onDisk = DiskMatrix.create(4, 4, (i, j) => M[i][j]);
  assertClose(powerMethod(onDisk).vector.map(Math.abs), [0.5, 0.5, 0.5, 0.5], 1e-10);
  onDisk.close();
  assert.equal(
    powerMethod([
      [0, 1],
      [0, 0],
    ]).value,
    0,
  );
});

test("each ordering finds what eigh finds", () => {
  for (const dtype of ["float64", "complex128", "float32"]) {
    const G = Matrix.random(5, 5, { seed: 2, dtype });
    const A = matmul(G.H, G);
    for (const ordering of ["none", "diagonal", "column"]) {
      const [{ values, vectors }, exact] = [permutedQr(A, { ordering }), eigh(A)];
      assertClose(values, exact.values, dtype === "float32" ? 1e-3 : 1e-12);
      assertClose(vectors.toTypedArray(), exact.vectors.toTypedArray(), dtype === "float32" ? 1e-2 : 1e-8);
    }
  }
});

test("an ordering spares the steps that the plain algorithm spends on sorting", () => {
  const A = [
    [1, 1e-6],
    [1e-6, 2],
  ];
  const [plain, ...ordered] = ["none", "diagonal", "column"].map((ordering) => permutedQr(A, { ordering }).iterations);
  for (const steps of ordered) assert.ok(2 * steps < plain);
  assert.deepEqual([permutedQr([]).iterations, permutedQr([[3]]).values], [0, Float64Array.of(3)]);
});

test("eigenvalues of one modulus, and bad input, are errors that say why", () => {
  const swap = [
    [0, 1],
    [1, 0],
  ];
  for (const method of [powerMethod, permutedQr]) {
    assert.equal(unconverged(() => method(swap, { maxIterations: 20 })).iterations, 20);
    assert.throws(() => method([[NaN]]), { code: "non-finite" });
    assert.throws(() => method([[1, 2]]), { code: "shape" });
    assert.throws(() => method(M, { tolerance: -1 }), { code: "argument" });
  }
  assert.throws(() => powerMethod(M, { x0: [0, 0, 0, 0] }), /x0 must not be zero/);
  assert.throws(
    () =>
      powerMethod(
        [
          [1, -1],
          [-1, 1],
        ],
        { x0: [1.5e308, 1.5e308] },
      ),
    /A·x0 is zero/,
  );
  assert.throws(
    () =>
      permutedQr([
        [1, 2],
        [3, 4],
      ]),
    { code: "not-hermitian" },
  );
});
