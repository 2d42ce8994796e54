/** The checks that commands run on their own results. Norms are ∞-norms unless named, in the result's precision. */

import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import { Matrix, matmul, norm, scale, subtract } from "../../../packages/ashlar/index.js";

import { errorFact, type Fact } from "../text/facts.js";
import { gatherIfSmall } from "./small.js";

/** How nearly X solves A·X = B: the normwise backward error, and LAPACK's test ratio, which passes below 30. */
export function solutionErrors(A: AnyMatrix, X: AnyMatrix, B: AnyMatrix): Fact[] {
  const residual = norm(subtract(B, times(A, X)), "inf");
  const a = norm(A, "inf");
  const scaled = quotient(quotient(quotient(residual, a), norm(X, "inf")), A.rows * X.type.epsilon);
  return [backwardError(residual, a, X, B), errorFact("scaled residual", scaled, "‖B − AX‖ / (n‖A‖‖X‖ε)")];
}

/** The normwise backward error of X, from the norm of its residual and the norm `a` of A. */
export function backwardError(residual: number, a: number, X: AnyMatrix, B: AnyMatrix): Fact {
  // Dividing by one norm at a time keeps their product from overflowing.
  const error = quotient(quotient(residual, a), norm(X, "inf") + quotient(norm(B, "inf"), a));
  return errorFact("backward error", error, "‖B − AX‖ / (‖A‖‖X‖ + ‖B‖)");
}

/** How nearly X solves the normal equations, which hold at the least residual whatever the shape and rank of A. */
export function leastSquaresError(A: AnyMatrix, X: AnyMatrix, B: AnyMatrix): Fact {
  const [a, x, b] = [A, X, B].map((M) => norm(M, "fro"));
  // The residual's norm is at most B's. Dividing it by that norm keeps its product with Aᴴ from overflowing.
  const unit = Math.max(b, X.type.tiny);
  const gradient = norm(times(A.H, scale(subtract(B, times(A, X)), 1 / unit)), "fro");
  const error = quotient(quotient(gradient, a), (a / unit) * x + b / unit);
  return errorFact("backward error", error, "‖Aᴴ(B − AX)‖ / (‖A‖(‖A‖‖X‖ + ‖B‖))");
}

/**
 * How nearly X inverts A, judged by one random vector at a cost of order n², and the condition number. A stable method
 * promises a small residual on one side only (Du Croz and Higham, 1992), so the better side counts.
 */
export function inverseErrors(A: AnyMatrix, X: AnyMatrix): Fact[] {
  const v = probeFor(X);
  const residual = (P: AnyMatrix, Q: AnyMatrix): number => norm(subtract(v, times(P, times(Q, v))), "inf");
  const condition = norm(A, "inf") * norm(X, "inf");
  const error = quotient(Math.min(residual(A, X), residual(X, A)), condition * norm(v, "inf"));
  return [
    errorFact("backward error", error, "min(‖v − AXv‖, ‖v − XAv‖) / (‖A‖‖X‖‖v‖) for a random v"),
    errorFact("condition number", condition, "‖A‖‖X‖"),
  ];
}

/** How nearly C equals A·B, judged by one random vector at a cost of order n² (Freivalds, 1977). */
export function productError(A: AnyMatrix, B: AnyMatrix, C: AnyMatrix): Fact {
  const x = probeFor(C);
  const residual = norm(subtract(times(C, x), times(A, times(B, x))), "inf");
  const error = [A, B, x].reduce((rest, M) => quotient(rest, norm(M, "inf")), residual);
  return errorFact("backward error", error, "‖Cx − A(Bx)‖ / (‖A‖‖B‖‖x‖) for a random x");
}

/** The random vector that checks multiply A by. It is the same in every run, and on every rank. */
export function probeFor(A: AnyMatrix): Matrix {
  return Matrix.random(A.cols, 1, { seed: 1, dtype: A.dtype });
}

export function times(A: AnyMatrix, X: AnyMatrix): AnyMatrix {
  return gatherIfSmall(matmul(A, X));
}

/** error / size, except that a zero error gives 0 even if the size is zero too. */
export function quotient(error: number, size: number): number {
  return error === 0 ? 0 : error / size;
}
