/** The power method (Johansen, algorithm 2.1). */

import { add, scale as scaleTiles } from "../../algorithms/blas/elementwise.js";
import { multiply } from "../../algorithms/blas/multiply.js";
import { frobeniusNorm, largest, normalizer, reduceRows } from "../../algorithms/blas/norms.js";
import { fixPhases } from "../../algorithms/columns.js";
import { requireFinite } from "../../algorithms/solving/inspect.js";
import { ArgumentError, ConvergenceError, NonFiniteError, ShapeError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import type { MatrixLike } from "../../matrix/matrix.js";
import { Matrix, type Vector } from "../../matrix/matrix.js";
import { type DType, ONE, type Scalar, toComplex, ZERO } from "../../matrix/scalar.js";
import { passOver } from "../../planning/jobs.js";
import { planCall } from "../../planning/plan.js";
import { run } from "../../planning/run.js";
import { type Input, operand, requireSquare, scalarLike, type TypeOf } from "../ashlar/arguments/operands.js";
import { checkOptions } from "../ashlar/arguments/options.js";

import { ITERATION_KEYS, type IterationOptions, limitsOf } from "./iterations.js";

export interface PowerOptions extends IterationOptions {
  /** The first vector. By default a fixed random one. */
  x0?: MatrixLike;
}

export interface Eigenpair<D extends DType = DType> {
  value: Scalar<D>;
  /** The eigenvector. It has length 1, and its largest entry is real and positive. */
  vector: Vector<D>;
  iterations: number;
  /** ‖A·x − λ·x‖ / ‖A·x‖. */
  residual: number;
}

/**
 * The eigenvalue of largest modulus, and its vector. Each step multiplies the error by |λ₂/λ₁|, the ratio of the two
 * largest moduli.
 */
export function powerMethod<A extends Input>(A: A, options?: PowerOptions): Eigenpair<TypeOf<A>> {
  checkOptions("powerMethod", options, ["x0", ...ITERATION_KEYS]);
  const M = operand(A);
  requireSquare("powerMethod", M);
  const { type, rows: n } = M;
  if (n === 0) throw new ShapeError("powerMethod needs a matrix with an eigenvalue, but A is 0×0.");
  const { tolerance, limit } = limitsOf(options, type);
  const start =
    options?.x0 === undefined
      ? Matrix.random(n, 1, { seed: 1, dtype: M.dtype })
      : Matrix.from(options.x0, { dtype: M.dtype });
  if (start.rows !== n || start.cols !== 1)
    throw new ShapeError(`A is ${formatShape(M)}, but x0 is ${formatShape(start)}.`);

  const result = run(planCall("powerMethod", [M], passOver(M, type, limit), options), (flow) => {
    const [operator, first] = [flow.input(M), flow.input(start)];
    const [ofA, ofFirst] = [reduceRows(flow, "max", operator), reduceRows(flow, "max", first.T)];
    requireFinite(flow, operator, "A", ofA);
    requireFinite(flow, first, "x0", ofFirst);
    const [x, y, r] = [flow.result(type, n, 1), flow.temporary(type, n, 1), flow.temporary(type, n, 1)];
    const quotient = flow.result(type, 1, 1);
    scaleTiles(flow, toComplex(normalizer(ofFirst[0], type)), first, y);
    let length = frobeniusNorm(flow, y);
    if (length === 0) throw new ArgumentError("x0 must not be zero.");
    for (let iterations = 1; ; iterations++) {
      // In two steps, because the reciprocal of a subnormal length overflows.
      for (const source of [y, x]) scaleTiles(flow, toComplex(1 / Math.sqrt(length)), source, x);
      multiply(flow, ONE, operator, x, ZERO, y);
      multiply(flow, ONE, x.H, y, ZERO, quotient);
      const { re, im } = toComplex(flow.fetch(quotient).read(0, 0));
      length = frobeniusNorm(flow, y);
      if (!Number.isFinite(length)) throw new NonFiniteError(`A·x overflows ${M.dtype}. Scale A down.`);
      if (length === 0 && iterations === 1 && options?.x0 !== undefined && largest(ofA) > 0) {
        throw new ArgumentError("A·x0 is zero, so x0 has nothing of the dominant vector. Give another, or none.");
      }
      add(flow, y, { re: -re, im: -im }, x, r);
      const residual = length === 0 ? 0 : frobeniusNorm(flow, r) / length;
      if (residual > tolerance && iterations < limit) continue;
      fixPhases(flow, x);
      const vector = flow.fetch(x);
      return {
        value: scalarLike({ re, im }, M),
        vector: type.isComplex ? vector : vector.toTypedArray(),
        iterations,
        residual,
      };
    }
  }) as Eigenpair<TypeOf<A>>;
  if (result.residual <= tolerance) return result;
  throw new ConvergenceError(
    `The power method has the residual ${result.residual.toPrecision(2)} after ${limit} iterations: two eigenvalues may ` +
      "have the largest modulus, or nearly. Raise maxIterations, or use eig or eigh.",
    result,
  );
}
