/** LU factorization. */

import type { KeptLu } from "../../algorithms/lu/driver.js";
import { loadLu, lowerFactorOfBand, luOf } from "../../algorithms/lu/driver.js";
import type { Pivoting } from "../../algorithms/lu/panels.js";
import { defaultPivoting } from "../../algorithms/lu/panels.js";
import { type Determinant, determinantOfLu } from "../../algorithms/solving/determinant.js";
import type { FactorLoader } from "../../algorithms/solving/kept.js";
import { tinyLu } from "../../algorithms/tiny.js";
import type { Matrix } from "../../matrix/matrix.js";
import type { DType } from "../../matrix/scalar.js";
import { unitLower, upper } from "../../matrix/structure.js";
import { luJob } from "../../planning/jobs.js";
import { allowsShortcut } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { finished, run } from "../../planning/run.js";
import type { Operand } from "../../tasks/operand.js";
import { bandwidthOf } from "../../tasks/operand.js";
import { type Input, type MatrixOf, operand, requireSquare, type TypeOf } from "./arguments/operands.js";
import { checkOptions } from "./arguments/options.js";
import { type LuOptions, pivotingOf } from "./arguments/pivoting.js";
import { Factorization, permutationOf } from "./factorization.js";

/** P·A = L·U. The factors are matrices of A's kind M, and are formed when they are first read. */
export class LuFactorization<D extends DType = DType, M = Matrix<D>> extends Factorization<D, M> {
  /** @internal */ declare protected readonly packed: KeptLu;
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
  protected override get ownedMatrices(): (Operand | undefined)[] {
    return [this.packed.factors, this.lowerFactor, this.upperFactor];
  }

  /** @internal */
  protected get loader(): FactorLoader {
    return loadLu as FactorLoader;
  }

  /** @internal */
  protected determinant(): Determinant {
    return determinantOfLu(this.diagonal, this.packed.pivots);
  }

  /** @internal */
  private spreadBand(): Operand {
    const { factors, tileSize } = this.packed;
    return run(planCall("factor", [factors], { ...luJob(factors), tileSize }), lowerFactorOfBand, this.packed);
  }
}

/** @internal Factors of the transformed matrix, beside a copy of A to refine against. */
export class ButterflyFactorization<D extends DType, M> extends LuFactorization<D, M> {
  declare protected readonly packed: Required<KeptLu>;
  private pivoted: LuFactorization<D, M> | undefined;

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

  protected override get ownedMatrices(): Operand[] {
    return [this.packed.factors, this.packed.original];
  }

  /**
   * A partially pivoted factorization of A itself, for `L`, `U` and `permutation`. The butterflies mix A's rows, so the
   * transformed factors cannot supply those.
   */
  private get ofOriginal(): LuFactorization<D, M> {
    this.pivoted ??= tiledLu(this.packed.original, defaultPivoting, undefined);
    return this.pivoted;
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
  const kept = run(planCall("lu", [A], luJob(A), options), luOf, A, pivoting, options?.overwrite);
  return kept.original ? new ButterflyFactorization(kept) : new LuFactorization(kept);
}
