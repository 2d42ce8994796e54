/** Nominal counts of real flops, to leading order. They are the same for every method, and ignore deflation. */

/** Extends a count for tall matrices to wide ones, which cost the same as their transposes. */
function oblong(count: (long: number, short: number) => number): (m: number, n?: number) => number {
  return (m, n = m) => count(Math.max(m, n), Math.min(m, n));
}

const householder = oblong((m, n) => 2 * m * n * n - (2 * n ** 3) / 3);

export const FLOPS = {
  matmul: (m: number, n: number = m, k: number = n): number => 2 * m * n * k,
  lu: oblong((m, n) => m * n * n - n ** 3 / 3),
  cholesky: (n: number): number => n ** 3 / 3,
  inv: (n: number): number => 2 * n ** 3,
  band: (n: number, side: number): number => 2 * n * side * (2 * side + 3),
  /** This count includes forming Q. */
  qr: oblong((m, n) => 2 * householder(m, n)),
  lstsq: householder,
  eigvalsh: (n: number): number => (4 * n ** 3) / 3,
  eigh: (n: number): number => (14 * n ** 3) / 3,
  svdvals: oblong((m, n) => 2 * householder(m, n)),
  svd: oblong((m, n) => 8 * m * n * n + (4 * n ** 3) / 3),
  polar: oblong((m, n) => 6 * m * n * n + 22 * n ** 3),
  eig: (n: number): number => 26 * n ** 3,
};
