/** A program that times one of our factorizations: as a rank if the problem has a grid, and otherwise alone. */

import { cholesky, lu, Matrix } from "ashlar";
import { init } from "ashlar/mpi";
import { requireAccurate } from "../checks.js";
import { entriesOf, fastest, type Problem, rightHandSide, scaledResidual, type Timing } from "./problem.js";

/** The first one starts the threads and warms up the code. */
const RUNS = 3;

const problem: Problem = JSON.parse(process.argv[2]);
const { routine, n, grid } = problem;
const world = grid && init();
const A = world ? world.generate(n, n, entriesOf(problem), { grid }) : Matrix.generate(n, n, entriesOf(problem));

function timeOnce(): Timing {
  world?.barrier();
  const start = performance.now();
  // ScaLAPACK too reads one triangle.
  const factors = routine === "lu" ? lu(A) : cholesky(A.hermitian("lower"));
  world?.barrier();
  const seconds = (performance.now() - start) / 1000;
  requireAccurate(routine, () => scaledResidual(problem, factors.solve(rightHandSide(n))));
  return { seconds, tileSize: "tileSize" in A ? A.tileSize : undefined };
}

const best = fastest(Array.from({ length: RUNS }, timeOnce));
if (!world?.rank) console.log(JSON.stringify(best));
