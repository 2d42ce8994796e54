/** From a Hermitian eigenproblem, standard or generalized, to a tridiagonal one, and back. */

import { bandOf } from "../../matrix/band.js";
import { NonFiniteError } from "../../matrix/errors.js";
import { ONE, type ScalarType, toComplex } from "../../matrix/scalar.js";
import { smallStorage } from "../../matrix/storage.js";
import { hermitianLower, lower } from "../../matrix/structure.js";
import type { TaskFlow } from "../../runtime/flow.js";
import type { Tiles } from "../../runtime/tiles.js";
import { factorCholesky } from "../cholesky/factor.js";
import { copy, fetchDiagonal, scale } from "../elementwise.js";
import { diagonalScaling } from "../equilibrate.js";
import { requireMirrored, requirePositivePivots } from "../inspect.js";
import { maxNorm, normalizer } from "../norms.js";
import type { BackTransform, Condensed, Reduction } from "../reduce/condensed.js";
import { tridiagonalizeInTwoStages } from "../reduce/hermitian.js";
import { reduceInOneStage } from "../reduce/one-stage.js";
import { multiplyTriangular, solveTriangular } from "../triangular.js";
import type { ScaledTridiagonal } from "./tridiagonal.js";

export interface HermitianPlan {
  readonly type: ScalarType;
  readonly reduction: Reduction;
  readonly hasVectors: boolean;
  readonly isOutOfCore: boolean;
}

/** The B of A·x = λ·B·x (type 1), A·B·x = λ·x (2) or B·A·x = λ·x (3). */
export interface Pencil {
  readonly B: Tiles;
  readonly kind: 1 | 2 | 3;
}

/** Checks the operands, and returns a tridiagonal matrix with their eigenvalues, and the way back for its vectors. */
export function reduceHermitian(
  flow: TaskFlow,
  matrix: Tiles,
  pencil: Pencil | undefined,
  { type, reduction, hasVectors, isOutOfCore }: HermitianPlan,
): ScaledTridiagonal & { readonly transform: BackTransform } {
  const n = matrix.height;
  const { A, size } = requireHermitian(flow, matrix);
  const W = flow.temporary(type, n, n, "column", pencil || hasVectors ? undefined : bandOf(lower));
  const factor = normalizer(size, A.type);
  scale(flow, toComplex(factor), A, pencil ? W : W.as(hermitianLower));
  const standard = pencil && toStandardForm(flow, W, pencil);
  flow.endStage("checks and copy");

  const { d, e, transforms }: Condensed =
    n === 0
      ? { d: new Float64Array(0), e: new Float64Array(0), transforms: [() => {}] }
      : reduction === "one-stage"
        ? reduceInOneStage(flow, W, true)
        : tridiagonalizeInTwoStages(flow, W, hasVectors, isOutOfCore);
  const transform = (Z: Tiles): void => {
    transforms[0](Z);
    standard?.transform(Z);
  };
  return { d, e, unscale: (value) => quotient(value, factor, standard?.factor ?? 1), transform };
}

/** Asymmetry is measured against the largest entry, as the eigenvalues' errors are. */
function requireHermitian(flow: TaskFlow, matrix: Tiles): { A: Tiles; size: number } {
  let size = 0;
  const { A } = requireMirrored(flow, matrix, "hermitian", (_, checked) => {
    size = maxNorm(flow, checked);
    return smallStorage(checked.type.precision, checked.height).fill(normalizer(Math.sqrt(size), checked.type));
  });
  return { A, size };
}

/** With B = L·Lᴴ, W becomes L⁻¹·W·L⁻ᴴ for type 1 and Lᴴ·W·L otherwise, times a factor that brings it near 1. */
function toStandardForm(flow: TaskFlow, W: Tiles, { B, kind }: Pencil): { factor: number; transform: BackTransform } {
  const L = flow.temporary(W.type, W.height, W.width, "column", bandOf(lower)).as(lower);
  copy(flow, requireMirrored(flow, B, "hermitian", diagonalScaling, "b").A, L.as(hermitianLower));
  factorCholesky(flow, L);
  requirePositivePivots(fetchDiagonal(flow, L), "b", "For another pencil, use eig on solve(b, A).");
  for (const [triangle, X] of [
    [L, W],
    [L.H.T, W.T],
  ]) {
    if (kind === 1) solveTriangular(flow, triangle, X);
    else multiplyTriangular(flow, ONE, triangle.H, X);
  }
  const C = W.as(hermitianLower);
  const size = maxNorm(flow, C);
  if (!Number.isFinite(size)) throw new NonFiniteError(`The eigenvalues overflow ${W.type.name}. Scale b nearer to 1.`);
  const factor = normalizer(size, W.type);
  scale(flow, toComplex(factor), C, C);
  return {
    factor,
    transform: (Z) => (kind === 3 ? multiplyTriangular(flow, ONE, L, Z) : solveTriangular(flow, L.H, Z)),
  };
}

/** x / (a·b) for powers of two, with no overflow on the way. */
function quotient(x: number, a: number, b: number): number {
  return a >= 1 === b >= 1 ? x / a / b : x / (a * b);
}
