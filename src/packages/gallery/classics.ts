/** Well-known matrices whose entries have a formula. */

import { checkInteger } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import type { DTypeOf } from "../../matrix/matrix.js";
import type { Entry } from "../../matrix/rows.js";
import { type Complex, type DType, ONE, promote, type ScalarType } from "../../matrix/scalar.js";
import { generating, type Recipe } from "../ashlar/arguments/generate.js";
import type { Common } from "../ashlar/arguments/operands.js";
import { type CommonOptions, type GalleryOptions, make, type Placed, typeFrom, type Where } from "./placement.js";
import { checkNumber, formatValue, isInRange, readValues, requireAll, requireInRange, type Values } from "./values.js";

/** 1/(i + j + 1): positive definite, and singular to double precision from n = 12. */
export function hilbert<D extends DType = "float64", P extends Where = undefined>(
  n: number,
  options?: GalleryOptions<D, P>,
): Placed<D, P> {
  return square("hilbert", n, (i, j) => 1 / (i + j + 1), options);
}

/** Tridiagonal, with |i − (n − 1)/2| between ones. Its largest eigenvalues come in very close pairs. */
export function wilkinson<D extends DType = "float64", P extends Where = undefined>(
  n: number,
  options?: GalleryOptions<D, P>,
): Placed<D, P> {
  return square(
    "wilkinson",
    n,
    (i, j) => (i === j ? Math.abs(i - (n - 1) / 2) : Number(Math.abs(i - j) === 1)),
    options,
  );
}

/** Wilkinson's matrix on which partial pivoting has growth 2ⁿ⁻¹: 1 on the diagonal and in the last column, −1 below. */
export function pivotGrowth<D extends DType = "float64", P extends Where = undefined>(
  n: number,
  options?: GalleryOptions<D, P>,
): Placed<D, P> {
  return square("pivotGrowth", n, (i, j) => (i > j ? -1 : Number(i === j || j === n - 1)), options);
}

/** Upper Hessenberg, with n − max(i, j). Its determinant is 1, and its small eigenvalues are ill-conditioned. */
export function frank<D extends DType = "float64", P extends Where = undefined>(
  n: number,
  options?: GalleryOptions<D, P>,
): Placed<D, P> {
  return square("frank", n, (i, j) => (i > j + 1 ? 0 : n - Math.max(i, j)), options);
}

/** min(i, j) + 1: positive definite, with a Cholesky factor that is all ones. */
export function minij<D extends DType = "float64", P extends Where = undefined>(
  n: number,
  options?: GalleryOptions<D, P>,
): Placed<D, P> {
  return square("minij", n, (i, j) => Math.min(i, j) + 1, options);
}

/**
 * Tridiagonal, with 1, 2, … over a zero diagonal and n − 1, n − 2, … under it. Its eigenvalues are n − 1, n − 3, …, 1 −
 * n.
 */
export function clement<D extends DType = "float64", P extends Where = undefined>(
  n: number,
  options?: GalleryOptions<D, P>,
): Placed<D, P> {
  return square("clement", n, (i, j) => (j === i + 1 ? j : i === j + 1 ? n - i : 0), options);
}

/**
 * Upper triangular, with sⁱ on the diagonal and −c·sⁱ over it, where c is `cosine`, 0.3 by default, and c² + s² = 1.
 * It is far closer to singular than its diagonal shows.
 */
export function kahan<D extends DType = "float64", P extends Where = undefined>(
  n: number,
  options?: GalleryOptions<D, P> & { cosine?: number },
): Placed<D, P> {
  const c = checkNumber("cosine", options?.cosine ?? 0.3, 0, 1);
  const s = { re: Math.sqrt(1 - c * c), im: 0 };
  const entry = (i: number, j: number): number => (i > j ? 0 : (i === j ? 1 : 0 - c) * power(s, i).re);
  return square("kahan", n, entry, options, { keys: ["cosine"], inputs: c });
}

/** nodes[i]ʲ, with rising powers. It is square unless `cols` is given. */
export function vandermonde<T extends Values, D extends DType = DTypeOf<T>, P extends Where = undefined>(
  nodes: T,
  options?: GalleryOptions<D, P> & { cols?: number },
): Placed<D, P> {
  const [x, natural] = readValues("nodes", nodes);
  const [type, cols] = [typeFrom(options, natural), checkInteger("cols", options?.cols ?? x.length, 0)];
  requireHeld("nodes", x, type);
  const isSafe = (z: Complex): boolean => isInRange(power(z, Math.max(cols - 1, 0)), type);
  requireAll("nodes", x, isSafe, `its power ${cols - 1} overflows ${type.name}. Scale the nodes down`);
  const plan = { routine: "vandermonde", keys: ["cols"], inputs: x, type, rows: x.length, cols };
  return fromEntries(plan, (i, j) => power(x[i], j), options);
}

/** Constant along each diagonal, with this first column and this first row. */
export function toeplitz<
  C extends Values,
  R extends Values,
  D extends DType = Common<C, R>,
  P extends Where = undefined,
>(column: C, row: R, options?: GalleryOptions<D, P>): Placed<D, P> {
  const [[c, columnType], [r, rowType]] = [readValues("column", column), readValues("row", row)];
  const type = typeFrom(options, promote(columnType, rowType));
  requireHeld("column", c, type);
  requireHeld("row", r, type);
  if (c.length > 0 && r.length > 0 && (c[0].re !== r[0].re || c[0].im !== r[0].im)) {
    throw new ArgumentError(
      `column[0] is ${formatValue(c[0])} and row[0] is ${formatValue(r[0])}, but both are entry (0, 0). Make them equal.`,
    );
  }
  const plan = { routine: "toeplitz", keys: [], inputs: [c, r], type, rows: c.length, cols: r.length };
  return fromEntries(plan, (i, j) => (i >= j ? c[i - j] : r[j - i]), options);
}

type Formula = (i: number, j: number) => Entry;

function fromEntries<Result>(
  plan: Omit<Recipe, "seed" | "sweep" | "fillerFor">,
  entry: Formula,
  options?: CommonOptions,
): Result {
  return make({ ...plan, sweep: "row", fillerFor: () => generating(entry) }, options);
}

function square<Result>(
  routine: string,
  n: number,
  entry: Formula,
  options?: CommonOptions,
  parameters: Pick<Recipe, "keys" | "inputs"> = { keys: [], inputs: [] },
): Result {
  const size = { type: typeFrom(options), rows: checkInteger("n", n, 0), cols: n };
  return fromEntries({ routine, ...parameters, ...size }, entry, options);
}

function requireHeld(name: string, values: readonly Complex[], type: ScalarType): void {
  requireAll(name, values, (z) => type.isComplex || z.im === 0, `${type.name} is real. Use ${type.complex.name}`);
  requireInRange(name, values, type);
}

/** z to an integer power, by repeated squaring, since `**` rounds differently from one engine to the next. */
function power(z: Complex, exponent: number): Complex {
  if (exponent === 0) return ONE;
  const root = power(z, Math.floor(exponent / 2));
  return exponent % 2 === 0 ? times(root, root) : times(times(root, root), z);
}

function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}
