/** C = α·A·B + β·C under its many names. Views say what is transposed, and which triangle or band is read. */

import { rescale } from "../../algorithms/blas/elementwise.js";
import { multiply } from "../../algorithms/blas/multiply.js";
import { ArgumentError, ShapeError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import { equals } from "../../matrix/scalar.js";
import { general } from "../../matrix/structure.js";
import { productJob } from "../../planning/jobs.js";
import type { Options } from "../../planning/options.js";
import { bandwidthOf } from "../../tasks/operand.js";
import { type Input, operand, vectorOperand } from "../ashlar/arguments/operands.js";
import { checkOptions } from "../ashlar/arguments/options.js";
import type { AnyMatrix } from "../ashlar/arguments/stored.js";
import {
  type Coefficient,
  coefficientOf,
  type Output,
  outputOf,
  requireProductShapes,
  requireWhole,
  update,
} from "./update.js";

/** Overwrites C with α·A·B + β·C, and returns it. A zero β overwrites NaN, and a zero α leaves A and B unread. */
export type Multiply = <C extends Output>(
  alpha: Coefficient,
  A: Input,
  B: Input,
  beta: Coefficient,
  C: C,
  options?: Options,
) => C;

/** Throws unless the operands are what a routine's name promises. */
type Rule = (routine: string, A: AnyMatrix, B: AnyMatrix, C: AnyMatrix) => void;

function routineWith(routine: string, ...rules: Rule[]): Multiply {
  return (alpha, A, B, beta, C, options) => {
    checkOptions(routine, options);
    const [left, right, target] = [operand(A), vectorOperand(B), outputOf(routine, "C", C)];
    const [a, b] = [coefficientOf("alpha", alpha, target), coefficientOf("beta", beta, target)];
    requireProductShapes(routine, left, right, target);
    requireWhole(routine, "C", target);
    for (const rule of rules) rule(routine, left, right, target);
    update(routine, target, [left, right], productJob(left, right, target.type), options, (flow, Z, [X, Y]) =>
      equals(a, 0) ? rescale(flow, b, Z) : multiply(flow, a, X, Y, b, Z),
    );
    return C;
  };
}

/** @internal */
export const plainOutput = (routine: string, _A: unknown, _B: unknown, C: AnyMatrix): void => {
  if (C.structure === general) return;
  throw new ArgumentError(
    `${routine} writes all of its output, which cannot be a ${C.structure.kind} view. See gemmt.`,
  );
};

const triangleOutput: Rule = (routine, _A, _B, C) => {
  if (C.structure !== general && C.structure.kind !== "unit-triangular" && C.rows === C.cols) return;
  throw new ArgumentError(`${routine} writes one triangle of a square C. Pass C.triangular(uplo), or a mirrored view.`);
};

const vectors: Rule = (routine, _A, x) => {
  if (x.cols !== 1)
    throw new ShapeError(`${routine} takes a column vector, not ${formatShape(x)}. For a matrix, use gemm.`);
};

/** @internal A real symmetric matrix is Hermitian too. */
export function isMirroredAs(kind: "hermitian" | "symmetric", { structure, type }: AnyMatrix): boolean {
  return structure.kind === kind || (structure.isMirrored && !type.isComplex);
}

const mirroredFactor =
  (kind: "hermitian" | "symmetric"): Rule =>
  (routine, A, B) => {
    if (isMirroredAs(kind, A) || isMirroredAs(kind, B)) return;
    throw new ArgumentError(`${routine} needs a ${kind} view as one factor. Pass A.${kind}("lower") or "upper".`);
  };

/** @internal */
export const bandFactor = (routine: string, A: AnyMatrix, B: AnyMatrix): void => {
  if (bandwidthOf(A) !== undefined || bandwidthOf(B) !== undefined) return;
  throw new ArgumentError(`${routine} needs a band matrix. Make one with BandMatrix.from.`);
};

/** The general product, for any A and B. */
export const gemm: Multiply = routineWith("gemm", plainOutput);
/** Computes only the triangle of C that its view stores. */
export const gemmt: Multiply = routineWith("gemmt", triangleOutput);
/** `gemm` where A or B is a Hermitian view. Its position takes the place of the BLAS's `side`. */
export const hemm: Multiply = routineWith("hemm", plainOutput, mirroredFactor("hermitian"));
/** A or B is a symmetric view. */
export const symm: Multiply = routineWith("symm", plainOutput, mirroredFactor("symmetric"));
/** A or B is a band. */
export const gbmm: Multiply = routineWith("gbmm", plainOutput, bandFactor);
/** A or B is a Hermitian view of a band. */
export const hbmm: Multiply = routineWith("hbmm", plainOutput, bandFactor, mirroredFactor("hermitian"));
/** B and C are vectors. */
export const gemv: Multiply = routineWith("gemv", plainOutput, vectors);
/** A is a Hermitian view, and B and C are vectors. */
export const hemv: Multiply = routineWith("hemv", plainOutput, vectors, mirroredFactor("hermitian"));
/** A is a symmetric view, and B and C are vectors. */
export const symv: Multiply = routineWith("symv", plainOutput, vectors, mirroredFactor("symmetric"));
/** A is a band, and B and C are vectors. */
export const gbmv: Multiply = routineWith("gbmv", plainOutput, vectors, bandFactor);
/** A is a Hermitian view of a band, and B and C are vectors. */
export const hbmv: Multiply = routineWith("hbmv", plainOutput, vectors, bandFactor, mirroredFactor("hermitian"));
