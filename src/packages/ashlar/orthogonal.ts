/**
 * What QR, LQ, QL and RQ have in common. Each is the QR factorization of an image of A: its transpose, A with its rows
 * and columns in reverse order, or both.
 */

import { copy, fill, inType, reverse } from "../../algorithms/blas/elementwise.js";
import { maxNorm, reduceRows } from "../../algorithms/blas/norms.js";
import { permuteRows } from "../../algorithms/lu/panels.js";
import { conjugated, type Qr, type QrTiles, qrOf } from "../../algorithms/qr/factors.js";
import type { Plan } from "../../algorithms/qr/householder.js";
import type { QrMethod } from "../../algorithms/qr/methods.js";
import { solveAdjointByQr, solveByQr } from "../../algorithms/qr/solve.js";
import { requireFinite } from "../../algorithms/solving/inspect.js";
import { checkBoolean, checkChoice } from "../../matrix/arguments.js";
import { NonFiniteError, ShapeError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import { Matrix } from "../../matrix/matrix.js";
import { type DType, type Promote, promote, type ScalarType, ZERO } from "../../matrix/scalar.js";
import { gpu } from "../../planning/gpu.js";
import { qrJob } from "../../planning/jobs.js";
import { type Keep, type Operand, run } from "../../planning/run.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import {
  type Input,
  isFlat,
  type Like,
  requireRightHandSide,
  shapedLike,
  type TypeOf,
  vectorOperand,
} from "./arguments/operands.js";
import { checkOptions, type Options } from "./arguments/options.js";
import { closeAll } from "./factorization.js";

export interface ApplyOptions extends Options {
  /** Q·C by default, or C·Q. */
  side?: "left" | "right";
  /** Qᴴ in the place of Q. */
  adjoint?: boolean;
}

/** @internal */
export interface Image {
  readonly isTransposed: boolean;
  readonly isReversed: boolean;
}

/** @internal The factors of the image, as in `QrTiles`. */
export interface PackedQr extends Image {
  readonly first: Operand;
  readonly second: Operand;
  readonly plan: Plan | undefined;
  readonly method: QrMethod;
  readonly tileSize: number;
  readonly isFull: boolean;
  /** Where the caller had it computed, and so where Q is formed, unless the GPU has been closed since. */
  readonly means: Pick<Options, "threads" | "target">;
  /** The exchanges of columns, if there are any. */
  readonly pivots: Matrix | undefined;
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

  /** Square with `full`, and otherwise as thin as the product allows. */
  get Q(): M {
    const { rows: m } = this.packed.first;
    this.unitary ??= this.form("Q", m, this.inner, (qr, Y) => qr.form(Y));
    return this.unitary as M;
  }

  /**
   * Q·C, Qᴴ·C, C·Q or C·Qᴴ without forming Q. This Q is the square one, with or without `full`, except that CholQR
   * knows only the thin one. A C that fits the thin Q alone is multiplied by that.
   */
  applyQ<C extends Input>(C: C, options?: ApplyOptions): Like<C, Promote<D, TypeOf<C>>> {
    checkOptions("applyQ", options, ["side", "adjoint"]);
    const isRight = checkChoice("side", options?.side ?? "left", ["left", "right"]) === "right";
    const isAdjoint = checkBoolean("adjoint", options?.adjoint ?? false);
    const { first, plan, isTransposed } = this.packed;
    const given = vectorOperand(C);
    // From the right, a flat list is a row, and the product is that of the transposes.
    const X = isRight && !isFlat(C) ? given.T : given;
    const isConjugate = isRight !== isTransposed;
    const isProjection = isAdjoint !== isConjugate;
    const [m, k] = [first.rows, Math.min(first.rows, first.cols)];
    const order = plan ? m : k;
    const fitting = new Set(isProjection ? [m] : [order, k]);
    if (!fitting.has(X.rows)) {
      throw new ShapeError(
        `C is ${formatShape(given)}, but this product with Q needs ${[...fitting].join(" or ")} ${isRight ? "columns" : "rows"}.`,
      );
    }
    const product = this.map("applyQ", X, isProjection ? order : m, isConjugate, options, (_, qr, source, Y) =>
      (isProjection ? qr.multiplyAdjoint : qr.multiply)(source, Y),
    );
    return shapedLike(X === given ? product : product.T, C);
  }

