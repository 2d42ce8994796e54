/** The factorization of Hermitian and symmetric matrices that need not be definite. */

import { factorAasen, lowerPart } from "../../algorithms/aasen/factor.js";
import { aasenFactors } from "../../algorithms/aasen/solve.js";
import { copy, fillIdentity, inType } from "../../algorithms/blas/elementwise.js";
import { infinityNorm } from "../../algorithms/blas/norms.js";
import { type Determinant, determinantOfLu } from "../../algorithms/solving/determinant.js";
import { rowScaling } from "../../algorithms/solving/equilibrate.js";
import type { Factors } from "../../algorithms/solving/factors.js";
import { type Mirror, requireFinitePivots, requireMirrored } from "../../algorithms/solving/inspect.js";
import { Matrix } from "../../matrix/matrix.js";
import type { DType } from "../../matrix/scalar.js";
import { aasenJob } from "../../planning/jobs.js";
import { type Operand, passOver, reusable, run } from "../../planning/run.js";
import { AASEN_STEPS, TILING } from "../../planning/tuning.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { type Input, type MatrixOf, operand, requireSquare, type TypeOf } from "./arguments/operands.js";
import { checkOptions, type OverwriteOptions } from "./arguments/options.js";
import { Factorization, keepFactors, type Packed, permutationOf } from "./factorization.js";

/** @internal `factors` holds L, and `diagonal` is that of `band`. */
interface PackedAasen extends Packed {
  readonly kind: Mirror;
  readonly pivots: Matrix;
  readonly tileSize: number;
  readonly T: Operand;
  /** The LU factors of T. */
  readonly band: Operand;
  readonly bandPivots: Matrix;
}

/**
 * P·A·Pᵀ = L·T·Lᴴ, or L·T·Lᵀ for a symmetric view, where T is a band. The factors are matrices of A's kind M, and are
 * formed when they are first read.
 */
export class LdlFactorization<D extends DType = DType, M = Matrix<D>> extends Factorization<D, M> {
  /** @internal */ declare protected readonly packed: PackedAasen;
  /** @internal */ private lowerFactor: Operand | undefined;
  /** @internal */ private bandFactor: Operand | undefined;
  /** @internal */ private order: number[] | undefined;

  /** The lower triangular factor, with ones on its diagonal. */
  get L(): M {
    const { factors, tileSize } = this.packed;
    const job = { ...passOver(factors, factors.type), tileSize };
    this.lowerFactor ??= run("factor", [factors], job, undefined, (flow, keep) => {
      const L = flow.output(factors.type, factors.rows, factors.cols, "row");
      fillIdentity(flow, L);
      copy(flow, lowerPart(flow.input(factors)), L.from(1, 1));
      return keep(L);
    });
    return this.lowerFactor as M;
  }

  /** The Hermitian or symmetric factor, with `bandwidth` diagonals on each side of the main one. */
  get T(): M {
    this.bandFactor ??= this.packed.T.clone();
    return this.bandFactor as M;
  }

  /** The size of the tiles. With `tileSize: 1`, T is tridiagonal. */
  get bandwidth(): number {
    return Math.min(this.packed.tileSize, Math.max(this.packed.factors.rows - 1, 0));
  }

  /** Entry (i, j) of the product of the factors is entry (`permutation[i]`, `permutation[j]`) of A. */
  get permutation(): number[] {
    const { factors, pivots, tileSize } = this.packed;
    this.order ??= permutationOf(factors.rows, pivots, tileSize);
    return this.order;
  }

  /** @internal */
  protected override get operands(): Operand[] {
    return [this.packed.factors, this.packed.band];
  }

  /** @internal */
  protected override get holdings(): (Operand | undefined)[] {
    return [...this.operands, this.packed.T, this.lowerFactor, this.bandFactor];
  }

  /** @internal */
  protected factorsIn(flow: TaskFlow, A: Tiles): Factors {
    const { kind, pivots, bandPivots } = this.packed;
    const band = inType(flow, flow.input(this.packed.band), A.type);
    return aasenFactors(flow, { kind, A, pivots: flow.input(pivots), band, bandPivots: flow.input(bandPivots) });
  }

  /** @internal */
  protected determinant(): Determinant {
    return determinantOfLu(this.diagonal, this.packed.bandPivots);
  }
}

/**
 * Aasen's factorization of a Hermitian matrix, or of a complex symmetric one given as `A.symmetric(uplo)`. A plain
 * matrix must be Hermitian up to rounding. A singular matrix factors too.
 */
export function ldl<A extends Input>(
  A: A,
  options?: OverwriteOptions,
): LdlFactorization<TypeOf<A>, MatrixOf<A, TypeOf<A>>> {
  checkOptions("ldl", options, ["overwrite"]);
  const X = operand(A);
  requireSquare("ldl", X);
  const { type, rows: n } = X;
  const kind = X.structure.kind === "symmetric" ? "symmetric" : "hermitian";
  // One tile would leave T = A, so a small matrix is cut finer than speed alone would have it.
  const isSmall = X instanceof Matrix && options?.tileSize === undefined && n < AASEN_STEPS * TILING.indefinite.least;
  const tileSize = isSmall ? Math.max(Math.ceil(n / AASEN_STEPS), 1) : undefined;
  return run("ldl", [X], { ...aasenJob(X), bandwidth: undefined, tileSize }, options, (flow, keep) => {
    const input = flow.input(X);
    const mirrored = requireMirrored(flow, input, kind, rowScaling).A;
    const norm = infinityNorm(flow, mirrored);
    const W = reusable(X, input, type, options) ?? flow.output(type, n, n, "row");
    copy(flow, mirrored, W);
    const tiles = factorAasen(flow, W, kind, true);
    const { factors: band, diagonal } = keepFactors(flow, keep, tiles.band);
    requireFinitePivots(diagonal);
    const [pivots, bandPivots] = [flow.fetch(tiles.pivots), flow.fetch(tiles.bandPivots)];
    const packed = { kind, factors: keep(W), T: keep(tiles.T), band, diagonal, pivots, bandPivots, norm };
    return new LdlFactorization({ ...packed, tileSize: flow.tileSize });
  });
}
