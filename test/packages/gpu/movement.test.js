// What `gpuStats` shows: who does the work, and what moves.

import assert from "node:assert/strict";
import { describe, test } from "node:test";
import * as async from "../../../src/packages/async/index.js";
import { gemm, gemmBatched, herk } from "../../../src/packages/blas/index.js";
import { hamiltonianOverlap } from "../../../src/packages/flapw/index.js";
import { positiveDefinite } from "../../../src/packages/gallery/index.js";
import { disableGpu, enableGpu, gpuStats } from "../../../src/packages/gpu/index.js";
import { keca, rbfKernel } from "../../../src/packages/spectral/index.js";
import { assertEigenpairs } from "../../support/cases/spectral.js";
import { needsGpu } from "../../support/gpu.js";
import { cholesky, configure, eigh, lu, Matrix, matmul, norm, qr, solve, subtract } from "../../support/library.js";
import { Dense } from "../../support/reference.js";
import { assertProduct, assertSolution } from "../../support/residuals.js";

const [target, dtype] = ["gpu", "float32"];
const [n, tileSize] = [192, 16];
const BYTES = 4 * n * n;
const random = (rows, cols, seed = 1, type = dtype) => Matrix.random(rows, cols, { seed, dtype: type });
const A = random(n, n);

async function measured(settings, call) {
  await enableGpu(settings);
  const result = call();
  const stats = gpuStats();
  return {
    ...stats,
    result,
    moved: stats.bytesToDevice + stats.bytesToHost,
    share: stats.flops / (stats.flops + stats.hostFlops),
  };
}

const assertNear = (X, Y) =>
  assert.ok(norm(subtract(X, Y)) <= 1e-4 * norm(Y), `off by ${norm(subtract(X, Y)) / norm(Y)}`);

