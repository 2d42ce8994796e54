/**
 * Incomplete factorizations with no fill: IC(0) (Meijerink and van der Vorst, with Manteuffel's shift) and ILU(0).
 * Each gives its two triangles as sweeps, y(i) = factors(i)·b(i) + Σ T(i, j)·y(j).
 */

import { NonFiniteError, NotPositiveDefiniteError, SingularMatrixError } from "../../../matrix/errors.js";
import { formatScalar } from "../../../matrix/format.js";
import { modulus, type Storage, toComplex } from "../../../matrix/scalar.js";
import { allocateIndices, type Csr, entryOf, filtered, positionOf, transposed } from "../storage/csr.js";

export interface Sweep {
  readonly triangle: Csr;
  readonly factors: Storage;
}

/** The first shift, as a share of the diagonal. It doubles until the factorization goes through. */
const LEAST_SHIFT = 1e-3;

/**
 * IC(0): L·Lᴴ agrees with A on the pattern of its lower triangle, apart from any shift of the diagonal.
 * @param A Square, in double precision, and with a positive diagonal.
 */
export function incompleteCholesky(A: Csr): [lower: Sweep, upper: Sweep] {
  const strict = filtered(A, A.cols, (i, j) => j < i);
  const diagonal = Float64Array.from({ length: A.rows }, (_, i) => toComplex(entryOf(A, i, i)).re);
  // A matrix that could be positive definite is diagonally dominant once the shift is its order.
  for (let shift = 0; shift <= 2 * A.rows; shift = Math.max(2 * shift, LEAST_SHIFT)) {
    const L = { ...strict, values: strict.values.slice() };
    const factors = new Float64Array(A.rows * A.type.parts);
    if (!factorShifted(L, diagonal, shift, factors)) continue;
    const U = transposed(L, true);
    return [sweepOf(L, factors), sweepOf(U, factors)];
  }
  throw new NotPositiveDefiniteError(
    "A is not positive definite: its incomplete Cholesky factorization fails with any shift. Use gmres with ilu.",
  );
}

/** Overwrites a strict lower triangle with that of L, and writes the reciprocals of L's diagonal. */
function factorShifted(L: Csr, diagonal: Float64Array, shift: number, reciprocals: Storage): boolean {
  const { rowStarts, columns, values } = L;
  const { parts } = L.type;
  const places = allocateIndices(L.rows).fill(-1);
  for (let i = 0; i < L.rows; i++) {
    let pivot = diagonal[i] * (1 + shift);
    for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) {
      const k = columns[p];
      for (let q = rowStarts[k]; q < rowStarts[k + 1]; q++) {
        if (places[columns[q]] >= rowStarts[i]) subtractProduct(L, p, places[columns[q]], q, -1);
      }
      multiplyBy(L, p, reciprocals, k);
      for (let at = p * parts; at < (p + 1) * parts; at++) pivot -= values[at] ** 2;
      places[k] = p;
    }
    if (!(pivot > L.type.epsilon * diagonal[i])) return false;
    reciprocals[i * parts] = 1 / Math.sqrt(pivot);
  }
  return true;
}

/**
 * ILU(0): L·U agrees with A on its pattern.
 * @param A Square, and in double precision.
 * @param top The number of its first row in the caller's matrix.
 */
export function incompleteLu(A: Csr, top: number): [lower: Sweep, upper: Sweep] {
  const F = { ...A, values: A.values.slice() };
  const { rows: n, rowStarts, columns, type } = F;
  const [ones, reciprocals] = [0, 1].map(() => new Float64Array(n * type.parts));
  const places = allocateIndices(n).fill(-1);
  for (let i = 0; i < n; i++) {
    for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) places[columns[p]] = p;
    for (let p = rowStarts[i]; p < rowStarts[i + 1] && columns[p] < i; p++) {
      const k = columns[p];
      multiplyBy(F, p, reciprocals, k);
      for (let q = rowStarts[k + 1] - 1; columns[q] > k; q--) {
        if (places[columns[q]] >= rowStarts[i]) subtractProduct(F, places[columns[q]], p, q, 1);
      }
    }
    ones[i * type.parts] = 1;
    if (invertDiagonal(F, i, reciprocals)) continue;
    const cause = positionOf(F, i, i) < 0 ? "has no diagonal entry" : `has the pivot ${formatScalar(entryOf(F, i, i))}`;
    throw new SingularMatrixError(
      `ILU(0) breaks down: row ${top + i} ${cause}. Order the rows so that the diagonal is large, or use another preconditioner.`,
    );
  }
  if (!F.values.every(Number.isFinite)) throw new NonFiniteError("ILU(0) overflows. Use another preconditioner.");
  return [
    sweepOf(
      filtered(F, n, (i, j) => j < i),
      ones,
    ),
    sweepOf(
      filtered(F, n, (i, j) => j > i),
      reciprocals,
    ),
  ];
}

/** Writes 1 / A(i, i), and says whether there is such a number. */
export function invertDiagonal(A: Csr, i: number, reciprocals: Storage, scale: number = 1): boolean {
  const entry = entryOf(A, i, i);
  const size = modulus(entry);
  const inverse = 1 / (scale * size);
  if (typeof entry === "number") reciprocals[i] = Math.sign(entry) * inverse;
  else reciprocals.set([(entry.re / size) * inverse, (-entry.im / size) * inverse], 2 * i);
  return inverse > 0 && inverse < Infinity;
}

/** Scales and negates the rows of a strict triangle in place. */
function sweepOf(triangle: Csr, factors: Storage): Sweep {
  const { rowStarts, values } = triangle;
  for (let i = 0; i < triangle.rows; i++)
    for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) multiplyBy(triangle, p, factors, i);
  for (let p = 0; p < values.length; p++) values[p] = -values[p];
  return { triangle, factors };
}

/** Entry p is multiplied by entry k of `factors`. */
function multiplyBy({ type, values }: Csr, p: number, factors: Storage, k: number): void {
  if (type.isComplex) {
    const [re, im] = [values[2 * p], values[2 * p + 1]];
    values[2 * p] = re * factors[2 * k] - im * factors[2 * k + 1];
    values[2 * p + 1] = re * factors[2 * k + 1] + im * factors[2 * k];
  } else values[p] *= factors[k];
}

/** Subtracts the product of the entries p and q from entry `at`. Entry q is conjugated if `sign` is −1. */
function subtractProduct({ type, values }: Csr, at: number, p: number, q: number, sign: 1 | -1): void {
  if (type.isComplex) {
    const im = sign * values[2 * q + 1];
    values[2 * at] -= values[2 * p] * values[2 * q] - values[2 * p + 1] * im;
    values[2 * at + 1] -= values[2 * p] * im + values[2 * p + 1] * values[2 * q];
  } else values[at] -= values[p] * values[q];
}
