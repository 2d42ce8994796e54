// Solves with a distributed or a disk matrix, from the subpath that is given.

import assert from "node:assert/strict";
import { matmul, norm, solve, subtract } from "ashlar";
import { positiveDefinite } from "ashlar/gallery";
import { load } from "ashlar/io";

const { DiskMatrix, DistributedMatrix, init } = await import(process.argv[2]);
const world = init?.();
const entry = (i, j) => (i === j ? 60 : Math.sin(i + 2 * j));

const A = world?.generate(60, 60, entry, { tileSize: 16 }) ?? DiskMatrix.create(60, 60, entry, { memory: "32KiB" });
const X = solve(A, matmul(A, A), { threads: 2 });
assert.ok(X instanceof (DistributedMatrix ?? DiskMatrix));
assert.ok(norm(subtract(X, A)) < 1e-10);
const made = positiveDefinite(9, { seed: 1, on: world ?? DiskMatrix });
assert.deepEqual(made.gather().toArray(), positiveDefinite(9, { seed: 1 }).toArray());
X.save("stored.npy");
assert.equal(norm(subtract(load("stored.npy"), X)), 0);
if (!world?.rank) console.log(`${X}`);
