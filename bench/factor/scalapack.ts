/** A rank's program that times `pdgetrf` or `pdpotrf`, in place, with a few block sizes. */

import { requireAccurate } from "../checks.js";
import { Blacs } from "./blacs.js";
import { entriesOf, fastest, type Problem, rightHandSide, scaledResidual, type Timing } from "./problem.js";

const BLOCK_SIZES = [64, 128, 192, 256, 384];
const WARM_UP_ORDER = 500;

const given: Required<Problem> = JSON.parse(process.argv[2]);
const blacs = new Blacs(given.grid);

function timeOnce(problem: Problem, block: number): Timing {
  const { routine, n } = problem;
  const b = rightHandSide(n);
  const A = blacs.generate(n, n, block, entriesOf(problem));
  const x = blacs.generate(n, 1, block, (i) => b[i]);
  const pivots = new Int32Array(n + block);
  blacs.barrier();
  const start = performance.now();
  if (routine === "lu") blacs.run("pdgetrf", n, n, ...A.args, pivots);
  else blacs.run("pdpotrf", "L", n, ...A.args);
  blacs.barrier();
  const seconds = (performance.now() - start) / 1000;
  if (routine === "lu") blacs.run("pdgetrs", "N", n, 1, ...A.args, pivots, ...x.args);
  else blacs.run("pdpotrs", "L", n, 1, ...A.args, ...x.args);
  requireAccurate(`ScaLAPACK's ${routine}`, () => scaledResidual(problem, blacs.gather(x, n)));
  return { seconds, tileSize: block };
}

timeOnce({ ...given, n: WARM_UP_ORDER }, BLOCK_SIZES[0]);
const best = fastest(BLOCK_SIZES.map((block) => timeOnce(given, block)));
if (blacs.rank === 0) console.log(JSON.stringify(best));
blacs.exit();
