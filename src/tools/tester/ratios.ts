/**
 * LAPACK's test ratios and their thresholds, for `ashlar test`, the test suite and the benchmarks. Each ratio takes the
 * norm of a residual, and the norms that it is measured against. The browser tests copy this file, so it has no
 * imports.
 */

export const THRESHOLD = 30;
/** The threshold for eigenproblems, the SVD and the polar decomposition. */
export const SPECTRAL_THRESHOLD = 60;
/** The threshold for an iterative solver's residual over its tolerance, which only rounding can lift above 1. */
export const ITERATIVE_THRESHOLD = 2;

/** Whether a ratio is below its threshold. NaN never is. */
export function passes(ratio: number, threshold: number = THRESHOLD): boolean {
  return ratio < threshold;
}

/**
 * Divides the error by one scale at a time, since their product may overflow. A zero error gives 0 even if a scale is
 * zero.
 */
export function ratioOf(error: number, ...scales: readonly number[]): number {
  return error === 0 ? 0 : scales.reduce((quotient, scale) => quotient / scale, error);
}

/** ‖A − L·U‖ / (n‖A‖ε), and likewise for any other factors. */
export function factorRatio(error: number, normA: number, n: number, epsilon: number): number {
  return ratioOf(error, normA, Math.max(n, 1), epsilon);
}

/** ‖B − A·X‖ / (n‖A‖‖X‖ε). */
export function solutionRatio(error: number, normA: number, normX: number, n: number, epsilon: number): number {
  return ratioOf(error, normA, normX, n, epsilon);
}

/** ‖I − X·A‖ / (n‖A‖‖X‖ε), or the same of I − A·X: an inverse is accurate from one side only. */
export function inverseRatio(errors: number[], normA: number, normX: number, n: number, epsilon: number): number {
  return ratioOf(Math.min(...errors), normA * normX, n, epsilon);
}

/** ‖I − Qᴴ·Q‖ / (mε). */
export function orthogonalityRatio(error: number, m: number, epsilon: number): number {
  return ratioOf(error, m, epsilon);
}
