// What travels between the ranks, and how many threads each has.

import assert from "node:assert/strict";
import { availableParallelism } from "node:os";
import { dryRun } from "../../../../src/packages/mpi/index.js";
import { cholesky, info, inv, ldl, lq, lstsq, lu, matmul, qr, solve } from "../../../support/library.js";
import { definiteEntry } from "../../../support/stored.js";

export function checks(world, { grid }) {
  const trafficOf = (action) => {
    const before = world.traffic();
    action();
    return Object.fromEntries(Object.entries(world.traffic()).map(([key, count]) => [key, count - before[key]]));
  };
  const [n, tileSize] = [192, 32];
  const definite = (options) => world.generate(n, n, definiteEntry(n), { grid, tileSize, ...options });

  return {
    "the ranks share the cores"() {
      assert.equal(info().threads, Math.max(1, Math.floor(availableParallelism() / world.size)));
    },

    "a dry run counts what a real one sends"() {
      for (const [size, dtype] of [
        [n, "float64"],
        [75, "complex64"],
      ]) {
        const A = world.generate(size, size, definiteEntry(size), { grid, tileSize, dtype });
        const calls = { matmul: () => matmul(A, A), cholesky: () => cholesky(A.hermitian("lower")) };
        for (const [routine, call] of Object.entries(calls)) {
          const counted = dryRun(routine, { n: size, grid, tileSize, dtype })[world.rank];
          assert.ok(counted.bytesSent > 0);
          assert.deepEqual(trafficOf(call), counted);
        }
      }
    },

    "a row exchange moves the pivot rows only"() {
      const spread = { grid: [world.size, 1], tileSize };
      const factors = (rowOf) => lu(world.generate(n, n, (i, j) => definiteEntry(n)(rowOf(i), j), spread));
      // Rows 0 and `tileSize` are on the first two ranks.
      const exchanged = (i) => (i === 0 ? tileSize : i === tileSize ? 0 : i);
      const [still, moving] = [(i) => i, exchanged].map((rowOf) => trafficOf(() => factors(rowOf)).bytesSent);
      assert.ok(moving - still <= 2 * n * 8, `one exchange cost ${moving - still} bytes`);
      if (world.rank === 0) assert.ok(moving > still);
    },

    "few right-hand sides go to the matrix, which stays"() {
      const [A, B] = [definite(), world.random(n, 2, { seed: 1, grid, tileSize })];
      const [byLu, byCholesky] = [lu(A), cholesky(A)];
      const calls = [
        () => matmul(A, B),
        () => matmul(A.T, B),
        () => matmul(B.T, A),
        () => byLu.solve(B),
        () => byCholesky.solve(B),
      ];
      for (const call of calls) {
        const { bytesSent, messagesSent } = trafficOf(call);
        assert.ok(
          bytesSent <= messagesSent * (tileSize + 1) * B.cols * 8,
          `${call}: a message was larger than a tile of B`,
        );
        assert.ok(bytesSent < A.localBytes / 2, `${call}: ${bytesSent} bytes were sent, of ${A.localBytes}`);
      }
    },

    "qr, ldl and inv receive a few times n²/√P"() {
      const A = definite();
      for (const routine of [(A) => qr(A).Q, ldl, inv]) {
        const { bytesReceived } = trafficOf(() => routine(A));
        assert.ok(bytesReceived < (4 * 8 * n * n) / Math.sqrt(world.size), `${routine}: ${bytesReceived} bytes`);
      }
    },

    "a tall or a wide matrix stays where it is while it is factored"() {
      const [long, short] = [4000, tileSize];
      const tall = world.random(long, short, { seed: 1, grid: [world.size, 1], tileSize });
      const wide = world.random(short, long, { seed: 1, grid: [1, world.size], tileSize });
      const calls = [
        ...["tree", "cholqr", "cholqr-dd"].map((method) => () => qr(tall, { method }).Q),
        () => qr(wide.H).Q,
        () => lq(wide).Q,
        () => lstsq(tall, Array(long).fill(1)),
        () => lstsq(wide, Array(short).fill(1)),
      ];
      for (const call of calls) {
        const { bytesReceived } = trafficOf(call);
        assert.ok(bytesReceived < tall.localBytes / 3, `${call}: ${bytesReceived} bytes, of ${tall.localBytes}`);
      }
      for (const X of [lq(wide).Q, wide.T.clone()]) assert.equal(X.localBytes, wide.localBytes);
    },

    "solve sends little more than lu"() {
      const A = definite();
      const [factoring, solving] = [() => lu(A), () => solve(A, Array(n).fill(1))].map(
        (call) => trafficOf(call).bytesSent,
      );
      assert.ok(solving - factoring < A.localBytes, `${solving} bytes against ${factoring}`);
    },
  };
}
