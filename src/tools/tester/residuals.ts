/**
 * The ratios of ratios.ts at a cost of order n²: both sides of an identity are applied to a random vector, as in
 * Freivalds' check of a product. Norms are 2-norms.
 */

import { type Complex, scalarType, toComplex } from "../../matrix/scalar.js";
import { apply, applyAdjoint, type Entries, estimateNorm, frobeniusNorm } from "./products.js";
import { factorRatio, inverseRatio, orthogonalityRatio, ratioOf, solutionRatio } from "./ratios.js";
import { distance, length, minus, probe, unpermuted, type Vector, weighted } from "./vectors.js";

/**
 * Computes a test ratio, which must be below a threshold. It may call `remark` with a note for the table of results.
 */
export type Check = (remark: (text: string) => void) => number;

const epsilonOf = (A: Entries): number => scalarType(A.dtype).epsilon;

/** The n of a ratio: the most entries in a row or column of A. */
function orderOf(A: Entries): number {
  return Math.min(Math.max(A.rows, A.cols), A.bandwidth.lower + A.bandwidth.upper + 1);
}

/** ‖got − wanted‖ / (n·size·ε). */
export function scaled(A: Entries, got: Vector, wanted: Vector, size: number = length(wanted)): number {
  return factorRatio(distance(got, wanted), size, orderOf(A), epsilonOf(A));
}

/** |got − wanted| / (n·size·ε), for two numbers. */
export function isNear(A: Entries, got: number, wanted: number, size: number = wanted): number {
  return factorRatio(Math.abs(got - wanted), size, orderOf(A), epsilonOf(A));
}

/** How nearly some factors multiply to A. `product` multiplies a vector by all the factors. */
export function areFactors(A: Entries, product: (x: Vector) => Vector): number {
  const x = probe(A);
  return scaled(A, product(x), apply(A, x), estimateNorm(A) * length(x));
}

/** How nearly x solves A·x = b. */
export function solves(A: Entries, x: Vector, b: Vector): number {
  return solutionRatio(distance(apply(A, x), b), estimateNorm(A), length(x), orderOf(A), epsilonOf(A));
}

/** How nearly x solves the normal equations, which hold exactly where the residual is least. */
export function isLeastSquares(A: Entries, x: Vector, b: Vector): number {
  const size = estimateNorm(A);
  const gradient = applyAdjoint(A, minus(apply(A, x), b));
  return factorRatio(length(gradient), size * Math.max(size * length(x), length(b)), orderOf(A), epsilonOf(A));
}

export function isInverse(A: Entries, X: Entries): number {
  const x = probe(A);
  const errors = [apply(A, apply(X, x)), apply(X, apply(A, x))].map((y) => ratioOf(distance(y, x), length(x)));
  return inverseRatio(errors, estimateNorm(A), estimateNorm(X), A.rows, epsilonOf(A));
}

/** How nearly the columns of a tall Q, or the rows of a wide one, are orthonormal. */
export function isOrthonormal(Q: Entries): number {
  const x = probe({ cols: Math.min(Q.rows, Q.cols), dtype: Q.dtype });
  const y = Q.rows < Q.cols ? apply(Q, applyAdjoint(Q, x)) : applyAdjoint(Q, apply(Q, x));
  return orthogonalityRatio(ratioOf(distance(y, x), length(x)), Math.max(Q.rows, Q.cols), epsilonOf(Q));
}

export function isProduct(A: Entries, B: Entries, C: Entries): number {
  const x = probe(C);
  return scaled(A, apply(C, x), apply(A, apply(B, x)));
}

export function isLu(A: Entries, L: Entries, U: Entries, permutation: readonly number[]): number {
  return areFactors(A, (x) => unpermuted(permutation, apply(L, apply(U, x))));
}

export function isCholesky(A: Entries, L: Entries): number {
  return areFactors(A, (x) => apply(L, applyAdjoint(L, x)));
}

/** How nearly A·V = V·diag(values), with columns of unit length. */
export function areEigenpairs(A: Entries, values: ArrayLike<number | Complex>, V: Entries): number {
  const x = probe(V);
  const residual = scaled(A, apply(A, apply(V, x)), apply(V, weighted(values, x)), estimateNorm(A) * length(x));
  return Math.max(residual, isNear(A, frobeniusNorm(V), Math.sqrt(values.length)));
}

export function isEigenbasis(A: Entries, values: ArrayLike<number>, V: Entries): number {
  return Math.max(areEigenpairs(A, values, V), isOrthonormal(V));
}

export function isSvd(A: Entries, U: Entries, s: ArrayLike<number>, Vh: Entries): number {
  const product = areFactors(A, (x) => apply(U, weighted(s, apply(Vh, x))));
  return Math.max(product, isOrthonormal(U), isOrthonormal(Vh));
}

export function isPolar(A: Entries, U: Entries, H: Entries): number {
  const product = areFactors(A, (x) => apply(U, apply(H, x)));
  const symmetry = areFactors(H, (x) => applyAdjoint(H, x));
  return Math.max(product, symmetry, isOrthonormal(U));
}

/** How nearly the squares of A's singular values, or of a Hermitian A's eigenvalues, add up to those of its entries. */
export function keepsNorm(A: Entries, values: Float64Array): number {
  return isNear(A, length(values), frobeniusNorm(A));
}

/** How nearly the eigenvalues of a Hermitian A add up to its trace. */
export function keepsTrace(A: Entries, values: Float64Array): number {
  const excess = values.reduce((sum, value, i) => sum + value - toComplex(A.get(i, i)).re, 0);
  return isNear(A, excess, 0, estimateNorm(A));
}

/** A ratio of 0 if the values are sorted, and of Infinity if they are not. */
export function isSorted(values: Float64Array, direction: "ascending" | "descending"): number {
  const sign = direction === "ascending" ? 1 : -1;
  return values.every((value, i) => i === 0 || sign * value >= sign * values[i - 1]) ? 0 : Infinity;
}