describe("on a GPU", needsGpu(), () => {
  const S = positiveDefinite(n, { dtype });
  for (const [factor, M, part] of [
    [lu, A, "U"],
    [cholesky, S, "L"],
    [qr, A, "R"],
  ]) {
    test(`${factor.name} with 12 tiles a side has over 80% of its flops there, in batches`, async () => {
      const { result, share, dispatches } = await measured({}, () => factor(M, { target, tileSize }));
      assertNear(result[part], factor(M, { tileSize })[part]);
      assert.ok(share > 0.8, `the share is ${share}`);
      assert.ok(dispatches < (12 ** 3 / 6) * (factor === qr ? 4 : 1), `${dispatches} dispatches`);
    });
  }

  test("Q is formed where A was factored, or on the processor once the GPU is closed", async () => {
    const B = random(48, 48);
    const expected = qr(B, { tileSize }).Q;
    for (const factor of [qr, async.qr]) {
      await enableGpu();
      const [first, second] = [await factor(B, { target, tileSize }), await factor(B, { target, tileSize })];
      const before = gpuStats().flops;
      assertNear(await first.Q, expected);
      assert.ok(gpuStats().flops - before > 48 ** 3);
      disableGpu();
      assertNear(await second.Q, expected);
    }
  });

  test("a resident LU moves no more than 1.5 times the count of Yamazaki et al.", async () => {
    const count = 4 * (4 * n * n - (n * n - tileSize));
    const { moved, bytesToDevice } = await measured({}, () => lu(A, { target, tileSize }));
    assert.ok(moved <= 1.5 * count && bytesToDevice > 0.9 * BYTES, `${moved / count} times`);
  });

  test("under a cap an LU goes panel by panel, and gives the same bits", async () => {
    const memory = BYTES / 4;
    const whole = await measured({}, () => lu(A, { target, tileSize: 8 }));
    const { result, moved, peakBytes, share } = await measured({ memory }, () => lu(A, { target, tileSize: 8 }));
    assert.deepEqual(result.U.toTypedArray(), whole.result.U.toTypedArray());
    assert.ok(peakBytes <= memory && share > 0.8);
    // A right-looking order would move the trailing matrix both ways in each of 24 steps, which makes 16 matrices.
    assert.ok(moved < 7 * BYTES, `${moved / BYTES} matrices`);
  });

  test("a product moves each operand once", async () => {
    const B = random(n, n, 2);
    const { result, bytesToDevice, bytesToHost } = await measured({}, () => matmul(A, B, { target }));
    assertProduct(Dense.from(result), Dense.from(A), Dense.from(B), dtype);
    assert.deepEqual([bytesToDevice, bytesToHost], [2 * BYTES, BYTES]);
  });

  test("a batch of products is one dispatch, or a few", async () => {
    const As = Array.from({ length: 40 }, (_, i) => random(5, 5, i));
    const Cs = As.map(() => Matrix.zeros(5, 5, { dtype }));
    const { flops } = await measured({}, () => gemmBatched(1, As, As, 0, Cs, { target }));
    for (const [i, C] of Cs.entries()) assertNear(C, matmul(As[i], As[i]));
    assert.deepEqual([flops, gpuStats().dispatches < 10], [40 * 250, true]);
  });

  test("a mixed solve factors there, and is accurate in double precision", async () => {
    const [D, b] = [random(n, n, 1, "float64"), random(n, 1, 2, "float64")];
    const onRefined = ({ fellBack }) => assert.equal(fellBack, false);
    const { result, flops } = await measured({}, () => solve(D, b, { target, precision: "mixed", onRefined }));
    assertSolution(Dense.from(D), Dense.from(result), Dense.from(b), "float64");
    assert.ok(flops > 0.8 * (2 / 3) * n ** 3);
  });

  test("a pool that has to grow serves as well, and so does WebAssembly's memory", async (t) => {
    configure({ backend: "wasm" });
    t.after(() => configure({ backend: "auto" }));
    const X = random(300, 40);
    const { result, peakBytes, share } = await measured({}, () => keca(X.slice(0, 220), { target, sigma: 3 }));
    assertNear(result.scores, keca(X.slice(0, 220), { sigma: 3 }).scores);
    assert.ok(share > 0.5 && peakBytes > 2 ** 19, `${share} of the flops, in ${peakBytes} bytes`);
  });

  for (const type of ["float32", "complex64"]) {
    test(`a chase in ${type} takes a dispatch for each wavefront`, async () => {
      const H = random(45, 45, 3, type).hermitian("lower");
      const here = await measured({}, () => eigh(H, { target, tileSize: 4 }));
      const there = await measured({}, () => eigh(H, { target, tileSize: 12, chase: "gpu" }));
      const narrow = await measured({}, () => eigh(H, { target, tileSize: 4, chase: "gpu" }));
      for (const { result } of [there, narrow])
        assertEigenpairs(Dense.from(H), result.values, Dense.from(result.vectors), type);
      assert.ok(narrow.hostFlops < here.hostFlops && narrow.dispatches > here.dispatches + 45);
    });
  }

  test("kernel matrices and FLAPW's are formed there", async () => {
    const X = random(70, 9);
    const kernel = await measured({}, () => rbfKernel(X, { target, sigma: 1 }));
    assertNear(kernel.result, rbfKernel(X, { sigma: 1 }));
    const part = (cols, seed) => random(11, cols, seed, "complex64");
    const [Taa, Tbb] = [1, 2].map((seed) => part(11, seed).hermitian("lower"));
    const atoms = [3, 7].map((seed) => ({
      A: part(70, seed),
      B: part(70, seed + 1),
      Taa,
      Tbb,
      Tab: part(11, 9),
      u: part(1, 5),
    }));
    const flapw = await measured({}, () => hamiltonianOverlap(atoms, { target }));
    for (const name of ["H", "S"]) assertNear(flapw.result[name], hamiltonianOverlap(atoms)[name]);
    assert.deepEqual([kernel.share > 0.95, flapw.share > 0.95], [true, true]);
  });

  test("the processor shares an update", async () => {
    const update = () => herk(1, A, 0, Matrix.zeros(n, n, { dtype }).hermitian("lower"), { target, tileSize: 32 });
    const shares = [];
    for (const sharing of [0.25, 1, "dynamic", "static"]) {
      const { result, share } = await measured({ sharing }, update);
      assertNear(result, matmul(A, A.T));
      shares.push(share);
    }
    assert.ok(Math.abs(shares[0] - 0.75) < 0.05 && shares[1] === 0 && shares[2] > 0 && shares[2] < 1, `${shares}`);
  });

  test("two devices take the columns in turn", async () => {
    const [B, C] = [random(n, n, 2), Matrix.zeros(n, n, { dtype })];
    const { bytesToDevice } = await measured({ devices: 2 }, () => gemm(1, A, B, 0, C, { target, tileSize: 32 }));
    assertNear(C, matmul(A, B));
    // Each needs all of A, and its own half of B.
    assert.equal(bytesToDevice, 3 * BYTES);
  });
});
