/**
 * Estimates the condition number in the 1-norm from a factorization, by Hager's method with Higham's extra
 * test vector: an ascent of ‖A⁻¹x‖₁ over the unit ball that takes a few solves. The estimate is never too large.
 */

import { allocate, type Matrix } from "../../matrix/matrix.js";
import { randomRow } from "../../matrix/random.js";
import { modulus, toComplex } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy } from "../blas/elementwise.js";
import type { Solver } from "./factors.js";

const MAX_ASCENTS = 4;
/**
 * The ascents after the first are assumed to raise the estimate by less than this factor. They seldom raise it by 2.
 */
const LATER_GAIN = 1000;
/**
 * The accepted risk of a one-solve estimate: about the chance that a random vector has as small a component as this in
 * the direction that A⁻¹ magnifies most.
 */
const MISS_CHANCE = 1e-6;

/** A condition number in the ∞-norm is that of the adjoint in the 1-norm. */
export function adjointOf({ tiles, solve, solveAdjoint }: Solver): Solver {
  return { tiles, solve: solveAdjoint, solveAdjoint: solve };
}

/**
 * 1 / (‖A‖₁·‖A⁻¹‖₁), given ‖A‖₁. It is 0 if the solves overflow.
 * @param limit The caller only needs to know whether the result is below this, so an estimate far above it ends or
 * skips the ascent.
 */
export function estimateReciprocalCondition(flow: TaskFlow, factors: Solver, norm: number, limit: number = 1): number {
  const { type, height: n } = factors.tiles;
  if (n === 0) return 1;
  // Vectors of this size, and their solutions, are both far from overflow and underflow.
  const size = Math.sqrt(norm);
  const clear = clearCondition(flow, factors.tiles, factors.solve, norm, limit);
  if (clear !== undefined) return Math.min(1 / clear, 1);
  const solved = (X: Matrix, solve: (B: Tiles) => void): Matrix => solvedCopy(flow, X, solve);

  const start = allocate(type, 2, n).T;
  for (let i = 0; i < n; i++) {
    start.write(i, 0, size / n);
    start.write(i, 1, ((i % 2 === 0 ? size : -size) * (1 + i / Math.max(n - 1, 1))) / (1.5 * n));
  }
  let y = solved(start, factors.solve);
  const alternating = sumOfModuli(y, 1);
  let best = sumOfModuli(y, 0);

  for (let ascent = 0, vertex = -1; ascent < MAX_ASCENTS && best < Infinity; ascent++) {
    const gradient = solved(signs(y, size), factors.solveAdjoint);
    const steepest = positionOfLargest(gradient);
    if (vertex >= 0 && modulus(gradient.read(steepest, 0)) <= modulus(gradient.read(vertex, 0))) break;
    vertex = steepest;
    const unit = allocate(type, n, 1);
    unit.write(vertex, 0, size);
    y = solved(unit, factors.solve);
    const value = sumOfModuli(y, 0);
    if (value <= best) break;
    best = value;
    if (best * size * limit * LATER_GAIN < 1) break;
  }
  const condition = Math.max(best, alternating) * size;
  return condition > 0 ? Math.min(1 / condition, 1) : 0;
}

/**
 * A rough condition number from one solve, if that shows the true one to be far below 1 / `limit`. This holds in the
 * 1-norm, and in the 2-norm if `norm` is a bound for that.
 */
export function clearCondition(
  flow: TaskFlow,
  { type, height: n }: Tiles,
  solve: (B: Tiles) => void,
  norm: number,
  limit: number,
): number | undefined {
  if (!(n * limit < MISS_CHANCE && norm > 0)) return undefined;
  // Each entry of this vector is at most size/n, and its solution is seldom much shorter than that times ‖A⁻¹‖.
  const [probe, size, random] = [allocate(type, n, 1), Math.sqrt(norm), randomRow(0, 0, type.precision)];
  for (let i = 0; i < n; i++) probe.write(i, 0, ((2 * random(i) - 1) * size) / n);
  const condition = sumOfModuli(solvedCopy(flow, probe, solve), 0) * size;
  return condition * n * limit < MISS_CHANCE ? condition : undefined;
}

function solvedCopy(flow: TaskFlow, X: Matrix, solve: (B: Tiles) => void): Matrix {
  const B = flow.result(X.type, X.rows, X.cols);
  copy(flow, flow.input(X), B);
  solve(B);
  return flow.fetch(B);
}

function sumOfModuli(X: Matrix, j: number): number {
  let sum = 0;
  for (let i = 0; i < X.rows; i++) sum += modulus(X.read(i, j));
  return sum;
}

function positionOfLargest(x: Matrix): number {
  let position = 0;
  for (let i = 1, largest = modulus(x.read(0, 0)); i < x.rows; i++) {
    const value = modulus(x.read(i, 0));
    if (value > largest) [position, largest] = [i, value];
  }
  return position;
}

/** The first column of Y, with every entry brought to the modulus `size`. */
function signs(Y: Matrix, size: number): Matrix {
  const x = allocate(Y.type, Y.rows, 1);
  for (let i = 0; i < Y.rows; i++) {
    const entry = Y.read(i, 0);
    const { re, im } = toComplex(entry);
    const length = modulus(entry);
    x.write(i, 0, length > 0 ? { re: (re / length) * size, im: (im / length) * size } : size);
  }
  return x;
}
