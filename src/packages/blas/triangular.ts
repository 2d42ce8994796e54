/** Multiplying by and solving with a triangular view, in place. The triangle's position says which side it is on. */

import { rescale } from "../../algorithms/blas/elementwise.js";
import { multiplyTriangular, solveTriangular } from "../../algorithms/blas/triangular.js";
import { ArgumentError } from "../../matrix/errors.js";
import { recognize } from "../../matrix/matrix.js";
import { type Complex, equals } from "../../matrix/scalar.js";
import { productJob } from "../../planning/jobs.js";
import type { Options } from "../../planning/options.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { type Input, operand, requireSquare } from "../ashlar/arguments/operands.js";
import { checkOptions } from "../ashlar/arguments/options.js";
import { StoredMatrix } from "../ashlar/arguments/stored.js";
import { bandFactor, plainOutput } from "./multiply.js";
import { type Coefficient, coefficientOf, outputOf, requireProductShapes, requireWhole, update } from "./update.js";

/** Takes `(alpha, T, B)` for the left side and `(alpha, B, T)` for the right, where T is a triangular view. */
export type TriangularUpdate = (alpha: Coefficient, left: Input, right: Input, options?: Options) => void;

type FromLeft = (flow: TaskFlow, alpha: Complex, T: Tiles, B: Tiles) => void;

function isTriangle(A: unknown): boolean {
  return (A instanceof StoredMatrix ? A : recognize(A))?.structure.isTriangular === true;
}

function routineWith(routine: string, fromLeft: FromLeft, needsBand: boolean): TriangularUpdate {
  return (alpha, left, right, options) => {
    checkOptions(routine, options);
    const isLeft = isTriangle(left);
    if (!isLeft && !isTriangle(right)) {
      throw new ArgumentError(`${routine} needs a triangular view. Pass A.triangular("lower") or "upper".`);
    }
    const given = operand(isLeft ? left : right);
    if (!given.structure.isTriangular) {
      throw new ArgumentError(`This slice of a triangular view is no triangle. Slice first, and then take the view.`);
    }
    const output = outputOf(routine, "B", isLeft ? right : left);
    const a = coefficientOf("alpha", alpha, output);
    requireSquare(routine, given);
    requireProductShapes(routine, isLeft ? given : output, isLeft ? output : given, output);
    plainOutput(routine, given, given, output);
    requireWhole(routine, "B", output);
    if (needsBand) bandFactor(routine, given, given);
    const [T, B] = isLeft ? [given, output] : [given.T, output.T];
    const whole = productJob(T, B, B.type);
    update(routine, B, [T], { ...whole, products: whole.products / 2 }, options, (flow, X, [triangle]) =>
      equals(a, 0) ? rescale(flow, a, X) : fromLeft(flow, a, triangle, X),
    );
  };
}

const solving: FromLeft = (flow, alpha, T, B) => {
  rescale(flow, alpha, B);
  solveTriangular(flow, T, B);
};

/** B = α·T·B, or α·B·T. */
export const trmm: TriangularUpdate = routineWith("trmm", multiplyTriangular, false);
/** B = α·T⁻¹·B, or α·B·T⁻¹. A zero on T's diagonal gives Infinity or NaN, as in the BLAS: `solve` checks for that. */
export const trsm: TriangularUpdate = routineWith("trsm", solving, false);
/** `trmm` with a band. */
export const tbmm: TriangularUpdate = routineWith("tbmm", multiplyTriangular, true);
/** `trsm` with a band. */
export const tbsm: TriangularUpdate = routineWith("tbsm", solving, true);
