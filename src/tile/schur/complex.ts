/** Complex arithmetic for the scalar steps, which treat real numbers as complex ones. */

import type { Complex } from "../../matrix/scalar.js";

export function minus(a: Complex, b: Complex): Complex {
  return { re: a.re - b.re, im: a.im - b.im };
}

/** |re| + |im|, which is as good as the modulus for comparing. */
export function sizeOf({ re, im }: Complex): number {
  return Math.abs(re) + Math.abs(im);
}

export function shrunk({ re, im }: Complex, divisor: number): Complex {
  return { re: re / divisor, im: im / divisor };
}

/** a/b. It forms no square of b. */
export function over(a: Complex, b: Complex): Complex {
  const size = sizeOf(b);
  const re = b.re / size;
  const im = b.im / size;
  const divisor = b.re * re + b.im * im;
  return { re: (a.re * re + a.im * im) / divisor, im: (a.im * re - a.re * im) / divisor };
}

/** One of the two square roots, not always the principal one. */
export function squareRoot({ re, im }: Complex): Complex {
  const larger = Math.sqrt((Math.hypot(re, im) + Math.abs(re)) / 2);
  const smaller = larger && im / (2 * larger);
  return re >= 0 ? { re: larger, im: smaller } : { re: smaller, im: larger };
}
