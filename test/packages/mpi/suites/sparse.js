// The sparse solvers on blocks of rows.

import assert from "node:assert/strict";
import { eigvalsh, Matrix, matmul } from "../../../../src/packages/ashlar/index.js";
import { laplacian3d } from "../../../../src/packages/gallery/index.js";
import { DistributedMatrix } from "../../../../src/packages/mpi/index.js";
import { caGmres, cg, eigsh, gmres, SparseMatrix } from "../../../../src/packages/sparse/index.js";
import * as support from "../../sparse/support.js";

const { assertSolves, convection, definite, randomVector, thrownBy } = support;

export function checks(world) {
  const deal = (A) => world.scatter(world.rank === 0 ? A : null);
  const counted = (call) => {
    const before = world.traffic();
    const result = call();
    const after = world.traffic();
    return {
      result,
      reductions: after.reductions - before.reductions,
      exchanges: after.haloExchanges - before.haloExchanges,
    };
  };
  return {
    "each rank has a block of rows, and products agree with those in memory"() {
      const A = convection(7, "complex128");
      const spread = world.scatter(world.rank === 1 ? A : undefined, { root: 1 });
      assert.deepEqual(spread.local.toCsr(), A.rowRange(spread.first, spread.end).toCsr());
      assert.deepEqual(spread.gather().toCsr(), A.toCsr());
      assert.deepEqual(laplacian3d(3, { on: world }).gather().toCsr(), laplacian3d(3).toCsr());
      const B = Matrix.random(49, 7, { seed: 2 });
      const wanted = matmul(A, B).toTypedArray();
      const distributed = matmul(spread, world.scatter(B.T, { tileSize: 5 }).T);
      assert.ok(distributed instanceof DistributedMatrix);
      for (const product of [matmul(spread, B), distributed.gather()]) {
        assert.ok(product.toTypedArray().every((x, i) => Math.abs(x - wanted[i]) < 1e-14));
      }
    },

    "every solver takes every preconditioner"() {
      for (const [dtype, rtol] of [
        ["float64", 1e-9],
        ["complex64", 1e-4],
      ]) {
        const [H, G, b] = [definite(225, dtype), convection(15, dtype), randomVector(225, dtype)];
        for (const [solve, A] of [
          [cg, H],
          [gmres, G],
          [caGmres, G],
        ]) {
          const spread = deal(A);
          for (const preconditioner of ["none", "jacobi", solve === cg ? "ic" : "ilu", (r) => r]) {
            const options = { rtol, preconditioner, tileSize: 32, ...(solve !== cg && { restart: 8 }) };
            const result = solve(spread, b, options);
            assertSolves(A, b, result, rtol);
            if (preconditioner === "none")
              assert.ok(Math.abs(result.iterations - solve(A, b, options).iterations) <= 1);
          }
        }
      }
    },

    "a distributed b gives a distributed x, and ranks may have no rows"() {
      const [A, b] = [definite(90), randomVector(90)];
      const result = cg(deal(A), world.scatter(b, { tileSize: 7 }), { precision: "mixed", x0: b });
      assert.ok(result.x instanceof DistributedMatrix);
      assertSolves(A, b, { ...result, x: result.x.gather() });
      const lone = deal(SparseMatrix.fromDense([[4]]));
      for (const solve of [cg, gmres, caGmres])
        assert.deepEqual([...solve(lone, [2], { preconditioner: "ilu" }).x], [0.5]);
      assert.deepEqual([...eigsh(lone, 1).values], [4]);
    },

    eigsh() {
      const A = definite(70, "complex128");
      const all = Array.from(eigvalsh(A.toDense()));
      const { values, vectors } = eigsh(deal(A), 4);
      assert.ok(vectors instanceof DistributedMatrix);
      support.assertEigenpairs(A, { values, vectors: vectors.gather() }, all.slice(-4), all.at(-1));
    },

    "CA-GMRES reduces twice for a block and exchanges once for a step of the powers kernel"() {
      const [A, b] = [laplacian3d(14, { on: world }), randomVector(14 ** 3)];
      const secondCycle = (solve, options) => {
        const [one, two] = [20, 40].map((maxIterations) =>
          counted(() => thrownBy(() => solve(A, b, { restart: 20, rtol: 1e-14, maxIterations, ...options }))),
        );
        return {
          reductions: two.reductions - one.reductions,
          exchanges: two.exchanges - one.exchanges,
          ...two.result.result,
        };
      };
      // Each cycle also computes one true residual.
      const plain = secondCycle(gmres);
      assert.deepEqual([plain.reductions, plain.exchanges], [41, 21]);
      for (const [powersStep, exchanges] of [
        [1, 20],
        [4, 6],
        [10, 2],
      ]) {
        const avoiding = secondCycle(caGmres, { step: 10, powersStep });
        assert.deepEqual(
          [avoiding.reductions, avoiding.exchanges, avoiding.powersStep],
          [5, exchanges + 1, powersStep],
        );
        assert.ok(3 * avoiding.reductions <= plain.reductions);
        assert.ok(Math.abs(avoiding.residual / plain.residual - 1) < 1e-4);
      }
    },

    "deep halos serve pairs of complex shifts and Jacobi's preconditioner, and all ranks choose one step"() {
      const [A, b] = [convection(20, "float64", 3), randomVector(400)];
      const spread = deal(A);
      const { iterations } = gmres(A, b, { restart: 12, preconditioner: "jacobi" });
      for (const powersStep of [3, "auto"]) {
        const result = caGmres(spread, b, { restart: 12, step: 7, powersStep, preconditioner: "jacobi" });
        assertSolves(A, b, result);
        assert.ok(Math.abs(result.iterations - iterations) <= 1);
        assert.ok(result.powersStep >= 1 && result.powersStep <= 7);
      }
    },

    "every rank throws the same error"() {
      const b = randomVector(36);
      const unsymmetric = thrownBy(() => cg(deal(convection(6)), b));
      assert.deepEqual([unsymmetric.code, unsymmetric.result.residual], ["not-hermitian", 1]);
      const entries = Array.from({ length: 36 }, (_, i) => (i === 35 ? -9 : 1 + i));
      assert.equal(thrownBy(() => cg(deal(support.diagonal(entries)), b)).code, "not-positive-definite");
      assert.throws(() => cg(deal(support.diagonal(entries)), b, { preconditioner: "ic" }), /-9 in row 35/);
      assert.throws(() => gmres(deal(support.diagonal(entries.with(35, NaN))), b), /NaN at row 35, column 35/);
      const A = deal(definite(36));
      assert.throws(() => cg(A, new Float64Array(36).fill(1).fill(NaN, 35)), /b has NaN at row 35/);
      assert.throws(() => cg(A, randomVector(36, "float64", world.rank)), /same calls/);
      assert.throws(() => cg(A, b, { rtol: 1e-6 / (1 + world.rank) }), /same calls/);
      assert.throws(() => caGmres(A, b, { preconditioner: "ilu", powersStep: 2 }), /no preconditioner but/);
      assert.throws(() => world.sparse(9, () => definite(2)), { code: "shape" });
      assert.throws(() => deal(SparseMatrix.fromDense([[1, 2]])), /square/);
    },
  };
}
