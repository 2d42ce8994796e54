/**
 * Checks of a matrix's entries. A fast reduction finds whether any is wrong, and only then is that entry searched for.
 */

import { covers, union } from "../../matrix/band.js";
import {
  NonFiniteError,
  NotHermitianError,
  NotPositiveDefiniteError,
  SingularMatrixError,
} from "../../matrix/errors.js";
import { formatScalar } from "../../matrix/format.js";
import type { Matrix } from "../../matrix/matrix.js";
import type { Entry } from "../../matrix/rows.js";
import { conjugate, isFiniteScalar, modulus, type Storage, toComplex, ZERO } from "../../matrix/scalar.js";
import { general, Structure } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy, fetchTile, fill } from "../blas/elementwise.js";
import { largest, reduceRows, vectorInput } from "../blas/norms.js";

/** Asymmetry up to this many times √n·ε, relative to the diagonal, is taken for rounding. */
export const ASYMMETRY_ALLOWANCE = 128;

/** @param reduced Some reduction of A's rows or columns. If it is finite, so is A. */
export function requireFinite(flow: TaskFlow, A: Tiles, name: string, reduced: Storage): void {
  if (Number.isFinite(largest(reduced))) return;
  const maxima = reduceRows(flow, "max", A);
  for (const I of tileRowsWhere(flow, A, (i) => !Number.isFinite(maxima[i]))) {
    for (let J = A.leftOf(I); J < A.rightOf(I); J++) {
      if (!A.isStored(I, J)) continue;
      const tile = fetchTile(flow, A, I, J);
      forEachEntry(flow, tile, I, J, (i, j, row, column) => {
        if (isFiniteScalar(tile.read(i, j)) || !A.structure.stores(column - row)) return;
        throw new NonFiniteError(
          `${name} has ${formatScalar(tile.read(i, j))} at row ${row}, column ${column}. Replace or remove it first.`,
        );
      });
    }
  }
}

export type Mirror = "hermitian" | "symmetric";

/**
 * Checks that A is finite, and Hermitian or symmetric. Returns a view of it with that structure, and the factors from
 * `scalingOf`, relative to which its asymmetry is measured.
 */
export function requireMirrored(
  flow: TaskFlow,
  matrix: Tiles,
  kind: Mirror,
  scalingOf: (flow: TaskFlow, A: Tiles) => Storage,
  name: string = "A",
): { A: Tiles; factors: Storage } {
  const { structure, type } = matrix;
  if (structure.kind === kind || (structure.isMirrored && !type.isComplex)) {
    const A = matrix.as(Structure.of(kind, structure.uplo));
    requireFinite(flow, A, name, reduceRows(flow, "max", A));
    return { A, factors: scalingOf(flow, A) };
  }
  const band = union(matrix.band, matrix.T.band);
  const isReady = structure === general && covers(matrix.band, band);
  const A = isReady ? matrix : flow.temporary(type, matrix.height, matrix.width, "column", band);
  if (!isReady) copy(flow, matrix, A);
  const mirror = kind === "hermitian" ? A.H : A.T;
  const factors = scalingOf(flow, A);

  const [weights, y] = [vectorInput(flow, factors), flow.result(type.real, A.height, 1)];
  fill(flow, ZERO, y);
  A.forEach((i, j) => {
    if (j <= i)
      flow.submit(entrywise.reduceDifference, {
        A: A.at(i, j),
        B: mirror.at(i, j),
        weights: weights.at(j, 0),
        y: y.at(i, 0),
      });
  });
  const asymmetry = flow.fetchVector(y);
  requireFinite(flow, A, name, asymmetry);

  const tolerance = ASYMMETRY_ALLOWANCE * Math.sqrt(A.height) * type.epsilon;
  for (const I of tileRowsWhere(flow, A, (i) => asymmetry[i] * factors[i] > tolerance)) {
    for (let J = A.leftOf(I); J <= I; J++) {
      const [tile, image] = [fetchTile(flow, A, I, J), fetchTile(flow, A, J, I)];
      forEachEntry(flow, tile, I, J, (i, j, row, column) => {
        const [a, b] = [tile.read(i, j), image.read(j, i)];
        const [z, w] = [toComplex(a), kind === "hermitian" ? conjugate(toComplex(b)) : toComplex(b)];
        const scale = Math.max(1 / factors[row] / factors[column], modulus(a));
        if (Math.hypot(z.re - w.re, z.im - w.im) <= tolerance * scale) return;
        throw new NotHermitianError(
          `${name} ${asymmetryOf(kind, row, column, a, b)}. To read one triangle only, pass ${name}.${kind}("lower").`,
        );
      });
    }
  }
  return { A: A.as(Structure.of(kind, "lower")), factors };
}

