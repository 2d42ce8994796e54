/** The checks of factorizations and eigenproblems, at a cost of order n². Norms are ∞-norms unless named. */

import { toComplex } from "../../../matrix/scalar.js";
import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import { type Complex, Matrix, norm, subtract, trace } from "../../../packages/ashlar/index.js";

import { errorFact, type Fact } from "../text/facts.js";
import { probeFor, quotient, times } from "./accuracy.js";

/** A matrix, or one that is cheaper to apply than to form. */
export type Factor = AnyMatrix | ((x: Matrix) => Matrix);

export function diagonal(entries: ArrayLike<number | Complex>): Factor {
  return (x) => {
    const entry = (i: number): Complex => {
      const [a, b] = [toComplex(entries[i]), toComplex(x.read(i, 0))];
      return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
    };
    return Matrix.generate(x.rows, 1, entry, { dtype: x.dtype });
  };
}

/** The permutation whose product with x has row `order[i]` of x as its row i. */
export function permutation(order: readonly number[]): Factor {
  return (x) => Matrix.generate(x.rows, 1, (i) => x.read(order[i], 0), { dtype: x.dtype });
}

export function inverseOf(order: readonly number[]): number[] {
  const inverse = [...order];
  for (const [i, from] of order.entries()) inverse[from] = i;
  return inverse;
}

/**
 * How nearly the factors multiply to A, judged by one random vector. `product` is how the report writes them, such as
 * "QR".
 */
export function factorError(A: AnyMatrix, factors: readonly Factor[], product: string): Fact {
  const x = probeFor(A);
  const residual = norm(subtract(through([A], x), through(factors, x)), "inf");
  const error = quotient(quotient(residual, norm(A, "inf")), norm(x, "inf"));
  return errorFact("backward error", error, `‖Ax − ${product}x‖ / (‖A‖‖x‖) for a random x`);
}

/** The two sides of an eigenproblem, as products of matrices, and the formula of its error. */
export interface Sides {
  readonly left: readonly AnyMatrix[];
  readonly right: readonly AnyMatrix[];
  readonly formula: string;
}

export function standardSides(A: AnyMatrix): Sides {
  return { left: [A], right: [], formula: "‖Ay − z‖ / (‖A‖‖y‖ + ‖z‖)" };
}

/** How nearly left·V = right·V·Λ, judged by one random combination of the eigenvectors. */
export function eigenpairError(
  { left, right, formula }: Sides,
  values: ArrayLike<number | Complex>,
  V: AnyMatrix,
): Fact {
  const x = probeFor(V);
  const [y, z] = [through([V], x), through([V, diagonal(values)], x)];
  const bound = (matrices: readonly AnyMatrix[]): number => matrices.reduce((size, M) => size * norm(M, "inf"), 1);
  const residual = norm(subtract(through(left, y), through(right, z)), "inf");
  const error = quotient(residual, bound([...left, y]) + bound([...right, z]));
  return errorFact("backward error", error, `${formula}, y = Vx, z = VΛx for a random x`);
}

/** How nearly the columns are orthonormal in the worst of these matrices. */
export function orthogonalityError(name: string, ...matrices: AnyMatrix[]): Fact {
  const errors = matrices.map((Q) => {
    const x = probeFor(Q);
    return quotient(norm(subtract(through([Q.H, Q], x), x), "inf"), norm(x, "inf"));
  });
  return errorFact("orthogonality", Math.max(...errors), `‖${name}ᴴ${name}x − x‖ / ‖x‖ for a random x`);
}

/**
 * All the singular values, or a Hermitian A's eigenvalues, have A's Frobenius norm. So the gap between the two norms is
 * a lower bound on the distance from A to any matrix with the computed values.
 */
export function normError(A: AnyMatrix, values: Float64Array, name: string): Fact {
  const size = norm(A, "fro");
  const error = quotient(Math.abs(norm(values, "fro") - size), size);
  return errorFact("backward error", error, `a lower bound: |‖${name}‖ − ‖A‖| / ‖A‖ in Frobenius norms`);
}

/**
 * A lower bound on the backward error. The eigenvalues add up to the trace, which a change E moves by √n·‖E‖ at most.
 */
export function traceError(A: Matrix, values: readonly Complex[]): Fact {
  const { re, im } = values.reduce((rest, z) => ({ re: rest.re - z.re, im: rest.im - z.im }), toComplex(trace(A)));
  const error = quotient(quotient(Math.hypot(re, im), norm(A, "fro")), Math.sqrt(A.rows));
  return errorFact("backward error", error, "a lower bound: |Σλ − trace A| / (√n‖A‖) in the Frobenius norm");
}

/** The product of the factors and a column. */
function through(factors: readonly Factor[], x: Matrix): Matrix {
  return factors.reduceRight((y: Matrix, F) => (typeof F === "function" ? F(y) : (times(F, y) as Matrix)), x);
}
