/** Determinants. */

import { fetchDiagonal } from "../../algorithms/blas/elementwise.js";
import { factorLu, luBand } from "../../algorithms/lu/factor.js";
import { partialPivoting } from "../../algorithms/lu/panels.js";
import { type Determinant, determinantOfLu } from "../../algorithms/solving/determinant.js";
import { requireFinitePivots } from "../../algorithms/solving/inspect.js";
import { equilibrateFinite } from "../../algorithms/systems/linear-system.js";
import { tinyLu } from "../../algorithms/tiny.js";
import { float64, type Scalar } from "../../matrix/scalar.js";
import { luJob } from "../../planning/jobs.js";
import { type Operand, run } from "../../planning/run.js";
import { type Input, operand, requireSquare, scalarLike, type TypeOf } from "./arguments/operands.js";
import { allowsShortcut, checkOptions, finished, type Options } from "./arguments/options.js";
import { type LogDeterminant, logDeterminant } from "./factorization.js";

/** The determinant of a square matrix. It overflows only if its value does; `slogdet` never does. */
export function det<A extends Input>(A: A, options?: Options): Scalar<TypeOf<A>> {
  const X = operand(A);
  return scalarLike(determinantOf("det", X, options).value, X);
}

/** The determinant of a square matrix as a sign and a logarithm. */
export function slogdet<A extends Input>(A: A, options?: Options): LogDeterminant<TypeOf<A>> {
  const X = operand(A);
  return logDeterminant(determinantOf("slogdet", X, options), X);
}

/** Equilibrates first, so that the elimination neither overflows nor underflows. */
function determinantOf(routine: string, A: Operand, options: Options | undefined): Determinant {
  checkOptions(routine, options);
  requireSquare(routine, A);
  const tiny = allowsShortcut(options) ? tinyLu(A) : undefined;
  if (tiny) return finished(options, determinantOfLu(tiny.factors.storedDiagonal, tiny.pivots));
  return run(routine, [A], luJob(A), options, (flow) => {
    const input = flow.input(A);
    const W = flow.temporary(A.type, A.rows, A.cols, "row", luBand(flow, input));
    const pivots = flow.result(float64, A.rows, 1);
    const { rows, cols } = equilibrateFinite(flow, input, W);
    factorLu(flow, W, pivots, partialPivoting);
    const diagonal = fetchDiagonal(flow, W);
    requireFinitePivots(diagonal);
    const determinant = determinantOfLu(diagonal, flow.fetch(pivots));
    for (const factors of [rows, cols]) for (const factor of factors) determinant.multiply(1 / factor);
    return determinant;
  });
}
