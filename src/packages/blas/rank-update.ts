/** Rank-k and rank-2k updates of one triangle. For the forms with Aᴴ·A, pass `A.H`. */

import { rescale } from "../../algorithms/blas/elementwise.js";
import { multiply } from "../../algorithms/blas/multiply.js";
import { ArgumentError } from "../../matrix/errors.js";
import { conjugate, equals, ONE } from "../../matrix/scalar.js";
import { productJob } from "../../planning/jobs.js";
import type { Options } from "../../planning/options.js";
import { type Input, operand } from "../ashlar/arguments/operands.js";
import { checkOptions } from "../ashlar/arguments/options.js";
import type { AnyMatrix } from "../ashlar/arguments/stored.js";
import { isMirroredAs } from "./multiply.js";
import {
  type Coefficient,
  coefficientOf,
  type Output,
  outputOf,
  realCoefficientOf,
  requireProductShapes,
  requireWhole,
  update,
} from "./update.js";

/** C = α·A·Aᴴ + β·C in the triangle of the Hermitian view C, for real α and β. */
export function herk<C extends Output>(alpha: number, A: Input, beta: number, C: C, options?: Options): C {
  rankUpdate("herk", "hermitian", alpha, [operand(A)], beta, C, options);
  return C;
}

/** C = α·A·Aᵀ + β·C in the triangle of the symmetric view C. */
export function syrk<C extends Output>(alpha: Coefficient, A: Input, beta: Coefficient, C: C, options?: Options): C {
  rankUpdate("syrk", "symmetric", alpha, [operand(A)], beta, C, options);
  return C;
}

/** C = α·A·Bᴴ + ᾱ·B·Aᴴ + β·C in the triangle of the Hermitian view C, for a real β. */
export function her2k<C extends Output>(
  alpha: Coefficient,
  A: Input,
  B: Input,
  beta: number,
  C: C,
  options?: Options,
): C {
  rankUpdate("her2k", "hermitian", alpha, [operand(A), operand(B)], beta, C, options);
  return C;
}

/** C = α·A·Bᵀ + α·B·Aᵀ + β·C in the triangle of the symmetric view C. */
export function syr2k<C extends Output>(
  alpha: Coefficient,
  A: Input,
  B: Input,
  beta: Coefficient,
  C: C,
  options?: Options,
): C {
  rankUpdate("syr2k", "symmetric", alpha, [operand(A), operand(B)], beta, C, options);
  return C;
}

function rankUpdate(
  routine: string,
  kind: "hermitian" | "symmetric",
  alpha: unknown,
  factors: readonly AnyMatrix[],
  beta: unknown,
  output: unknown,
  options: Options | undefined,
): void {
  checkOptions(routine, options);
  const C = outputOf(routine, "C", output);
  if (!isMirroredAs(kind, C)) {
    throw new ArgumentError(`${routine} updates one triangle. Say which with C.${kind}("lower") or "upper".`);
  }
  const [A, B = A] = factors;
  const a = (factors.length === 1 ? realCoefficientOf : coefficientOf)("alpha", alpha, C);
  const b = realCoefficientOf("beta", beta, C);
  requireProductShapes(routine, A, B.T, C);
  requireWhole(routine, "C", C);
  const whole = productJob(A, B.T, C.type);
  const job = { ...whole, products: (whole.products * factors.length) / 2 };
  const mirror = kind === "hermitian" ? "H" : "T";
  update(routine, C, factors, job, options, (flow, Z, [X, Y]) => {
    if (equals(a, 0)) rescale(flow, b, Z);
    else {
      multiply(flow, a, X, (Y ?? X)[mirror], b, Z);
      if (Y) multiply(flow, kind === "hermitian" ? conjugate(a) : a, Y, X[mirror], ONE, Z);
    }
  });
}
