/** Products, sums and multiples. */

import { multipleOf, productOf, storedDiagonalOf, sumOf } from "../../algorithms/blas/drivers.js";
import { tinyCombine, tinyMultiply } from "../../algorithms/tiny.js";
import { describe } from "../../matrix/arguments.js";
import { ArgumentError, ShapeError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import { Matrix, type Vector } from "../../matrix/matrix.js";
import type { Entry } from "../../matrix/rows.js";
import { type Complex, isComplex, type Promote, promote, type Scalar, toComplex } from "../../matrix/scalar.js";
import { isSparse, type KINDS, MULTIPLY, type Sparse } from "../../matrix/sparse.js";
import { passOver, productJob } from "../../planning/jobs.js";
import type { Options } from "../../planning/options.js";
import { allowsShortcut } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { finished, run } from "../../planning/run.js";
import { traced } from "../../planning/trace.js";
import type { Operand } from "../../tasks/operand.js";
import { entriesOf } from "../../tasks/operand.js";
import {
  type Combined,
  type Common,
  type Input,
  isFlat,
  type Like,
  operand,
  requireFactors,
  requireSquare,
  scalarLike,
  shapedLike,
  type TypeOf,
  vectorOperand,
} from "./arguments/operands.js";
import { checkOptions } from "./arguments/options.js";

/** The result of a product, which is a vector if B is a flat list. */
export type Product<A, B> =
  B extends ArrayLike<Entry>
    ? Vector<Common<A, B>>
    : [A, B] extends [Sparse, infer S extends Sparse]
      ? S[typeof KINDS][Common<A, B>]
      : Combined<A, B>;

/** The matrix product A·B. The product of two bands is a band, and that of two sparse matrices is sparse. */
export function matmul<A extends Input | Sparse, B extends Input | Sparse>(
  A: A,
  B: B,
  options?: Options,
): Product<A, B> {
  checkOptions("matmul", options);
  const sparse = isSparse(A) ? A : isSparse(B) ? B : undefined;
  if (sparse) return traced(options, () => sparse[MULTIPLY](A, B, options)) as Product<A, B>;
  const left = operand(A);
  const right = vectorOperand(B);
  requireFactors(left, right);
  return shapedLike(product(left, right, isFlat(B), options), B);
}

/** The inner product xᴴ·y of two vectors. A complex x is conjugated. */
export function dot<X extends Input, Y extends Input>(x: X, y: Y, options?: Options): Scalar<Common<X, Y>> {
  checkOptions("dot", options);
  const [u, v] = [vectorOperand(x), vectorOperand(y)];
  const [p, q] = [u, v].map((w) => (w.cols === 1 ? w : w.T));
  if (p.cols !== 1 || q.cols !== 1 || p.rows !== q.rows) {
    throw new ShapeError(
      `dot needs two vectors of one length, but got ${formatShape(u)} and ${formatShape(v)}. For matrices, use matmul.`,
    );
  }
  return (product(p.H, q, true, options) as Matrix).read(0, 0) as Scalar<Common<X, Y>>;
}

/** The result of an entrywise operation, which is a vector if both operands are flat lists. */
export type Entrywise<A, B> = A extends ArrayLike<Entry> ? Product<A, B> : Combined<A, B>;

/** A + B. */
export function add<A extends Input, B extends Input>(A: A, B: B, options?: Options): Entrywise<A, B> {
  return shapedLike(sum("add", vectorOperand(A), 1, vectorOperand(B), options), A, B);
}

/** A − B. */
export function subtract<A extends Input, B extends Input>(A: A, B: B, options?: Options): Entrywise<A, B> {
  return shapedLike(sum("subtract", vectorOperand(A), -1, vectorOperand(B), options), A, B);
}

/** α·A, in the precision of A. */
export function scale<A extends Input, Alpha extends number | Complex>(
  A: A,
  alpha: Alpha,
  options?: Options,
): Like<A, Alpha extends number ? TypeOf<A> : Promote<TypeOf<A>, "complex64">> {
  checkOptions("scale", options);
  const X = vectorOperand(A);
  if (typeof alpha !== "number" && !isComplex(alpha)) {
    throw new ArgumentError(`scale multiplies by a number or by { re, im }, not by ${describe(alpha)}.`);
  }
  const tiny = typeof alpha === "number" && allowsShortcut(options) ? tinyCombine(X.type, alpha, X) : undefined;
  if (tiny) return shapedLike(finished(options, tiny), A);
  const type = typeof alpha === "number" ? X.type : X.type.complex;
  const plan = planCall("scale", [X], passOver(X, type), options);
  return shapedLike(run(plan, multipleOf, toComplex(alpha), X, type), A);
}

/** The sum of the diagonal of a square matrix. */
export function trace<A extends Input>(A: A, options?: Options): Scalar<TypeOf<A>> {
  checkOptions("trace", options);
  const X = operand(A);
  requireSquare("trace", X);
  if (X instanceof Matrix) {
    const total = sumOfDiagonal(X, (i) => X.read(i, i));
    return finished(options, scalarLike(total, X));
  }
  const diagonal = run(planCall("trace", [X], passOver(X, X.type), options), storedDiagonalOf, X);
  const { kind } = X.structure;
  const total = sumOfDiagonal(X, (i) => (kind === "unit-triangular" ? 1 : diagonal.read(i, 0)));
  return scalarLike(kind === "hermitian" ? toComplex(total.re) : total, X);
}

function sumOfDiagonal(A: Operand, entry: (i: number) => Entry): Complex {
  const total = { re: 0, im: 0 };
  for (let i = 0; i < A.rows; i++) {
    const { re, im } = toComplex(entry(i));
    total.re += re;
    total.im += im;
  }
  return total;
}

/** @param isFetched The product is wanted in memory, wherever the operands are. */
function product(A: Operand, B: Operand, isFetched: boolean, options: Options | undefined): Operand {
  const type = promote(A.type, B.type);
  const tiny = allowsShortcut(options) ? tinyMultiply(A, B, type) : undefined;
  if (tiny) return finished(options, tiny);
  return run(planCall("matmul", [A, B], productJob(A, B, type), options), productOf, A, B, isFetched);
}

function sum(routine: string, A: Operand, sign: 1 | -1, B: Operand, options: Options | undefined): Operand {
  checkOptions(routine, options);
  if (A.rows !== B.rows || A.cols !== B.cols) {
    throw new ShapeError(`${routine} needs operands of one shape, but got ${formatShape(A)} and ${formatShape(B)}.`);
  }
  const type = promote(A.type, B.type);
  const tiny = allowsShortcut(options) ? tinyCombine(type, 1, A, sign, B) : undefined;
  if (tiny) return finished(options, tiny);
  const job = passOver(entriesOf(A) < entriesOf(B) ? B : A, type, 2);
  return run(planCall(routine, [A, B], job, options), sumOf, A, toComplex(sign), B);
}
