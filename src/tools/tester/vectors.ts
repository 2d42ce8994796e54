/** The vectors that checks work on, in double precision whatever the type under test. */

import { randomRow } from "../../matrix/random.js";
import { type Complex, type DType, scalarType, toComplex } from "../../matrix/scalar.js";

/** A complex vector, with its real and imaginary parts interleaved. */
export type Vector = Float64Array;

const PROBE_SEED = 3;

export function vectorOf(entries: ArrayLike<number | Complex>): Vector {
  const x = new Float64Array(2 * entries.length);
  for (let i = 0; i < entries.length; i++) ({ re: x[2 * i], im: x[2 * i + 1] } = toComplex(entries[i]));
  return x;
}

/** A random vector that A can multiply. It depends on A's width and type only. */
export function probe(A: { readonly cols: number; readonly dtype: DType }): Vector {
  const { isComplex } = scalarType(A.dtype);
  const numberAt = randomRow(PROBE_SEED, 0, 8);
  return new Float64Array(2 * A.cols).map((_, p) => (isComplex || p % 2 === 0 ? numberAt(p) : 0));
}

export function length(x: Vector): number {
  return Math.sqrt(x.reduce((sum, part) => sum + part * part, 0));
}

export function plus(x: Vector, y: Vector): Vector {
  return x.map((part, p) => part + y[p]);
}

export function minus(x: Vector, y: Vector): Vector {
  return x.map((part, p) => part - y[p]);
}

/** ‖x − y‖₂. Vectors of different lengths give NaN, which fails any check. */
export function distance(x: Vector, y: Vector): number {
  return x.length === y.length ? length(minus(x, y)) : NaN;
}

export function conjugate(x: Vector): Vector {
  return x.map((part, p) => (p % 2 === 0 ? part : -part));
}

/** diag(d)·x. */
export function weighted(d: ArrayLike<number | Complex>, x: Vector): Vector {
  const y = new Float64Array(x.length);
  for (let p = 0; p < x.length; p += 2) {
    const { re, im } = toComplex(d[p / 2] ?? NaN);
    y[p] = re * x[p] - im * x[p + 1];
    y[p + 1] = re * x[p + 1] + im * x[p];
  }
  return y;
}

export function times(alpha: number | Complex, x: Vector): Vector {
  return weighted(new Array(x.length / 2).fill(alpha), x);
}

/** Entry i of the result is entry `order[i]` of x. */
export function permuted(order: readonly number[], x: Vector): Vector {
  return x.map((_, p) => x[2 * order[p >> 1] + (p % 2)]);
}

/** Undoes `permuted`. */
export function unpermuted(order: readonly number[], x: Vector): Vector {
  const y = new Float64Array(x.length).fill(NaN);
  for (const [i, to] of order.entries()) y.set(x.subarray(2 * i, 2 * i + 2), 2 * to);
  return y;
}
