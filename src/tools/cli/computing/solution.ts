/** One timed and checked solve of A·X = B. */

import { promote, type ScalarType } from "../../../matrix/scalar.js";
import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import { ArgumentError, type Refinement, type SolveOptions, solve } from "../../../packages/ashlar/index.js";

import { solutionErrors } from "../analysis/accuracy.js";
import type { Method } from "../analysis/methods.js";
import type { Placement } from "../placement/placement.js";
import { type Fact, fact } from "../text/facts.js";
import { measure } from "./measure.js";

export type Precision = NonNullable<SolveOptions["precision"]>;

export interface Solution {
  /** The solution, which is in memory if B is. */
  readonly X: AnyMatrix;
  /** The method, the engine, the speed and the errors. */
  readonly facts: Fact[];
}

export const ROW_SUMS_OVERFLOW = "The default right-hand side, A·1, overflows. Give B as a file.";

/** Refuses mixed precision unless the system's scalar type is in double precision. */
export function requireDoubleFor(precision: Precision, type: ScalarType): void {
  if (precision === "full" || type !== type.single) return;
  throw new ArgumentError(
    `--precision ${precision} refines to double precision, but A and B are ${type.name}. ` +
      `Use --dtype ${type.isComplex ? "complex128" : "float64"}.`,
  );
}

export function solveBy(
  placement: Placement,
  method: Method,
  A: AnyMatrix,
  B: AnyMatrix,
  precision: Precision = "full",
): Solution {
  const { name, title, assume, pivots } = method;
  const methodFacts = [fact("method", name, title)];
  const onRefined = ({ iterations, fellBack }: Refinement): void => {
    methodFacts.push(
      fact("precision", precision),
      fact("iterations", iterations),
      fact("fell back", fellBack, fellBack ? "yes, to a factorization in double precision" : "no"),
    );
  };
  const own = { assume, ...pivots, ...(precision === "full" ? {} : { precision, onRefined }) };
  const work = { type: promote(A.type, B.type), products: method.products(A.rows, B.cols) };
  const { result: X, facts } = measure(
    placement,
    title,
    work,
    (options): AnyMatrix => solve(method.view?.(A) ?? A, B, { ...options, ...own }),
  );
  return { X, facts: [...methodFacts, ...facts, ...solutionErrors(A, X, B)] };
}
