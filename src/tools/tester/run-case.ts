/** Runs one case: makes its operands, times the call, and judges the result. */

import { messageOf } from "../../matrix/errors.js";
import { promote, scalarType } from "../../matrix/scalar.js";
import { AshlarError, cond, Matrix } from "../../packages/ashlar/index.js";
import type { SparseMatrix } from "../../packages/sparse/index.js";
import { optionsOf } from "./catalogue.js";
import { asDense, asSparse, centred, DEFAULT_COND, KINDS } from "./matrices.js";
import { passes, THRESHOLD } from "./ratios.js";
import type { Case, Inputs, Placement } from "./routine.js";
import { skipReasonOf } from "./skip-reasons.js";

export interface RunSettings {
  readonly seed: number;
  readonly repeat: number;
  placement(given: Case): Placement;
  /** Gives every process the values of all. It waits for all of them, so it also serves as a barrier. */
  allGather(value: number): number[];
}

export interface Outcome {
  readonly status: "pass" | "fail" | "skipped";
  /** The largest test ratio of the repetitions. */
  readonly ratio?: number;
  readonly threshold?: number;
  /** The shortest time of the repetitions. */
  readonly seconds?: number;
  readonly gflops?: number;
  /** The share of the flops that ran on the GPU. */
  readonly gpuShare?: number;
  readonly note?: string;
}

export const IN_MEMORY: Placement = { place: (A) => A, placeSparse: (A) => A };

export function runCase(given: Case, settings: RunSettings): Outcome {
  const skipReason = skipReasonOf(given);
  if (skipReason) return { status: "skipped", note: skipReason };
  const source = sourceOf(given, settings.seed);
  try {
    return measure(given, source, settings);
  } catch (error) {
    if (isRefusal(given, error) && isNumericallySingular(source())) {
      return { status: "skipped", note: `refused, as the matrix is numerically singular in ${given.dtype}` };
    }
    return { status: "fail", note: messageOf(error) };
  }
}

type Source = (rows?: number, cols?: number) => Matrix | SparseMatrix;

/** Makes the case's matrix once, in the shape that is first asked for. */
function sourceOf({ routine: { form }, dim, dtype, matrix, cond = DEFAULT_COND }: Case, seed: number): Source {
  let made: Matrix | SparseMatrix | undefined;
  return (rows = dim.m, cols = dim.n) => {
    made ??= KINDS[matrix].make({ form, rows, cols, side: dim.k ?? 0, dtype, cond, seed });
    return made;
  };
}

function inputsOf({ dim, dtype }: Case, source: Source, seed: number): Omit<Inputs, keyof Placement> {
  let drawn = 0;
  return {
    dim,
    matrix: (rows, cols) => asDense(source(rows, cols)),
    sparse: () => asSparse(source()),
    random: (rows, cols) => centred(rows, cols, dtype, seed + ++drawn),
  };
}

function measure(given: Case, source: Source, { seed, repeat, placement, allGather }: RunSettings): Outcome {
  const { routine, dim, tileSize, lookahead, target } = given;
  const options = { ...optionsOf(routine, given.method), tileSize, lookahead, target };
  let [ratio, seconds] = [0, Infinity];
  let note: string | undefined;
  const remark = (text: string): void => {
    note = text;
  };
  for (let round = 0; round < repeat; round++) {
    const call = routine.prepare({ ...inputsOf(given, source, seed), ...placement(given) }, options);
    // This is a barrier, so that the ranks start their clocks together.
    allGather(0);
    const start = performance.now();
    const check = call();
    seconds = Math.min(seconds, Math.max(...allGather((performance.now() - start) / 1000)));
    ratio = Math.max(ratio, check(remark));
  }
  const { threshold = THRESHOLD } = routine;
  // The ranks exchange verdicts and not ratios, because values travel as JSON, which has neither NaN nor Infinity.
  const hasPassed = allGather(Number(passes(ratio, threshold))).every(Boolean);
  const flops = routine.flops?.(dim.m, dim.n, dim.k ?? dim.n);
  const gflops = flops && (flops * scalarType(given.dtype).parts ** 2) / seconds / 1e9;
  return { status: hasPassed ? "pass" : "fail", ratio, threshold, seconds, gflops, note };
}

/** Whether a singular matrix would justify the error. */
function isRefusal({ routine }: Case, error: unknown): boolean {
  if (!(error instanceof AshlarError)) return false;
  const { code } = error;
  return (
    code === "singular" || code === "not-positive-definite" || (code === "no-convergence" && routine.form === "sparse")
  );
}

/** Whether A is rank-deficient by the library's own tolerance, judged in double precision. */
function isNumericallySingular(A: Matrix | SparseMatrix): boolean {
  // The only sparse kind of matrix, the Laplacian, is never singular.
  if (!(A instanceof Matrix)) return false;
  const double = A.astype(promote(A.type, scalarType("float64")).name);
  return !(cond(double, 2) * Math.max(A.rows, A.cols) * A.type.epsilon < 1);
}
