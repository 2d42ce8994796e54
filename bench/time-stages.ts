/**
 * A program that prints the milliseconds of each stage of one call. It runs the sources, since dist/ exports no
 * `INSTRUMENTS`.
 */

import { configure, eig, eigh, eigvalsh, type Matrix, svd, svdvals } from "../src/packages/ashlar/index.js";
import type { Options } from "../src/planning/options.js";
import { INSTRUMENTS } from "../src/planning/options.js";
import type { Case } from "./race.js";
import { routines } from "./routines.js";

const CALLS: Record<string, (A: Matrix, options?: Options) => unknown> = { eigvalsh, eigh, svdvals, svd, eig };

const { routine, n, dtype, backend, threads }: Case & { threads: number } = JSON.parse(process.argv[2]);
configure({ backend, threads });
// It is a matrix of the built package, which the sources recognize.
const A = routines[routine].operands(n, dtype)[0] as unknown as Matrix;

// The first call generates the kernels and starts the workers.
CALLS[routine](A);
const stages: Record<string, number> = {};
let last = performance.now();
const onStage = (stage: string): void => {
  const now = performance.now();
  stages[stage] = (stages[stage] ?? 0) + now - last;
  last = now;
};
CALLS[routine](A, { [INSTRUMENTS]: { onStage } });
onStage("the rest");
console.log(JSON.stringify(stages));
