/**
 * QDWH, the dynamically weighted Halley iteration (Nakatsukasa, Bai and Gygi, "Optimizing Halley's iteration for
 * computing the matrix polar decomposition"). A step X ← X·(a + b·XᴴX)·(1 + c·XᴴX)⁻¹ keeps X's singular vectors, and
 * moves all its singular values towards 1.
 */

import { ONE, toComplex, ZERO } from "../../matrix/scalar.js";
import { hermitianLower } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { add, copy, fill, fillDiagonal, fillIdentity, scale } from "../blas/elementwise.js";
import { multiply } from "../blas/multiply.js";
import { frobeniusNorm } from "../blas/norms.js";
import { factorCholesky } from "../cholesky/factor.js";
import { choleskyFactors } from "../cholesky/solve.js";
import { factorQr, formQ } from "../qr/householder.js";
import { prepareReflectors } from "../qr/methods.js";

/**
 * Six steps are enough if the bounds on the singular values hold. Each further one makes up for a factor of 3 in them.
 */
export const MAX_HALLEY_STEPS = 30;

/**
 * The largest c for which a step uses Cholesky. 1 + c·XᴴX has a condition number of at most 1 + c, so up to here it is
 * safe to form.
 */
const CHOLESKY_WEIGHT = 100;

/** Y = α·X·(1 + c·XᴴX)⁻¹. */
type Quotient = (alpha: number, c: number, Y: Tiles) => void;

/**
 * Overwrites the square X, whose singular values should lie in [least, 1], with its unitary polar factor. Returns
 * whether the iteration converged.
 */
export function iterateHalley(flow: TaskFlow, X: Tiles, least: number, isTree: boolean): boolean {
  const { type, width: n } = X;
  const tolerance = 5 * type.epsilon;
  const change = flow.temporary(type, n, n);
  const byCholesky = quotientByCholesky(flow, X);
  let byQr: Quotient | undefined;
  for (let step = 0, bound = least; step < MAX_HALLEY_STEPS; step++) {
    const { a, b, c } = weightsFor(bound);
    if (c > CHOLESKY_WEIGHT) {
      byQr ??= quotientByQr(flow, X, isTree);
      byQr(a - b / c, c, change);
    } else byCholesky(a - b / c, c, change);
    add(flow, change, toComplex(b / c - 1), X, change);
    add(flow, X, ONE, change, X);
    bound = Math.min((bound * (a + b * bound ** 2)) / (1 + c * bound ** 2), 1);
    // Convergence is cubic, so a small change means that X has converged. A singular value near 0 hardly changes
    // either, but it leaves ‖X‖², the sum of their squares, short of n.
    const isSettled = 1 - bound <= tolerance && frobeniusNorm(flow, change) <= Math.cbrt(tolerance);
    if (isSettled && frobeniusNorm(flow, X) ** 2 > n - 1 / 2) return true;
  }
  return false;
}

/** The weights that map [least, 1] into the shortest interval that ends at 1. For least = 1 they are Halley's. */
function weightsFor(least: number): { a: number; b: number; c: number } {
  const square = least ** 2;
  const gamma = Math.cbrt((4 * (1 - square)) / square ** 2);
  const root = Math.sqrt(1 + gamma);
  const a = root + Math.sqrt(2 - gamma + (2 * (2 - square)) / (square * root));
  const b = (a - 1) ** 2 / 4;
  return { a, b, c: a + b - 1 };
}

/** If √c·X on top of the identity has the orthonormal factor Q₁ on top of Q₂, the quotient is Q₁·Q₂ᴴ/√c. */
function quotientByQr(flow: TaskFlow, X: Tiles, isTree: boolean): Quotient {
  const { type, width: n } = X;
  // Rows of zeros are inserted so that the identity starts at the edge of a tile.
  const middle = X.rows * flow.tileSize;
  const [stack, Q] = [0, 1].map(() => flow.temporary(type, middle + n, n));
  const whole = prepareReflectors(flow, stack, isTree, "temporary");
  // The identity stays zero under its diagonal, so without a tree each panel can end there.
  const tree = whole.tree.map((step) => step.map((it) => ({ ...it, rows: it.rows.slice(0, X.rows + 1) })));
  const reflectors = isTree ? whole : { ...whole, tree };
  return (alpha, c, Y) => {
    fill(flow, ZERO, stack);
    scale(flow, toComplex(Math.sqrt(c)), X, stack.slice(0, n));
    fillDiagonal(flow, ONE, stack.from(X.rows));
    factorQr(flow, reflectors);
    fillIdentity(flow, Q);
    formQ(flow, reflectors, Q);
    multiply(flow, toComplex(alpha / Math.sqrt(c)), Q.slice(0, n), Q.from(X.rows).H, ZERO, Y);
  };
}

function quotientByCholesky(flow: TaskFlow, X: Tiles): Quotient {
  const [Z, adjoint] = [0, 1].map(() => flow.temporary(X.type, X.width, X.width));
  return (alpha, c, Y) => {
    fillIdentity(flow, Z);
    multiply(flow, toComplex(c), X.H, X, ONE, Z.as(hermitianLower));
    factorCholesky(flow, Z);
    copy(flow, X.H, adjoint);
    choleskyFactors(flow, Z).solve(adjoint);
    scale(flow, toComplex(alpha), adjoint.H, Y);
  };
}
