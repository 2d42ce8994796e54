/** What every factorization of a square matrix can do. */

import { triangleOf } from "../../algorithms/blas/drivers.js";
import type { Determinant } from "../../algorithms/solving/determinant.js";
import { requireNonzeroPivots } from "../../algorithms/solving/inspect.js";
import type { FactorLoader, KeptFactors } from "../../algorithms/solving/kept.js";
import { inverseFromKept, rcondFromKept, solveWithKept } from "../../algorithms/solving/kept.js";
import { tinySubstitute } from "../../algorithms/tiny.js";
import { TINY } from "../../algorithms/tuning.js";
import { checkChoice } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import { Matrix } from "../../matrix/matrix.js";
import { type DType, type Promote, promote, type Scalar, type ScalarType } from "../../matrix/scalar.js";
import type { Structure } from "../../matrix/structure.js";
import type { Job } from "../../planning/job.js";
import { CONDITION_SOLVES, passOver, substitutionJob } from "../../planning/jobs.js";
import type { Options } from "../../planning/options.js";
import { allowsShortcut } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { finished, run } from "../../planning/run.js";
import type { Operand } from "../../tasks/operand.js";
import type { StoreView } from "../../tasks/store.js";
import {
  type Input,
  type Like,
  requireRightHandSide,
  requireSquare,
  scalarLike,
  shapedLike,
  type TypeOf,
  vectorOperand,
} from "./arguments/operands.js";
import { checkOptions } from "./arguments/options.js";

/** A determinant as sign·exp(logAbsDet). The sign has modulus 1, or is 0 for a singular matrix. */
export interface LogDeterminant<D extends DType> {
  sign: Scalar<D>;
  logAbsDet: number;
}

/** @internal */
export function logDeterminant<D extends DType>(determinant: Determinant, A: Operand): LogDeterminant<D> {
  return { sign: scalarLike(determinant.sign, A), logAbsDet: determinant.logOfModulus };
}

export interface RcondOptions extends Options {
  /** The norm of the condition number: 1 by default. */
  norm?: 1 | "inf";
}

/** @internal */
export function isInfinityNorm(options: RcondOptions | undefined): boolean {
  return checkChoice("norm", options?.norm ?? 1, [1, "inf"]) === "inf";
}

/** @internal The order of `length` indices after each exchange i ↔ pivots(i) among those from `first` on. */
export function permutationOf(length: number, pivots: Matrix | undefined, first: number = 0): number[] {
  const order = Array.from({ length }, (_, i) => i);
  for (const [i, p] of pivots?.toTypedArray().entries() ?? []) {
    [order[first + i], order[first + p]] = [order[first + p], order[first + i]];
  }
  return order;
}

export abstract class Factorization<D extends DType, M> {
  /** @internal */
  protected readonly packed: KeptFactors;

  /** @internal */
  constructor(packed: KeptFactors) {
    this.packed = packed;
  }

  /** Solves A·X = B. Only a pivot that is exactly zero counts as singular: see `rcond`. */
  solve<B extends Input>(B: B, options?: Options): Like<B, Promote<D, TypeOf<B>>> {
    checkOptions("solve", options);
    const { factors, pivots, tileSize } = this.packed;
    const rhs = vectorOperand(B);
    requireSquare("solve", factors, " For least squares, use lstsq.");
    requireRightHandSide(factors, rhs);
    const type = promote(factors.type, rhs.type);
    const tiny =
      tileSize === undefined && allowsShortcut(options) ? tinySubstitute(factors, pivots, rhs, type) : undefined;
    if (tiny) return shapedLike(finished(options, tiny), B);

    requireNonzeroPivots(this.diagonal);
    if (
      tileSize !== undefined &&
      factors instanceof Matrix &&
      factors.band &&
      !factors.band.padding &&
      "store" in rhs
    ) {
      throw new ArgumentError(
        "These band factors are one tile, and so cannot solve for a distributed or disk matrix. Use solve(A, B), or give lu a tileSize.",
      );
    }
    const plan = planCall("solve", [...this.operands, rhs], this.jobFor(type, rhs.cols), options);
    return shapedLike(run(plan, solveWithKept, this.packed, this.loader, rhs), B);
  }

