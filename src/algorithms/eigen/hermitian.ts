/** Reduces a Hermitian eigenproblem, standard or generalized, to a tridiagonal one, and transforms the vectors back. */

import { bandOf } from "../../matrix/band.js";
import { NonFiniteError } from "../../matrix/errors.js";
import { ONE, type ScalarType, type Storage, toComplex } from "../../matrix/scalar.js";
import { smallStorage } from "../../matrix/storage.js";
import { hermitianLower, lower } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { fetchDiagonal, rescale, scale } from "../blas/elementwise.js";
import { largest, maxNorm, normalizer } from "../blas/norms.js";
import { multiplyTriangular, solveTriangular } from "../blas/triangular.js";
import { factorCholesky } from "../cholesky/factor.js";
import type { Chasing } from "../reduce/band.js";
import type { BackTransform, Condensed, Reduction } from "../reduce/condensed.js";
import { tridiagonalizeInTwoStages } from "../reduce/hermitian.js";
import { reduceInOneStage } from "../reduce/one-stage.js";
import { diagonalScaling } from "../solving/equilibrate.js";
import { requireMirrored, requirePositivePivots } from "../solving/inspect.js";
import type { ScaledTridiagonal } from "./tridiagonal.js";

export interface HermitianPlan {
  readonly type: ScalarType;
  readonly reduction: Reduction;
  readonly hasVectors: boolean;
  /** The width that the first of two stages aims for. */
  readonly bandWidth: number;
  readonly chasing: Chasing;
}

/** The B of A·x = λ·B·x (type 1), A·B·x = λ·x (2) or B·A·x = λ·x (3). */
export interface Pencil {
  readonly B: Tiles;
  readonly kind: 1 | 2 | 3;
}

/**
 * Checks the operands, and returns a tridiagonal matrix with their eigenvalues, and the back-transformation of its
 * vectors.
 */
export function reduceHermitian(
  flow: TaskFlow,
  matrix: Tiles,
  pencil: Pencil | undefined,
  { type, reduction, hasVectors, bandWidth, chasing }: HermitianPlan,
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
        : tridiagonalizeInTwoStages(flow, W, hasVectors, bandWidth, chasing);
  const transform = (Z: Tiles): void => {
    transforms[0](Z);
    standard?.transform(Z);
  };
  const exponent = exponentOf(factor) + (standard?.exponent ?? 0);
  return { d, e, unscale: (value) => shifted(value, -exponent), transform };
}

/**
 * Checks that a matrix is Hermitian. Asymmetry is measured against the largest entry, as the eigenvalues' errors are.
 */
export function requireHermitian(flow: TaskFlow, matrix: Tiles, name?: string): { A: Tiles; size: number } {
  let size = 0;
  const { A } = requireMirrored(
    flow,
    matrix,
    "hermitian",
    (_, checked) => {
      size = maxNorm(flow, checked);
      return smallStorage(checked.type.precision, checked.height).fill(normalizer(Math.sqrt(size), checked.type));
    },
    name,
  );
  return { A, size };
}

/** With B = L·Lᴴ, W becomes L⁻¹·W·L⁻ᴴ for type 1 and Lᴴ·W·L otherwise, times a power of two that brings it near 1. */
function toStandardForm(flow: TaskFlow, W: Tiles, { B, kind }: Pencil): { exponent: number; transform: BackTransform } {
  const L = flow.temporary(W.type, W.height, W.width, "column", bandOf(lower)).as(lower);
  const checked = requireMirrored(flow, B, "hermitian", diagonalScaling, "b");
  const root = centralFactor(checked.factors, B.type);
  scale(flow, toComplex(root * root), checked.A, L.as(hermitianLower));
  factorCholesky(flow, L);
  requirePositivePivots(fetchDiagonal(flow, L), "b", "For another pencil, use eig on solve(b, A).");
  for (const [triangle, X] of [
    [L, W],
    [L.H.T, W.T],
  ]) {
    if (kind === 1) solveTriangular(flow, triangle, X);
    else multiplyTriangular(flow, ONE, triangle.H, X);
  }
  rescale(flow, toComplex(1 / root), L);
  const C = W.as(hermitianLower);
  const size = maxNorm(flow, C);
  if (!Number.isFinite(size)) {
    throw new NonFiniteError(`b is so badly scaled that the problem overflows ${W.type.name}. Balance its diagonal.`);
  }
  const factor = normalizer(size, W.type);
  scale(flow, toComplex(factor), C, C);
  return {
    exponent: exponentOf(factor) + (kind === 1 ? -2 : 2) * exponentOf(root),
    transform: (Z) => (kind === 3 ? multiplyTriangular(flow, ONE, L, Z) : solveTriangular(flow, L.H, Z)),
  };
}

/**
 * The power of two midway between the extreme scaling factors, so that neither end of a graded B overflows or
 * underflows. It is clamped so that its square is in range.
 */
function centralFactor(factors: Storage, { tiny }: ScalarType): number {
  if (factors.length === 0) return 1;
  const middle = (exponentOf(largest(factors)) - exponentOf(largest(factors.map((x) => 1 / x)))) >> 1;
  return Math.min(Math.max(2 ** middle, Math.sqrt(tiny)), 1 / Math.sqrt(tiny));
}

const exponentOf = (powerOfTwo: number): number => Math.round(Math.log2(powerOfTwo));

/** x·2^exponent, where that power itself may be out of range. */
function shifted(x: number, exponent: number): number {
  const third = Math.trunc(exponent / 3);
  return x * 2 ** third * 2 ** third * 2 ** (exponent - 2 * third);
}
