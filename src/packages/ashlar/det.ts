/** Determinants. */

import { determinantByLu } from "../../algorithms/lu/driver.js";
import { type Determinant, determinantOfLu } from "../../algorithms/solving/determinant.js";
import { tinyLu } from "../../algorithms/tiny.js";
import type { Scalar } from "../../matrix/scalar.js";
import { luJob } from "../../planning/jobs.js";
import type { Options } from "../../planning/options.js";
import { allowsShortcut } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { finished, run } from "../../planning/run.js";
import type { Operand } from "../../tasks/operand.js";
import { type Input, operand, requireSquare, scalarLike, type TypeOf } from "./arguments/operands.js";
import { checkOptions } from "./arguments/options.js";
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

function determinantOf(routine: string, A: Operand, options: Options | undefined): Determinant {
  checkOptions(routine, options);
  requireSquare(routine, A);
  const tiny = allowsShortcut(options) ? tinyLu(A) : undefined;
  if (tiny) return finished(options, determinantOfLu(tiny.factors.storedDiagonal, tiny.pivots));
  return run(planCall(routine, [A], luJob(A), options), determinantByLu, A);
}
