/** LU factorization. */

import { copy, inType } from "../../algorithms/blas/elementwise.js";
import { largest, rowAndColumnSums } from "../../algorithms/blas/norms.js";
import { transformedFactors } from "../../algorithms/lu/butterfly.js";
import { factorLu, luBand, permutedLower } from "../../algorithms/lu/factor.js";
import { type Pivoting, requireNoBreakdown, tryButterfly } from "../../algorithms/lu/pivoting.js";
import { luFactors } from "../../algorithms/lu/solve.js";
import { type Determinant, determinantOfLu } from "../../algorithms/solving/determinant.js";
import type { Factors } from "../../algorithms/solving/factors.js";
import { requireFinite, requireFinitePivots } from "../../algorithms/solving/inspect.js";
import { refining } from "../../algorithms/solving/refine.js";
import { tinyLu } from "../../algorithms/tiny.js";
import { isBounded } from "../../matrix/band.js";
import type { Matrix } from "../../matrix/matrix.js";
import { type DType, float64 } from "../../matrix/scalar.js";
import { unitLower, upper } from "../../matrix/structure.js";
import { luJob } from "../../planning/jobs.js";
import { bandwidthOf, type Operand, reusable, run } from "../../planning/run.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { type Input, type MatrixOf, operand, requireSquare, type TypeOf } from "./arguments/operands.js";
import { allowsShortcut, checkOptions, finished } from "./arguments/options.js";
import { defaultPivoting, type LuOptions, pivotingOf } from "./arguments/pivoting.js";
import { Factorization, keepFactors, type Packed, permutationOf } from "./factorization.js";

/** P·A = L·U. The factors are matrices of A's kind M, and are formed when they are first read. */
export class LuFactorization<D extends DType = DType, M = Matrix<D>> extends Factorization<D, M> {
  /** @internal */ declare protected readonly packed: Packed & { readonly pivots: Matrix };
  /** @internal */ private lowerFactor: Operand | undefined;
  /** @internal */ private upperFactor: Operand | undefined;
  /** @internal */ private rowOrder: number[] | undefined;

  /** The m × min(m, n) lower factor, with ones on its diagonal. The exchanges make it dense even for a band. */
  get L(): M {
    const { factors, pivots } = this.packed;
    this.lowerFactor ??= bandwidthOf(factors) ? this.spreadBand() : this.extract(unitLower, factors.rows, pivots.rows);
    return this.lowerFactor as M;
  }

  /** The min(m, n) × n upper factor. */
  get U(): M {
    this.upperFactor ??= this.extract(upper, this.packed.pivots.rows, this.packed.factors.cols);
    return this.upperFactor as M;
  }

  /** Row i of L·U is row `permutation[i]` of A. */
  get permutation(): number[] {
    this.rowOrder ??= permutationOf(this.packed.factors.rows, this.packed.pivots);
    return this.rowOrder;
  }

  /** @internal */
  protected override get holdings(): (Operand | undefined)[] {
    return [this.packed.factors, this.lowerFactor, this.upperFactor];
  }

  /** @internal */
  protected factorsIn(flow: TaskFlow, tiles: Tiles): Factors {
    return luFactors(flow, tiles, flow.input(this.packed.pivots));
  }

  /** @internal */
  protected determinant(): Determinant {
    return determinantOfLu(this.diagonal, this.packed.pivots);
  }

  /** @internal */
  private spreadBand(): Operand {
    const { factors, pivots, tileSize } = this.packed;
    return run("factor", [factors], { ...luJob(factors), tileSize }, undefined, (flow, keep) => {
      const L = flow.output(factors.type, factors.rows, pivots.rows, "row");
      permutedLower(flow, flow.input(factors), flow.input(pivots), L);
      return keep(L);
    });
  }
}

/** @internal Factors of the transformed matrix, beside a copy of A to refine against. */
export class ButterflyFactorization<D extends DType, M> extends LuFactorization<D, M> {
  private pivoted: LuFactorization<D, M> | undefined;

  constructor(
    packed: Packed,
    private readonly original: Operand,
  ) {
    super(packed);
  }

  override get L(): M {
    return this.ofOriginal.L;
  }

  override get U(): M {
    return this.ofOriginal.U;
  }

  override get permutation(): number[] {
    return this.ofOriginal.permutation;
  }

  override close(): void {
    super.close();
    this.pivoted?.close();
  }

  protected override get holdings(): Operand[] {
    return [this.packed.factors, this.original];
  }

  /** No rows of A make up the transformed matrix, so whoever asks for A's factors needs a factorization of A. */
  private get ofOriginal(): LuFactorization<D, M> {
    this.pivoted ??= tiledLu(this.original, defaultPivoting, undefined);
    return this.pivoted;
  }

  protected override factorsIn(flow: TaskFlow, tiles: Tiles): Factors {
    const system = { A: inType(flow, flow.input(this.original), tiles.type), norm: this.packed.norm };
    return refining(flow, system, transformedFactors(flow, tiles, flow.input(this.packed.pivots)));
  }
}

const LU_KEYS = ["pivoting", "threshold", "overwrite"];

/** LU factorization of a matrix of any shape. A singular matrix factors too, with a zero on the diagonal of U. */
export function lu<A extends Input>(A: A, options?: LuOptions): LuFactorization<TypeOf<A>, MatrixOf<A, TypeOf<A>>> {
  checkOptions("lu", options, LU_KEYS);
  const X = operand(A);
  const pivoting = pivotingOf(options, X);
  const tiny = pivoting === defaultPivoting && allowsShortcut(options) ? tinyLu(X) : undefined;
  return tiny ? finished(options, new LuFactorization(tiny)) : tiledLu(X, pivoting, options);
}

function tiledLu<D extends DType, M>(
  A: Operand,
  pivoting: Pivoting,
  options: LuOptions | undefined,
): LuFactorization<D, M> {
  if (pivoting.triesButterfly) requireSquare('pivoting: "butterfly"', A);
  return run("lu", [A], luJob(A), options, (flow, keep) => {
    const input = flow.input(A);
    const [rowSums, columnSums] = rowAndColumnSums(flow, input);
    requireFinite(flow, input, "A", columnSums);
    const [norm, rowNorm] = [largest(columnSums), largest(rowSums)];
    // Row-major, so that the rows to exchange are contiguous.
    const output = (): Tiles => flow.output(A.type, A.rows, A.cols, "row", luBand(flow, input));
    const W = reusable(A, input, A.type, options) ?? output();
    if (W !== input) copy(flow, input, W);
    const pivots = flow.result(float64, Math.min(A.rows, A.cols), 1);

    const F = pivoting.triesButterfly ? output() : undefined;
    if (F && tryButterfly(flow, { A: W, norm }, F, pivots)) {
      const packed = { ...keepFactors(flow, keep, F), norm, rowNorm, pivots: flow.fetch(pivots) };
      // The butterflies are cut to the tiles.
      return new ButterflyFactorization<D, M>({ ...packed, tileSize: flow.tileSize }, keep(W));
    }
    factorLu(flow, W, pivots, pivoting.panels);
    const { factors, diagonal } = keepFactors(flow, keep, W);
    requireNoBreakdown(pivoting, diagonal, A.rows);
    requireFinitePivots(diagonal);
    // A band's L takes the exchanges panel by panel.
    const tileSize = isBounded(W.band) ? flow.tileSize : undefined;
    return new LuFactorization<D, M>({ factors, diagonal, norm, rowNorm, pivots: flow.fetch(pivots), tileSize });
  });
}
