/** What the results of `qr`, `lq`, `ql` and `rq` have in common. */

import type { KeptQr } from "../../algorithms/qr/drivers.js";
import { productWithQ, solveWithQr, triangularFactorOf, unitaryFactorOf } from "../../algorithms/qr/drivers.js";
import { checkBoolean, checkChoice } from "../../matrix/arguments.js";
import { ShapeError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import { type DType, type Promote, promote } from "../../matrix/scalar.js";
import { openedGpu } from "../../planning/gpu/opened.js";
import { qrJob } from "../../planning/jobs.js";
import type { Options } from "../../planning/options.js";
import type { Plan } from "../../planning/plan.js";
import { planCall } from "../../planning/plan.js";
import { run } from "../../planning/run.js";
import type { Operand } from "../../tasks/operand.js";
import {
  type Input,
  isFlat,
  type Like,
  requireRightHandSide,
  shapedLike,
  type TypeOf,
  vectorOperand,
} from "./arguments/operands.js";
import { checkOptions } from "./arguments/options.js";
import { closeAll } from "./factorization.js";

export interface ApplyOptions extends Options {
  /** Q·C by default, or C·Q. */
  side?: "left" | "right";
  /** Qᴴ in the place of Q. */
  adjoint?: boolean;
}

/** @internal */
export interface PackedQr extends KeptQr {
  readonly isFull: boolean;
  /** Q is formed with the same threads and on the same target as the factors, unless the GPU has been closed since. */
  readonly options: Pick<Options, "threads" | "target">;
}

/** A as the product of a unitary Q and a triangle. The factors are of A's kind M, and are formed when first read. */
export abstract class OrthogonalFactorization<D extends DType, M> {
  /** @internal */ protected readonly packed: PackedQr;
  /** @internal */ private unitary: Operand | undefined;
  /** @internal */ private triangular: Operand | undefined;

  /** @internal */
  constructor(packed: PackedQr) {
    this.packed = packed;
  }

  /** The unitary factor. It is square with `full`, and otherwise as thin as the product allows. */
  get Q(): M {
    if (!this.unitary) {
      const { options } = this.packed;
      const plan = this.plan("Q", undefined, this.inner, openedGpu() ? options : { threads: options.threads });
      this.unitary = this.oriented(run(plan, unitaryFactorOf, this.packed, this.inner));
    }
    return this.unitary as M;
  }

  /**
   * Q·C, Qᴴ·C, C·Q or C·Qᴴ without forming Q. Here Q is the square one, with or without `full`, except after CholQR,
   * which has only the thin one. If C's shape fits only the thin Q, that is used.
   */
  applyQ<C extends Input>(C: C, options?: ApplyOptions): Like<C, Promote<D, TypeOf<C>>> {
    checkOptions("applyQ", options, ["side", "adjoint"]);
    const isRight = checkChoice("side", options?.side ?? "left", ["left", "right"]) === "right";
    const isAdjoint = checkBoolean("adjoint", options?.adjoint ?? false);
    const { first, tree, isTransposed } = this.packed;
    const given = vectorOperand(C);
    // From the right, a flat list is a row, and the product is that of the transposes.
    const X = isRight && !isFlat(C) ? given.T : given;
    const isConjugate = isRight !== isTransposed;
    const isProjection = isAdjoint !== isConjugate;
    const [m, k] = [first.rows, Math.min(first.rows, first.cols)];
    const order = tree ? m : k;
    const fitting = new Set(isProjection ? [m] : [order, k]);
    if (!fitting.has(X.rows)) {
      throw new ShapeError(
        `C is ${formatShape(given)}, but this product with Q needs ${[...fitting].join(" or ")} ${isRight ? "columns" : "rows"}.`,
      );
    }
    const application = { X, rows: isProjection ? order : m, isConjugate };
    const product = run(this.plan("applyQ", X, X.cols, options), productWithQ, this.packed, application, isProjection);
    return shapedLike(X === given ? product : product.T, C);
  }

  /**
   * The X with the least ‖A·X − B‖, or for a wide A the shortest that solves A·X = B. A must have full rank: only a
   * zero on the triangle's diagonal is noticed. `lstsq` tests the rank.
   */
  solve<B extends Input>(B: B, options?: Options): Like<B, Promote<D, TypeOf<B>>> {
    checkOptions("solve", options);
    const A = this.oriented(this.packed.first);
    const rhs = vectorOperand(B);
    requireRightHandSide(A, rhs);
    const application = { X: rhs, rows: A.cols, isConjugate: this.packed.isTransposed };
    return shapedLike(run(this.plan("solve", rhs, rhs.cols, options), solveWithQr, this.packed, application), B);
  }

  /**
   * Frees the scratch files of a disk matrix's factors now, without waiting for garbage collection. For other factors
   * it does nothing.
   */
  close(): void {
    closeAll([this.packed.first, this.packed.second, this.unitary, this.triangular]);
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    const { first, isTransposed } = this.packed;
    return `${this.constructor.name} of a ${formatShape(isTransposed ? first.T : first)} ${first.dtype} matrix`;
  }

  /** @internal */
  protected get triangle(): M {
    if (!this.triangular) {
      const plan = this.plan("R", undefined, 1, { threads: this.packed.options.threads });
      this.triangular = this.oriented(run(plan, triangularFactorOf, this.packed, this.inner));
    }
    return this.triangular as M;
  }

  /** @internal The inner dimension of the product of the two factors. */
  private get inner(): number {
    const { first, isFull } = this.packed;
    return isFull ? first.rows : Math.min(first.rows, first.cols);
  }

  /** @internal Converts a factor of A's image (see `Image`) to the orientation of A. */
  private oriented(X: Operand): Operand {
    return this.packed.isTransposed ? X.T : X;
  }

  /**
   * @internal Plans a call on the factors, and perhaps on X, that costs as much as multiplying `columns` columns by Q.
   */
  private plan(routine: string, X: Operand | undefined, columns: number, options: Options | undefined): Plan {
    const { first, second, method, tileSize } = this.packed;
    const job = { tileSize, ...qrJob(promote(first.type, (X ?? first).type), first.rows, first.cols, method, columns) };
    return planCall(routine, X ? [first, second, X] : [first, second], job, options);
  }
}
