import assert from "node:assert/strict";
import { beforeEach, describe, test } from "node:test";
import { laplacian3d } from "../../../src/packages/gallery/index.js";
import { enableGpu, gpuStats } from "../../../src/packages/gpu/index.js";
import { caGmres, cg, eigsh, gmres } from "../../../src/packages/sparse/index.js";
import { needsGpu } from "../../support/gpu.js";
import { Matrix, matmul, norm, subtract } from "../../support/library.js";
import * as sparse from "../sparse/support.js";

const { assertSolves, build, convection, definite, randomVector } = sparse;
const target = "gpu";

describe("sparse matrices on a GPU", needsGpu(), () => {
  beforeEach(() => enableGpu());

  for (const dtype of ["float32", "complex64"]) {
    test(`every form of slice multiplies in ${dtype}`, () => {
      const uneven = build(101, 130, dtype, (put) => {
        for (let i = 0; i < 101; i++)
          for (let k = i % 16 === 1 ? 70 : i % 2; k > 0; k--) put(i, (i + 7 * k * k) % 130, k, 1);
      });
      for (const A of [laplacian3d(8, { dtype }), definite(333, dtype), convection(13, dtype), uneven]) {
        const X = Matrix.random(A.cols, 2, { seed: 1, dtype });
        for (const tileSize of [undefined, 48]) {
          assert.ok(norm(subtract(matmul(A, X, { target, tileSize }), matmul(A, X))) <= 1e-6 * norm(matmul(A, X)));
        }
      }
      assert.equal(gpuStats().hostFlops, 0);
    });

    test(`the solvers converge in ${dtype}, as they do on the processor`, () => {
      const [S, N] = [definite(150, dtype), convection(12, dtype)];
      for (const [solver, A, options] of [
        [cg, S, {}],
        [cg, S, { preconditioner: "jacobi", tileSize: 64 }],
        [cg, S, { preconditioner: "ic" }],
        [gmres, N, { preconditioner: "ilu" }],
        [caGmres, N, { restart: 8, step: 4, preconditioner: "jacobi" }],
        [caGmres, N, { restart: 8, step: 4, orthogonalization: "cholqr-dd" }],
      ]) {
        const b = randomVector(A.rows, dtype);
        const result = solver(A, b, { ...options, target });
        assertSolves(A, b, result, 1e-4);
        assert.ok(Math.abs(result.iterations - solver(A, b, options).iterations) <= 2);
      }
    });
  }

  test("CG is read back at most once in 16 iterations, and reaches double precision by refinement", () => {
    const A = build(400, 400, "float64", (put) => {
      for (let i = 0; i < 400; i++)
        for (const j of [i - 1, i, i + 1]) if (j >= 0 && j < 400) put(i, j, i === j ? 2.01 : -1);
    });
    const b = randomVector(A.rows);
    const result = cg(A, b, { target, precision: "mixed" });
    assertSolves(A, b, result);
    const { readBacks, submits, bytesToHost } = gpuStats();
    assert.ok(result.iterations > 100 && 16 * readBacks <= result.iterations, `${readBacks} in ${result.iterations}`);
    assert.ok(
      16 * submits <= result.iterations && bytesToHost < 4 * 4 * A.rows,
      `${submits} submits, ${bytesToHost} bytes`,
    );
  });

  test("CA-GMRES keeps its basis there", () => {
    const [A, b] = [convection(40, "float32"), randomVector(1600, "float32")];
    const result = caGmres(A, b, { target, restart: 20, step: 5 });
    assertSolves(A, b, result, 1e-4);
    assert.ok(result.step > 1 && gpuStats().bytesToHost < (result.iterations * 4 * A.rows) / 4);
  });

  test("CG's verdicts are reached there", () => {
    const A = sparse.diagonal([3, 1, -2, 5]).astype("float32");
    assert.throws(() => cg(A, new Float32Array([1, 1, 1, 1]), { target }), { code: "not-positive-definite" });
    assert.throws(() => cg(laplacian3d(3), new Float64Array(27).fill(1), { target }), /in float64.*"mixed"/);
  });

  test("a basis that does not fit is an error", async () => {
    await enableGpu({ memory: 30_000 });
    const call = () => caGmres(convection(20, "float32"), randomVector(400, "float32"), { target });
    assert.throws(call, { code: "resource", message: /needs .* at once/ });
  });

  test("eigsh finds its pairs", () => {
    const A = laplacian3d(4, { dtype: "float32" });
    sparse.assertEigenpairs(A, eigsh(A, 1, { target, restart: 12 }), sparse.laplacianEigenvalues(4).slice(-1), 12);
  });
});
