/** The unitary factorizations. */

import type { Image } from "../../algorithms/qr/drivers.js";
import { factorImage } from "../../algorithms/qr/drivers.js";
import { QR_METHODS, type QrMethod } from "../../algorithms/qr/methods.js";
import { checkBoolean, checkChoice } from "../../matrix/arguments.js";
import { ArgumentError, ShapeError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import { Matrix } from "../../matrix/matrix.js";
import type { DType } from "../../matrix/scalar.js";
import { qrJob } from "../../planning/jobs.js";
import { chooseQr } from "../../planning/methods/qr.js";
import type { OverwriteOptions } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { run } from "../../planning/run.js";
import type { Operand } from "../../tasks/operand.js";
import { type Input, type MatrixOf, operand, type TypeOf } from "./arguments/operands.js";
import { checkOptions } from "./arguments/options.js";
import { permutationOf } from "./factorization.js";
import { OrthogonalFactorization, type PackedQr } from "./orthogonal.js";

export interface MethodOption {
  /**
   * "tree" is the default for a tall or a distributed matrix, and "householder" for any other. They are equally
   * accurate. CholQR communicates least, but needs full rank, and Q loses orthogonality as ε·κ², or as ε·κ with
   * "cholqr-dd".
   */
  method?: "householder" | "tree" | "cholqr" | "cholqr-dd";
}

export interface UnitaryOptions extends OverwriteOptions, MethodOption {
  /** Makes Q square, and gives the triangle A's shape. */
  full?: boolean;
}

export interface QrOptions extends UnitaryOptions {
  /**
   * Column pivoting, which takes the longest remaining column at each step, so that R's diagonal decreases. It needs a
   * matrix in memory.
   */
  pivoting?: boolean | "column" | "none";
}

/** A·P = Q·R. */
export class QrFactorization<D extends DType = DType, M = Matrix<D>> extends OrthogonalFactorization<D, M> {
  /** @internal */ private order: number[] | undefined;

  /** The upper triangle or trapezoid. Its diagonal is real. */
  get R(): M {
    return this.triangle;
  }

  /** Column j of Q·R is column `permutation[j]` of A. */
  get permutation(): number[] {
    this.order ??= permutationOf(this.packed.first.cols, this.packed.pivots);
    return this.order;
  }
}

/** A = L·Q. */
export class LqFactorization<D extends DType = DType, M = Matrix<D>> extends OrthogonalFactorization<D, M> {
  /** The lower triangle or trapezoid. */
  get L(): M {
    return this.triangle;
  }
}

/** A = Q·L. */
export class QlFactorization<D extends DType = DType, M = Matrix<D>> extends OrthogonalFactorization<D, M> {
  /** The lower factor, which is zero above the diagonal that ends in its last entry. */
  get L(): M {
    return this.triangle;
  }
}

/** A = R·Q. */
export class RqFactorization<D extends DType = DType, M = Matrix<D>> extends OrthogonalFactorization<D, M> {
  /** The upper factor, which is zero under the diagonal that ends in its last entry. */
  get R(): M {
    return this.triangle;
  }
}

type Of<A> = MatrixOf<A, TypeOf<A>>;

/** QR factorization of a matrix of any shape and rank. */
export function qr<A extends Input>(A: A, options?: QrOptions): QrFactorization<TypeOf<A>, Of<A>> {
  checkOptions("qr", options, ["pivoting", ...KEYS]);
  return new QrFactorization(factor("qr", operand(A), { isTransposed: false, isReversed: false }, options));
}

/** LQ factorization of a matrix of any shape and rank. */
export function lq<A extends Input>(A: A, options?: UnitaryOptions): LqFactorization<TypeOf<A>, Of<A>> {
  checkOptions("lq", options, KEYS);
  return new LqFactorization(factor("lq", operand(A), { isTransposed: true, isReversed: false }, options));
}

/** QL factorization of a matrix of any shape and rank. */
export function ql<A extends Input>(
  A: A,
  options?: Omit<UnitaryOptions, "overwrite">,
): QlFactorization<TypeOf<A>, Of<A>> {
  checkOptions("ql", options, REVERSED_KEYS);
  return new QlFactorization(factor("ql", operand(A), { isTransposed: false, isReversed: true }, options));
}

/** RQ factorization of a matrix of any shape and rank. */
export function rq<A extends Input>(
  A: A,
  options?: Omit<UnitaryOptions, "overwrite">,
): RqFactorization<TypeOf<A>, Of<A>> {
  checkOptions("rq", options, REVERSED_KEYS);
  return new RqFactorization(factor("rq", operand(A), { isTransposed: true, isReversed: true }, options));
}

const REVERSED_KEYS = ["full", "method"];
const KEYS = [...REVERSED_KEYS, "overwrite"];

/** @internal */
export function checkQrMethod(options: MethodOption | undefined): QrMethod | undefined {
  return options?.method === undefined ? undefined : checkChoice("method", options.method, QR_METHODS);
}

function factor(routine: string, given: Operand, image: Image, options: QrOptions | undefined): PackedQr {
  const A = image.isTransposed ? given.T : given;
  const { type, rows: m, cols: n } = A;
  const isFull = checkBoolean("full", options?.full ?? false);
  const pivoting = checkChoice("pivoting", options?.pivoting ?? false, [true, false, "column", "none"]);
  const isPivoted = pivoting === true || pivoting === "column";
  const method = checkQrMethod(options) ?? (isPivoted ? "householder" : chooseQr(A));
  if (isPivoted && method !== "householder") throw new ArgumentError(`pivoting does not go with method: "${method}".`);
  if (isPivoted && !(A instanceof Matrix)) {
    throw new ArgumentError(
      `qr with pivoting needs a matrix in memory, not a ${A.constructor.name}. Use gather() first.`,
    );
  }
  if (method.startsWith("cholqr") && (m < n || (isFull && m > n))) {
    throw m < n
      ? new ShapeError(
          `${routine} by "${method}" needs a ${image.isTransposed ? "wide" : "tall"} or square matrix, but A is ${formatShape(given)}.`,
        )
      : new ArgumentError(`"${method}" gives the thin Q only. For full: true, use "householder" or "tree".`);
  }

  const plan = planCall(routine, [A], qrJob(type, m, n, method), options);
  const kept = run(plan, factorImage, A, { method, isPivoted, mayOverwrite: options?.overwrite, ...image });
  return { isFull, options: { threads: options?.threads, target: options?.target }, ...kept };
}
