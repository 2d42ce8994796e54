/**
 * Solving in double precision with factors in single (Langou et al.; Carson and Higham; SLATE Users' Guide, §7.2.10).
 * Equilibration comes before the rounding, so that entries beyond the range of single precision can still be factored.
 */

import { AshlarError, ConvergenceError, type ErrorCode } from "../../matrix/errors.js";
import { ONE, type ScalarType, ZERO } from "../../matrix/scalar.js";
import { mapSmall } from "../../matrix/storage.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import type { Tiles } from "../../tasks/tiles.js";
import { THIN_PRODUCT } from "../../tile/tuning.js";
import { copy, duplicate, inType, scaleRowsAndColumns } from "../blas/elementwise.js";
import { multiply } from "../blas/multiply.js";
import { normalizers, ones, reduceRows, vectorInput } from "../blas/norms.js";
import { correctByGmres } from "../krylov/flexible-gmres.js";
import { type Scaling, solveThroughScaling } from "../solving/equilibrate.js";
import type { Solver } from "../solving/factors.js";
import { type Operator, randomColumn, refine } from "../solving/refine.js";
import type { Method } from "./linear-system.js";
import type { Refinement } from "./refinement.js";

/** The errors that single precision may cause by itself. They lead to a fallback to double precision, which decides. */
const FALLBACK_ERRORS: readonly ErrorCode[] = ["singular", "not-positive-definite", "non-finite", "no-convergence"];

/** Past this many iterations, GMRES costs more than the factorization that it saves. */
const MAX_ITERATIONS = 100;

/**
 * Overwrites the right-hand sides X with the solution. If the caller must fall back to double precision, X is
 * unchanged.
 */
export function solveMixed(flow: TaskFlow, method: Method, matrix: Tiles, X: Tiles, byGmres: boolean): Refinement {
  const { type, height: n } = X;
  const A = inType(flow, matrix, type);
  let iterations = 0;
  try {
    const W = flow.temporary(type.single, n, n, method.order, method.bandFor(flow, A));
    const { factors, ...scaling } = method.factor(flow, A, W);
    const operator = scaledOperator(flow, A, scaling);
    const precondition = inSingle(flow, factors.rough ?? factors);
    const Y = duplicate(flow, X);
    solveThroughScaling(flow, scaling, Y, Y, () =>
      besideProbe(flow, Y, (Z) => {
        const { error, sizes } = refine(flow, operator, Z, precondition, (R, goals) => {
          if (iterations >= MAX_ITERATIONS) throw new ConvergenceError("GMRES is too slow.", undefined);
          if (!byGmres) precondition(R);
          iterations += byGmres ? correctByGmres(flow, operator, precondition, R, goals) : 1;
        });
        // The probe's entries sum to about n/2, and it understates ‖A⁻¹‖₁ by a factor of n at the most.
        const condition = 2 * scaling.norm * sizes[Y.width];
        if (error <= Math.max(Math.sqrt(n), 2) && condition * type.epsilon < 0.1) return;
        throw new ConvergenceError("Refinement did not converge.", undefined);
      }),
    );
    copy(flow, Y, X);
    return { iterations, fellBack: false };
  } catch (thrown) {
    if (thrown instanceof AshlarError && FALLBACK_ERRORS.includes(thrown.code)) return { iterations, fellBack: true };
    throw thrown;
  }
}

/**
 * Runs `solve` on B and one random column more. Single-precision factors cannot tell that a matrix is singular in
 * double, and a B in its range would converge; the random column cannot, or only to a huge solution.
 */
function besideProbe(flow: TaskFlow, B: Tiles, solve: (Z: Tiles) => void): void {
  const { type, height: n, width } = B;
  const Z = flow.temporary(type, n, width + 1, width < THIN_PRODUCT ? "column" : "row");
  const probe = randomColumn(flow, type, n);
  copy(flow, B, Z.slice(0, n, 0, width));
  for (let i = 0; i < Z.rows; i++) {
    const tile = Z.at(i, Z.cols - 1);
    flow.submit(entrywise.copy, { X: probe.at(i, 0), Y: tile.slice(0, tile.rows, tile.cols - 1) });
  }
  solve(Z);
  copy(flow, Z.slice(0, n, 0, width), B);
}

/** The equilibrated matrix, without a copy of it. */
function scaledOperator(flow: TaskFlow, A: Tiles, { rows, cols, norm }: Scaling): Operator {
  const [r, c] = [vectorInput(flow, rows), vectorInput(flow, cols)];
  const spareFor = spares(flow, A.type);
  return {
    norm,
    apply(X, Y): void {
      const [scaled, unit] = [spareFor(X), ones(flow, X.type, X.width)];
      scaleRowsAndColumns(flow, c, X, unit, scaled);
      multiply(flow, ONE, A, scaled, ZERO, Y);
      scaleRowsAndColumns(flow, r, Y, unit, Y);
    },
  };
}

/**
 * A solver for double-precision columns with single-precision factors. Each column is scaled into the range of single
 * precision for the solve.
 */
function inSingle(flow: TaskFlow, { tiles, solve }: Solver): (B: Tiles) => void {
  const spareFor = spares(flow, tiles.type);
  const unit = ones(flow, tiles.type, tiles.height);
  return (B) => {
    const rounded = spareFor(B);
    const factors = normalizers(reduceRows(flow, "max", B.T), B.type);
    scaleRowsAndColumns(flow, unit, B, vectorInput(flow, factors), rounded);
    solve(rounded);
    const reciprocals = mapSmall(factors, (factor) => 1 / factor);
    scaleRowsAndColumns(flow, unit, rounded, vectorInput(flow, reciprocals), B);
  };
}

/** One temporary for each shape, however many iterations ask for it. */
function spares(flow: TaskFlow, type: ScalarType): (like: Tiles) => Tiles {
  const byWidth = new Map<number, Tiles>();
  return ({ height, width }) => {
    const spare = byWidth.get(width) ?? flow.temporary(type, height, width, width > THIN_PRODUCT ? "row" : "column");
    byWidth.set(width, spare);
    return spare;
  };
}
