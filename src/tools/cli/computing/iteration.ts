/** Solves A·X = B by an iterative method, a column at a time, and describes how it went. */

import { promote, scalarType } from "../../../matrix/scalar.js";
import type { Sparse } from "../../../matrix/sparse.js";
import { AshlarError, Matrix, type Options } from "../../../packages/ashlar/index.js";
import {
  type CaGmresOptions,
  type CaGmresReport,
  caGmres,
  cg,
  gmres,
  type Solution,
} from "../../../packages/sparse/index.js";
import { errorFact, type Fact, fact } from "../text/facts.js";
import { type IterationFlags, inTermsOfFlags, type MethodName } from "./iteration-flags.js";

export type Run = Solution<Matrix> & Partial<CaGmresReport>;

type Solver = (A: Sparse, b: Matrix, options: CaGmresOptions) => Run;

export const ITERATIVE: Record<MethodName, { readonly title: string; readonly solve: Solver }> = {
  cg: { title: "conjugate gradients", solve: cg as Solver },
  gmres: { title: "GMRES", solve: gmres as Solver },
  "ca-gmres": { title: "CA-GMRES", solve: caGmres as Solver },
};

export interface System {
  readonly A: Sparse;
  readonly B: Matrix;
  readonly guess?: Matrix;
}

export interface Outcome {
  readonly X: Matrix;
  /** One run for each column of B, up to the first that failed. The failed run holds its best iterate. */
  readonly runs: readonly Run[];
  readonly failure?: AshlarError;
}

type Settings = IterationFlags & { method: MethodName; precision?: "mixed" };

export function iterate({ A, B, guess }: System, settings: Settings, { onProgress, ...common }: Options): Outcome {
  const { rtol, maxIterations, preconditioner, precision, restart, step, powersStep, orthogonalization } = settings;
  const all = { rtol, maxIterations, preconditioner, precision, restart, step, powersStep, orthogonalization };
  const given = Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
  const type = promote(scalarType(A.dtype), B.type);
  const X = Matrix.zeros(B.rows, B.cols, { dtype: (guess?.type.isComplex ? type.complex : type).name });
  const runs: Run[] = [];
  for (let j = 0; j < B.cols; j++) {
    const progress = onProgress && ((fraction: number): void => onProgress((j + fraction) / B.cols));
    const options = { ...given, x0: guess?.column(j), ...common, onProgress: progress };
    try {
      const run = ITERATIVE[settings.method].solve(A, B.column(j), options);
      for (let i = 0; i < X.rows; i++) X.write(i, j, run.x.read(i, 0));
      runs.push({ ...run, x: X.column(j) });
    } catch (thrown) {
      const failure = inTermsOfFlags(thrown);
      if (!(failure instanceof AshlarError && "result" in failure && failure.result)) throw failure;
      const best = failure.result as Run;
      const place = B.cols > 1 ? `Column ${j} of B: ` : "";
      failure.message = `${place}${failure.message} ${describeBest(best)}`;
      return { X, runs: [...runs, best], failure };
    }
  }
  return { X, runs };
}

function describeBest({ iterations, residual }: Run): string {
  const count = `${iterations} iteration${iterations === 1 ? "" : "s"}`;
  return `The best iterate after ${count} has ‖b − Ax‖/‖b‖ = ${residual.toExponential(1)}.`;
}

export function methodFacts({ method, preconditioner = "none", precision }: Settings): Fact[] {
  return [
    fact("method", method, ITERATIVE[method].title),
    fact("preconditioner", preconditioner),
    ...(precision ? [fact("precision", precision)] : []),
  ];
}

/**
 * The report on all the runs. Counts are summed over the columns, the residual is the worst, and the steps are those of
 * the longest solve.
 */
export function runFacts(runs: readonly Run[]): Fact[] {
  const columns = runs.map(({ iterations, residual }) => ({ iterations, residual }));
  const sum = (key: "iterations" | "breakdowns"): number => runs.reduce((total, run) => total + (run[key] ?? 0), 0);
  const most = (key: "iterations" | "residual"): number => runs.reduce((top, run) => Math.max(top, run[key]), 0);
  const iterations = sum("iterations");
  const { step, powersStep }: Partial<Run> = runs.find((run) => run.iterations === most("iterations")) ?? {};
  const text = runs.length > 1 ? `${iterations} in all, at most ${most("iterations")} for one column` : `${iterations}`;
  return [
    { label: "iterations", text, json: { iterations, columns } },
    ...(step === undefined
      ? []
      : [{ ...fact("step", step), json: { step, powersStep } }, fact("breakdowns", sum("breakdowns"))]),
    errorFact("residual", most("residual"), "‖b − Ax‖₂ / ‖b‖₂"),
  ];
}