  /**
   * The X with the least ‖A·X − B‖, or for a wide A the shortest that solves A·X = B. A must have full rank: only a
   * zero on the triangle's diagonal is noticed. `lstsq` tests the rank.
   */
  solve<B extends Input>(B: B, options?: Options): Like<B, Promote<D, TypeOf<B>>> {
    checkOptions("solve", options);
    const { first, isTransposed, pivots } = this.packed;
    const A = isTransposed ? first.T : first;
    const rhs = vectorOperand(B);
    requireRightHandSide(A, rhs);
    const X = this.map("solve", rhs, A.cols, isTransposed, options, (flow, qr, source, Y) => {
      requireFinite(flow, flow.input(rhs), "B", reduceRows(flow, "max", source.T));
      (isTransposed ? solveAdjointByQr : solveByQr)(flow, qr, source, Y);
      if (pivots) permuteRows(flow, flow.input(pivots), Y, "backward");
      if (!Number.isFinite(maxNorm(flow, Y))) throw new NonFiniteError("The solution overflows. Use lstsq.");
    });
    return shapedLike(X, B);
  }

  /** Frees the scratch files of a disk matrix's factors now, and not at some garbage collection. Others have none. */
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
    const { cols: n } = this.packed.first;
    this.triangular ??= this.form("R", this.inner, n, ({ R }, Y, flow) => {
      if (R.height < Y.height) fill(flow, ZERO, Y);
      copy(flow, R, Y.slice(0, R.height));
    });
    return this.triangular as M;
  }

  /** @internal The side that the two factors share. */
  private get inner(): number {
    const { first, isFull } = this.packed;
    return isFull ? first.rows : Math.min(first.rows, first.cols);
  }

  /** @internal A factor of A, from the factor of the image that `write` makes. */
  private form(name: string, rows: number, cols: number, write: (qr: Qr, Y: Tiles, flow: TaskFlow) => void): Operand {
    const { first, isTransposed, means } = this.packed;
    const options = name === "Q" && gpu.current ? means : { threads: means.threads };
    const factor = this.call(name, [], first.type, name === "Q" ? cols : 1, options, (flow, tiles, keep) =>
      keep(
        this.restored(flow, flow.output(first.type, rows, cols, "column"), (Y) => write(qrOf(flow, tiles), Y, flow)),
      ),
    );
    return isTransposed ? factor.T : factor;
  }

  /** @internal A matrix of so many rows, which `write` makes from X and the factors or their conjugates. */
  private map(
    routine: string,
    X: Operand,
    rows: number,
    isConjugate: boolean,
    options: Options | undefined,
    write: (flow: TaskFlow, qr: Qr, source: Tiles, Y: Tiles) => void,
  ): Operand {
    const type = promote(this.packed.first.type, X.type);
    return this.call(routine, [X], type, X.cols, options, (flow, tiles, keep) => {
      const input = inType(flow, flow.input(X), type);
      const source = this.packed.isReversed ? flow.temporary(type, X.rows, X.cols) : input;
      if (source !== input) reverse(flow, input, source);
      const qr = qrOf(flow, isConjugate ? conjugated(tiles) : tiles);
      const Y = flow[X instanceof Matrix ? "result" : "output"](type, rows, X.cols, "column");
      return keep(this.restored(flow, Y, (image) => write(flow, qr, source, image)));
    });
  }

  /** @internal Fills Y, given what writes its image. */
  private restored(flow: TaskFlow, Y: Tiles, write: (image: Tiles) => void): Tiles {
    const image = this.packed.isReversed ? flow.temporary(Y.type, Y.height, Y.width) : Y;
    write(image);
    if (image !== Y) reverse(flow, image, Y);
    return Y;
  }

  /** @internal Runs `body` on the factors in `type`. It amounts to multiplying so many columns by Q. */
  private call(
    routine: string,
    others: readonly Operand[],
    type: ScalarType,
    columns: number,
    options: Options | undefined,
    body: (flow: TaskFlow, tiles: QrTiles, keep: Keep) => Operand,
  ): Operand {
    const { first, second, plan, method, tileSize } = this.packed;
    const job = { ...qrJob(type, first.rows, first.cols, method, columns), tileSize };
    return run(routine, [first, second, ...others], job, options, (flow, keep) => {
      const [V, T] = [first, second].map((factor) => inType(flow, flow.input(factor), type));
      return body(flow, { first: V, second: T, plan }, keep);
    });
  }
}