  /** The determinant of A. It overflows only if its value does. */
  det(): Scalar<D> {
    requireSquare("det", this.packed.factors);
    return scalarLike(this.determinant().value, this.packed.factors);
  }

  /** The determinant of A as a sign and a logarithm. */
  slogdet(): LogDeterminant<D> {
    requireSquare("slogdet", this.packed.factors);
    return logDeterminant(this.determinant(), this.packed.factors);
  }

  /** A⁻¹, from a copy of the factors. Only a pivot that is exactly zero counts as singular. */
  inverse(options?: Options): M {
    checkOptions("inverse", options);
    const { factors } = this.packed;
    requireSquare("inverse", factors);
    requireNonzeroPivots(this.diagonal);
    const plan = planCall("inverse", this.operands, this.jobFor(factors.type, factors.rows), options);
    return run(plan, inverseFromKept, this.packed, this.loader) as M;
  }

  /** An estimate of 1 / (‖A‖·‖A⁻¹‖): near 1 if A is well conditioned, and 0 if it is singular. */
  rcond(options?: RcondOptions): number {
    checkOptions("rcond", options, ["norm"]);
    const { factors } = this.packed;
    const isByRows = isInfinityNorm(options);
    requireSquare("rcond", factors);
    const plan = planCall("rcond", this.operands, this.jobFor(factors.type, CONDITION_SOLVES), options);
    return run(plan, rcondFromKept, this.packed, this.loader, isByRows);
  }

  /**
   * Frees the scratch files of a disk matrix's factors now, without waiting for garbage collection. For other factors
   * it does nothing.
   */
  close(): void {
    closeAll(this.ownedMatrices);
  }

  /** @internal The matrices that the `loader` reads. */
  protected get operands(): Operand[] {
    return [this.packed.factors];
  }

  /** @internal */
  protected get ownedMatrices(): (Operand | undefined)[] {
    return [this.packed.factors];
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `${this.constructor.name} of a ${formatShape(this.packed.factors)} ${this.packed.factors.dtype} matrix`;
  }

  /** @internal */
  protected abstract get loader(): FactorLoader;

  /** @internal */
  protected abstract determinant(): Determinant;

  /** @internal */
  protected get diagonal(): Matrix {
    return this.packed.diagonal ?? (this.packed.factors as Matrix).storedDiagonal;
  }

  /** @internal A triangle of the packed factors' top left corner. */
  protected extract(structure: Structure, rows: number, cols: number): Operand {
    return extractTriangle(this.packed.factors, structure, rows, cols);
  }

  /** @internal */
  private jobFor(type: ScalarType, columns: number): Job {
    return { tileSize: this.packed.tileSize, ...substitutionJob(this.packed.factors, type, columns) };
  }
}

/**
 * @internal A triangle of the top left corner of the factors. It is a copy, except that whole distributed or disk
 * factors are returned as a read-only view.
 */
function extractTriangle(factors: Operand, structure: Structure, rows: number, cols: number): Operand {
  if (factors instanceof Matrix) {
    if (rows * cols <= TINY.entries) return factors.slice(0, rows, 0, cols).as(structure).clone();
  } else if (rows === factors.rows && cols === factors.cols) return frozen(factors).as(structure);
  const plan = planCall("factor", [factors], passOver(factors, factors.type));
  return run(plan, triangleOf, factors, structure, rows, cols);
}

/** @internal */
function frozen(A: StoreView): StoreView {
  A.store.isFrozen = true;
  return A;
}

/** @internal */
export function closeAll(matrices: readonly (Operand | undefined)[]): void {
  for (const A of matrices) if (A && !(A instanceof Matrix)) A.store.close?.();
}
