/** What the factorizations have in common: work in place that ends in an `info`. */

import { fetchDiagonal } from "../../algorithms/blas/elementwise.js";
import { modulus } from "../../matrix/scalar.js";
import type { Job } from "../../planning/job.js";
import type { Options } from "../../planning/options.js";
import { finished } from "../../planning/run.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import type { AnyMatrix } from "../ashlar/arguments/stored.js";
import { update } from "../blas/update.js";

/** A routine's name, for its messages, and the options of this step. */
export interface Step {
  readonly routine: string;
  readonly options: Options | undefined;
}

/** Runs `body` on the tiles of an output and of some inputs, unless the output is empty. */
export function overwrite(
  { routine, options }: Step,
  [output, ...inputs]: readonly AnyMatrix[],
  job: Job,
  body: (flow: TaskFlow, ...tiles: Tiles[]) => number,
): number {
  if (output.rows * output.cols === 0) return finished(options, 0);
  let info = 0;
  update(routine, output, inputs, job, options, (flow, X, others) => {
    info = body(flow, X, ...others);
  });
  return info;
}

/** The position, from 1, of the first zero on the diagonal, or 0. */
export function firstZeroPivot(flow: TaskFlow, A: Tiles): number {
  const diagonal = fetchDiagonal(flow, A);
  for (let i = 0; i < diagonal.rows; i++) if (modulus(diagonal.read(i, 0)) === 0) return i + 1;
  return 0;
}

/** Solves for the right-hand sides B if the factorization succeeds. The steps share one report of progress. */
export function factorAndSolve(
  { routine, options }: Step,
  B: AnyMatrix,
  factor: (step: Step) => number,
  solve: (step: Step) => number,
): number {
  const report = options?.onProgress;
  const stepWith = (overall: (fraction: number) => number): Step => ({
    routine,
    options: report ? { ...options, onProgress: (fraction) => report(overall(fraction)) } : options,
  });
  const share = B.rows / (B.rows + 3 * B.cols + 1);
  const info = factor(stepWith((fraction) => fraction * share));
  return info > 0 ? finished(options, info) : solve(stepWith((fraction) => 1 - (1 - fraction) * (1 - share)));
}
