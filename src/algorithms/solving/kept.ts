/** Factors that are kept from one call to the next, and the later calls that use them. */

import { covers, FULL, isBounded } from "../../matrix/band.js";
import { Matrix } from "../../matrix/matrix.js";
import type { ScalarType } from "../../matrix/scalar.js";
import { promote } from "../../matrix/scalar.js";
import { general } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Operand } from "../../tasks/operand.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy, fetchDiagonal, inType } from "../blas/elementwise.js";
import { loadRightHandSides, requireFiniteInverse } from "../systems/linear-system.js";
import { adjointOf, estimateReciprocalCondition } from "./condition.js";
import type { Factors } from "./factors.js";
import { inverseOf } from "./factors.js";

/** What the factorization of a square matrix A leaves. */
export interface KeptFactors {
  /** The factors, in one matrix. */
  readonly factors: Operand;
  /** The 1-norm of A, and its ∞-norm if that can differ. */
  readonly norm: number;
  readonly rowNorm?: number;
  /** The row exchanges, if there are any. */
  readonly pivots?: Matrix;
  /** The diagonal of factors that are not in memory. */
  readonly diagonal?: Matrix;
  /** The size of the tiles, if the form of the factors depends on it. */
  readonly tileSize?: number;
}

/** Brings the other parts of a factorization into a flow, beside the tiles of its `factors`. */
export type FactorLoader<Kept = KeptFactors> = (flow: TaskFlow, tiles: Tiles, kept: Kept) => Factors;

/** The tiles of A itself, if the caller has given them up and they can hold a factorization in `type`. */
export function reusable(
  A: Operand,
  tiles: Tiles,
  type: ScalarType,
  mayOverwrite: boolean | undefined,
): Tiles | undefined {
  const isPlain = A.structure === general && !tiles.transposed && !tiles.conjugated && covers(tiles.band, FULL);
  return mayOverwrite && A.type === type && isPlain && tiles.grid.isWritable ? tiles : undefined;
}

/** The factors in W, and their diagonal. */
export function keepFactors(flow: TaskFlow, W: Tiles): { factors: Operand; diagonal: Matrix } {
  const factors = flow.keep(W);
  return { factors, diagonal: factors instanceof Matrix ? factors.storedDiagonal : fetchDiagonal(flow, W) };
}

/** A⁻¹·B. */
export function solveWithKept(flow: TaskFlow, kept: KeptFactors, load: FactorLoader, B: Operand): Operand {
  const type = promote(kept.factors.type, B.type);
  const X = loadRightHandSides(flow, B, type);
  load(flow, inType(flow, flow.input(kept.factors), type), kept).solve(X);
  return flow.keep(X);
}

/** A⁻¹, from a copy of the factors. */
export function inverseFromKept(flow: TaskFlow, kept: KeptFactors, load: FactorLoader): Operand {
  const { type, rows, cols, order } = kept.factors;
  const input = flow.input(kept.factors);
  const W = isBounded(input.band) ? input : flow.output(type, rows, cols, order);
  if (W !== input) copy(flow, input, W);
  const X = inverseOf(flow, load(flow, W, kept));
  requireFiniteInverse(flow, X);
  return flow.keep(X);
}

/** An estimate of 1 / (‖A‖·‖A⁻¹‖) in the 1-norm, or in the ∞-norm if it `isByRows`. */
export function rcondFromKept(flow: TaskFlow, kept: KeptFactors, load: FactorLoader, isByRows: boolean): number {
  const { norm, rowNorm = norm } = kept;
  const factors = load(flow, flow.input(kept.factors), kept);
  const solver = factors.rough ?? factors;
  return estimateReciprocalCondition(flow, isByRows ? adjointOf(solver) : solver, isByRows ? rowNorm : norm);
}
