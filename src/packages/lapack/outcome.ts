/** Helpers for the drivers that call a routine of `ashlar`, and turn its errors into an `info`. */

import { AshlarError, type ErrorCode } from "../../matrix/errors.js";
import { Matrix } from "../../matrix/matrix.js";
import { assign } from "../../matrix/strided.js";
import { finished } from "../../planning/run.js";
import { fill } from "../blas/entrywise.js";
import type { Step } from "./steps.js";

/**
 * Runs `compute` and returns 0. If it throws an error listed in `infos`, this fills the outputs with NaN and returns
 * that `info`.
 */
export function infoOf(
  { options }: Step,
  infos: Partial<Record<ErrorCode, number>>,
  outputs: readonly Matrix[],
  compute: () => void,
): number {
  try {
    compute();
    return 0;
  } catch (error) {
    const info = error instanceof AshlarError ? infos[error.code] : undefined;
    if (info === undefined) throw error;
    for (const X of outputs) fill(NaN, X);
    return finished(options, info);
  }
}

export function storeValues(target: Matrix, values: Float64Array): void {
  assign(target, Matrix.fromArray(values, values.length, 1));
}