/** What a message says of a matrix that has a at (row, column) and b across the diagonal. */
export function asymmetryOf(kind: Mirror, row: number, column: number, a: Entry, b: Entry): string {
  const fault =
    row === column
      ? `its diagonal entry (${row}, ${row}) is ${formatScalar(a)}, which is not real`
      : `entry (${row}, ${column}) is ${exactly(a)}, but entry (${column}, ${row}) is ${exactly(b)}`;
  return `is not ${typeof a !== "number" && kind === "hermitian" ? "Hermitian" : "symmetric"}: ${fault}`;
}

/** @param diagonal The diagonal of a Cholesky factor. */
export function requirePositivePivots(
  diagonal: Matrix,
  name: string = "A",
  advice: string = 'Use lu, or solve without "assume".',
): void {
  for (let i = 0; i < diagonal.rows; i++) {
    if (toComplex(diagonal.read(i, 0)).re > 0) continue;
    throw new NotPositiveDefiniteError(
      `${name} is not positive definite: its leading minor of order ${i + 1} is not positive. ${advice}`,
    );
  }
}

/** @param diagonal The diagonal of U, which an overflow anywhere in the elimination reaches. */
export function requireFinitePivots(diagonal: Matrix): void {
  for (let i = 0; i < diagonal.rows; i++) {
    if (isFiniteScalar(diagonal.read(i, 0))) continue;
    throw new NonFiniteError(
      `The elimination overflowed ${diagonal.dtype} in column ${i}. Scale A down, or use solve.`,
    );
  }
}

/** @param diagonal The diagonal of a triangular factor. */
export function requireNonzeroPivots(diagonal: Matrix): void {
  for (let i = 0; i < diagonal.rows; i++) {
    if (modulus(diagonal.read(i, 0)) !== 0) continue;
    throw new SingularMatrixError(
      `A is singular: the pivot in column ${i} is zero. Look for dependent rows or columns, or use lstsq or pinv.`,
    );
  }
}

function exactly(entry: Entry): string {
  return typeof entry === "number" ? String(entry) : `${entry.re}${entry.im < 0 ? "" : "+"}${entry.im}i`;
}

function tileRowsWhere(flow: TaskFlow, A: Tiles, isSuspect: (row: number) => boolean): Set<number> {
  const suspects = new Set<number>();
  for (let i = 0; i < A.height; i++) if (isSuspect(i)) suspects.add(Math.floor(i / flow.tileSize));
  return suspects;
}

/** Visits tile (I, J) with each stored entry's position in the tile and in the matrix. */
function forEachEntry(
  { tileSize }: TaskFlow,
  tile: Matrix,
  I: number,
  J: number,
  visit: (i: number, j: number, row: number, column: number) => void,
): void {
  const { lower, upper } = tile.bandwidth;
  for (let i = 0; i < tile.rows; i++) {
    const end = Math.min(i + upper + 1, tile.cols);
    for (let j = Math.max(i - lower, 0); j < end; j++) visit(i, j, I * tileSize + i, J * tileSize + j);
  }
}
