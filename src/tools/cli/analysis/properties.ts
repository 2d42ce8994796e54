/** What the entries of a plain matrix show about it. Every test is exact, and stops at the first counterexample. */

import { isFiniteScalar, toComplex } from "../../../matrix/scalar.js";
import { type Matrix, norm, type Uplo } from "../../../packages/ashlar/index.js";

/** A matrix is compared with its transpose this many columns at a time, so that cache lines are used whole. */
const STRIP = 32;

export type Bandwidth = Matrix["bandwidth"];

export type Norms = Readonly<Record<"1" | "inf" | "fro" | "max", number>>;

/** The properties that `ashlar info` reports, for a dense or a sparse matrix. */
export interface MatrixProperties {
  readonly nonzero: number;
  readonly nonFinite: number;
  readonly norms: Norms;
  isTriangular(uplo: Uplo): boolean;
  /**
   * Whether the matrix equals its transpose with the real and imaginary parts multiplied by these signs. (1, −1) tests
   * for a Hermitian matrix.
   */
  mirrors(realSign: number, imaginarySign: number): boolean;
}

export function denseProperties(A: Matrix): MatrixProperties {
  return {
    ...countEntries(A),
    norms: { "1": norm(A, 1), inf: norm(A, "inf"), fro: norm(A, "fro"), max: norm(A, "max") },
    isTriangular: (uplo) => isTriangular(A, uplo),
    mirrors: (realSign, imaginarySign) => mirrors(A, realSign, imaginarySign),
  };
}

export function isTriangular(A: Matrix, uplo: Uplo): boolean {
  return everyPair(A, (below, above) => below === above || isZeroAt(A, uplo === "lower" ? above : below));
}

/** The band that holds every entry that is not zero, if it has no more than `most` diagonals. */
export function narrowBandOf(A: Matrix, most: number): Bandwidth | undefined {
  const band = { lower: 0, upper: 0 };
  const isNarrow = everyPair(A, (below, above, distance) => {
    if (distance > band.lower && !isZeroAt(A, below)) band.lower = distance;
    if (distance > band.upper && !isZeroAt(A, above)) band.upper = distance;
    return band.lower + band.upper + 1 <= most;
  });
  return isNarrow ? band : undefined;
}

export const isHermitian = (A: Matrix): boolean => mirrors(A, 1, -1);

export function hasPositiveDiagonal(A: Matrix): boolean {
  for (let i = 0; i < A.rows; i++) if (!(toComplex(A.read(i, i)).re > 0)) return false;
  return true;
}

function countEntries(A: Matrix): { nonzero: number; nonFinite: number } {
  const M = A.colStride <= A.rowStride ? A : A.T;
  const counts = { nonzero: 0, nonFinite: 0 };
  for (let i = 0; i < M.rows; i++) {
    for (let j = 0; j < M.cols; j++) {
      const z = M.read(i, j);
      if (typeof z === "number" ? z !== 0 : z.re !== 0 || z.im !== 0) counts.nonzero++;
      if (!isFiniteScalar(z)) counts.nonFinite++;
    }
  }
  return counts;
}

function isZeroAt({ data, type }: Matrix, at: number): boolean {
  return data[at] === 0 && data[at + type.parts - 1] === 0;
}

function mirrors(A: Matrix, realSign: number, imaginarySign: number): boolean {
  const { data, type } = A;
  return everyPair(
    A,
    (below, above) =>
      data[below] === realSign * data[above] &&
      (!type.isComplex || data[below + 1] === imaginarySign * data[above + 1]),
  );
}

/**
 * Whether A is square and `holds` is true for all i ≥ j. It gets the offsets of the entries (i, j) and (j, i), and i −
 * j.
 */
function everyPair(A: Matrix, holds: (below: number, above: number, distance: number) => boolean): boolean {
  const { rows, cols, offset, rowStride, colStride } = A;
  if (rows !== cols) return false;
  for (let first = 0; first < cols; first += STRIP) {
    for (let i = first; i < rows; i++) {
      for (let j = first; j <= i && j < first + STRIP; j++) {
        if (!holds(offset + i * rowStride + j * colStride, offset + j * rowStride + i * colStride, i - j)) return false;
      }
    }
  }
  return true;
}
