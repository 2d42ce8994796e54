/** What every factorization of a square matrix A offers to the algorithms above it. */

import { type Band, covers, FULL, isBounded, padded } from "../../matrix/band.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { fillIdentity } from "../blas/elementwise.js";

export interface Solver {
  /** The matrix of the factors, whose diagonal holds the pivots. */
  readonly tiles: Tiles;
  /** B = A⁻¹·B. */
  solve(B: Tiles): void;
  /** B = A⁻ᴴ·B. */
  solveAdjoint(B: Tiles): void;
}

export interface Factors extends Solver {
  /** If `solve` refines its result, this is the solver without refinement, which is enough for an estimate. */
  readonly rough?: Solver;
  /** Overwrites the factors with A⁻¹, and returns their matrix, which must have room for both triangles. */
  readonly invert?: () => Tiles;
}

/** A⁻¹, in the place of the factors if they are dense, and otherwise as a new output. */
export function inverseOf(flow: TaskFlow, factors: Factors): Tiles {
  if (factors.invert) return factors.invert();
  const { type, height: n } = factors.tiles;
  const X = flow.output(type, n, n, "row");
  fillIdentity(flow, X);
  factors.solve(X);
  return X;
}

/** The storage in which a matrix of A's shape is factored, if its factors fill `band`: compact, or in whole tiles. */
export function workingBand(flow: TaskFlow, A: Tiles, band: Band): Band {
  if (!isBounded(band)) return band;
  if (A.height * A.width === 0 || covers(band, { below: A.height - 1, above: A.width - 1 })) return FULL;
  return A.rows * A.cols === 1 ? band : padded(band, flow.tileSize);
}
