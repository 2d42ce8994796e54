/** The example of `npm start`: the capacitance of a cube, for which no formula is known. */

import { Matrix } from "../../../packages/ashlar/index.js";
import { LU } from "../analysis/methods.js";
import { solveBy } from "../computing/solution.js";
import { printReport } from "../output/report.js";
import { inMemory } from "../placement/placement.js";
import { SINGLE_PROCESS } from "../processes/group.js";
import { type Fact, fact, matrixFact } from "../text/facts.js";
import { ChargedCube, PUBLISHED_CAPACITANCE } from "./charged-cube.js";

/**
 * The number of panels along an edge. The coarse mesh shows the convergence, and starts the threads before the timed
 * solve.
 */
const COARSE = 12;
const FINE = 24;

/** The constant 4πε₀. */
const PICOFARADS_PER_METRE = 111.265006;

export function runExample(): void {
  process.stdout.write("The capacitance of a metal cube with edges of 1 m, by boundary elements\n\n");
  const [coarse, fine] = [COARSE, FINE].map(chargeCube);
  printReport([coarse.capacitance, fine.capacitance, fact("published", null, inPicofarads(PUBLISHED_CAPACITANCE))], {});
  process.stdout.write("\n");
  printReport(fine.facts, {});
  process.stdout.write("\nTo solve a system of your own: npm start -- solve A.mtx [b.mtx]\n");
}

function chargeCube(divisions: number): { capacitance: Fact; facts: Fact[] } {
  const cube = new ChargedCube(divisions);
  const A = cube.influence();
  const potentials = Matrix.generate(A.rows, 1, () => 1);
  const { X, facts } = solveBy(inMemory(SINGLE_PROCESS), LU, A, potentials);
  const charge = cube.totalCharge(X as Matrix);
  const percent = (100 * Math.abs(charge / PUBLISHED_CAPACITANCE - 1)).toPrecision(2);
  return {
    capacitance: fact(`${A.rows} panels`, charge, `${inPicofarads(charge)}, off by ${percent}%`),
    facts: [matrixFact("dense system", A), ...facts],
  };
}

function inPicofarads(capacitance: number): string {
  return `${(capacitance * PICOFARADS_PER_METRE).toFixed(3)} pF`;
}
