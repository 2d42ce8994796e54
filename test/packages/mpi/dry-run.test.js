// Counts for grids that are not there. These need no MPI.

import assert from "node:assert/strict";
import { test } from "node:test";
import { dryRun } from "../../../src/packages/mpi/index.js";

const total = (traffic, key) => traffic.reduce((sum, rank) => sum + rank[key], 0);

test("a product sends each tile once to each other rank of its row or column", () => {
  const [n, p, q] = [240, 2, 3];
  const traffic = dryRun("matmul", { n, grid: [p, q], tileSize: 20 });
  assert.equal(traffic.length, p * q);
  for (const { bytesReceived } of traffic) assert.equal(bytesReceived, (8 * n * n * (p + q - 2)) / (p * q));
});

for (const routine of ["matmul", "lu", "cholesky", "solve"]) {
  test(`${routine}: the volume of a rank falls as n²/√P`, () => {
    const n = 4096;
    for (const side of [2, 4, 8]) {
      const traffic = dryRun(routine, { n, grid: [side, side], tileSize: 128 });
      assert.equal(total(traffic, "bytesSent"), total(traffic, "bytesReceived"));
      assert.equal(total(traffic, "messagesSent"), total(traffic, "messagesReceived"));
      const scaled = total(traffic, "bytesReceived") / traffic.length / ((8 * n * n) / side);
      assert.ok(scaled > 0.4 && scaled < 2, `${side}×${side}: ${scaled} times n²/√P`);
    }
  });
}

test("one rank sends nothing, and no pivoting sends less", () => {
  assert.equal(total(dryRun("solve", { n: 100, grid: [1, 1], tileSize: 10 }), "messagesSent"), 0);
  const sent = (pivoting) => total(dryRun("lu", { n: 512, grid: [4, 2], tileSize: 32, pivoting }), "messagesSent");
  assert.ok(sent("none") < Math.min(sent("partial"), sent("tournament")));
});

test("bad arguments are refused", () => {
  const options = { n: 8, grid: [2, 2] };
  for (const args of [["qr", options], ["lu"], ["lu", { n: 8 }], ["matmul", { ...options, pivoting: "none" }]])
    assert.throws(() => dryRun(...args), { code: "argument" });
});
