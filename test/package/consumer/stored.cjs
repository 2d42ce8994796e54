// Solves with a distributed or a disk matrix, through the ES module and through CommonJS.

const assert = require("node:assert/strict");

const [subpath, system] = process.argv.slice(2);
const take = async (name) => (system === "import" ? import(name) : require(name));
const entry = (i, j) => (i === j ? 60 : Math.sin(i + 2 * j));

async function main() {
  const [{ matmul, norm, solve, subtract }, { DiskMatrix, DistributedMatrix, init }] = await Promise.all([
    take("ashlar"),
    take(subpath),
  ]);
  const A = init
    ? init().generate(60, 60, entry, { tileSize: 16 })
    : DiskMatrix.create(60, 60, entry, { memory: "32KiB" });
  const X = solve(A, matmul(A, A), { threads: 2 });
  assert.ok(X instanceof (DistributedMatrix ?? DiskMatrix));
  assert.ok(norm(subtract(X, A)) < 1e-10);
  const { positiveDefinite } = await take("ashlar/gallery");
  const made = positiveDefinite(9, { seed: 1, on: init?.() ?? DiskMatrix });
  assert.deepEqual(made.gather().toArray(), positiveDefinite(9, { seed: 1 }).toArray());
  X.save("stored.npy");
  const { load } = await take("ashlar/io");
  assert.equal(norm(subtract(load("stored.npy"), X)), 0);
  if (!init || init().rank === 0) console.log(`${X}`);
}

main();
