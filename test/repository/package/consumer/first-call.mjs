// Reports what has been loaded after the imports and calls on a tiny matrix, after a tiled call, and after a sparse one.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { setImmediate } from "node:timers/promises";

let workers = 0;
process.on("worker", () => workers++);
const { cholesky, det, inv, lu, matmul, solve } = await import("ashlar");

async function loaded() {
  await setImmediate();
  const paths = Object.keys(createRequire(import.meta.url).cache);
  const has = (pattern) => paths.some((path) => pattern.test(path));
  const holds = (code) => paths.some((path) => readFileSync(path, "latin1").includes(code));
  return {
    engine: has(/ashlar.dist.node.engine\.js$/),
    koffi: has(/koffi/),
    sparse: holds("function timesDense("),
    workers,
  };
}

const A = [
  [4, 2, 0],
  [2, 5, 0],
  [0, 0, 16],
];
const b = [8, 12, 48];
const solutions = [solve(A, b), matmul(inv(A), b), lu(A).solve(b), cholesky(A).solve(b)].map((x) => Array.from(x));
const determinants = [det(A), det(lu(A).U), det(matmul(cholesky(A).L, cholesky(A).L.T))];
const sparse = (await import("ashlar/async")).SparseMatrix.fromDense(A);
const afterTiny = await loaded();
solve(A, b, { threads: 2, tileSize: 1 });
const afterTiled = await loaded();
matmul(sparse, b, { threads: 1 });
console.log(JSON.stringify({ solutions, determinants, afterTiny, afterTiled, afterSparse: await loaded() }));
