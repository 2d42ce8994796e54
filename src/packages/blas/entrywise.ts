/** Entrywise updates. Each writes the stored part of its output, be that a whole matrix, a triangle or a band. */

import * as elementwise from "../../algorithms/blas/elementwise.js";
import { ArgumentError, ShapeError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import { convert, Matrix } from "../../matrix/matrix.js";
import { equals } from "../../matrix/scalar.js";
import { passOver } from "../../planning/jobs.js";
import type { Options } from "../../planning/options.js";
import { type Input, vectorOperand } from "../ashlar/arguments/operands.js";
import { checkOptions } from "../ashlar/arguments/options.js";
import type { AnyMatrix } from "../ashlar/arguments/stored.js";
import {
  type Coefficient,
  coefficientOf,
  type Output,
  outputOf,
  realCoefficientOf,
  requireWhole,
  update,
} from "./update.js";

/** B = A, converted to B's type. */
export function copy<B extends Output>(A: Input, B: B, options?: Options): B {
  checkOptions("copy", options);
  const [source, target] = alike("copy", A, B);
  update("copy", target, [source], passOver(target, target.type), options, (flow, Y, [X]) =>
    elementwise.copy(flow, X, Y),
  );
  return B;
}

/** B = α·A + β·B. A zero β overwrites NaN. */
export function add<B extends Output>(alpha: Coefficient, A: Input, beta: Coefficient, B: B, options?: Options): B {
  checkOptions("add", options);
  const [source, target] = alike("add", A, B);
  const [a, b] = [realCoefficientOf("alpha", alpha, target), realCoefficientOf("beta", beta, target)];
  update("add", target, [source], passOver(target, target.type, 2), options, (flow, Y, [X]) => {
    elementwise.rescale(flow, b, Y);
    if (!equals(a, 0)) elementwise.add(flow, Y, a, X, Y);
  });
  return B;
}

/** A = α·A. A zero α overwrites NaN. */
export function scale<A extends Output>(alpha: Coefficient, A: A, options?: Options): A {
  checkOptions("scale", options);
  const target = outputOf("scale", "A", A);
  const a = realCoefficientOf("alpha", alpha, target);
  update("scale", target, [], passOver(target, target.type), options, (flow, Y) => elementwise.rescale(flow, a, Y));
  return A;
}

/** Sets every entry to `value`, or those on the diagonal to `diagonal`. */
export function fill<A extends Output>(value: Coefficient, A: A, options?: Options & { diagonal?: Coefficient }): A {
  checkOptions("fill", options, ["diagonal"]);
  const target = entrywiseOutput("fill", "A", A);
  const entry = coefficientOf("The value", value, target);
  const diagonal =
    options?.diagonal === undefined ? undefined : realCoefficientOf("diagonal", options.diagonal, target);
  if (diagonal && target.structure.kind === "unit-triangular") {
    throw new ArgumentError("The diagonal of a unit triangular view is fixed.");
  }
  update("fill", target, [], passOver(target, target.type), options, (flow, Y) => {
    elementwise.fill(flow, entry, Y);
    if (diagonal) elementwise.fillDiagonal(flow, diagonal, Y);
  });
  return A;
}

/** A = diag(r)·A·diag(c), for real vectors r and c. */
export function scaleRowsCols<A extends Output>(
  r: ArrayLike<number> | Matrix,
  c: ArrayLike<number> | Matrix,
  A: A,
  options?: Options,
): A {
  checkOptions("scaleRowsCols", options);
  const target = outputOf("scaleRowsCols", "A", A);
  const [rows, cols] = [r, c].map((factors, side) => {
    const v = vectorOperand(factors);
    const [name, length] = side === 0 ? ["r", target.rows] : ["c", target.cols];
    if (!(v instanceof Matrix) || v.type.isComplex) throw new ArgumentError(`${name} must be a real vector in memory.`);
    if (v.rows * v.cols !== length || Math.min(v.rows, v.cols) > 1) {
      throw new ShapeError(
        `A is ${formatShape(target)}, so ${name} needs ${length} entries, but is ${formatShape(v)}.`,
      );
    }
    // The factors are copied, since they might be a view of A, which is about to change.
    return convert(v.cols === 1 ? v : v.T, v.type);
  });
  update("scaleRowsCols", target, [], passOver(target, target.type), options, (flow, Y) =>
    elementwise.scaleRowsAndColumns(flow, flow.input(rows), Y, flow.input(cols), Y),
  );
  return A;
}

/**
 * Checks the output of an entrywise update. A distributed or disk band is stored in whole tiles, so the entries outside
 * the band could not be kept zero, and it is refused.
 */
function entrywiseOutput(routine: string, name: string, source: unknown): AnyMatrix {
  const target = outputOf(routine, name, source);
  if (!(target instanceof Matrix)) requireWhole(routine, name, target);
  return target;
}

function alike(routine: string, A: unknown, B: unknown): [source: AnyMatrix, target: AnyMatrix] {
  const [source, target] = [vectorOperand(A), entrywiseOutput(routine, "B", B)];
  if (source.rows === target.rows && source.cols === target.cols) return [source, target];
  throw new ShapeError(
    `${routine} needs operands of one shape, but got ${formatShape(source)} and ${formatShape(target)}.`,
  );
}
