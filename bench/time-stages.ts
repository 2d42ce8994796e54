/** A program that prints the milliseconds of each stage of one call. Only the sources have the listener, not dist/. */

import { stageListener } from "../src/executors/stages.js";
import { configure, eig, eigh, eigvalsh, type Matrix, svd, svdvals } from "../src/packages/ashlar/index.js";
import type { Case } from "./race.js";
import { routines } from "./routines.js";

const CALLS: Record<string, (A: Matrix) => unknown> = { eigvalsh, eigh, svdvals, svd, eig };

const { routine, n, dtype, backend, threads }: Case & { threads: number } = JSON.parse(process.argv[2]);
configure({ backend, threads });
// It is a matrix of the built package, which the sources recognize.
const A = routines[routine].operands(n, dtype)[0] as unknown as Matrix;

// The first call generates the kernels and starts the workers.
CALLS[routine](A);
const stages: Record<string, number> = {};
let last = performance.now();
stageListener.current = (stage): void => {
  const now = performance.now();
  stages[stage] = (stages[stage] ?? 0) + now - last;
  last = now;
};
CALLS[routine](A);
stageListener.current("the rest");
console.log(JSON.stringify(stages));
