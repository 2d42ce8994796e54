/** A product of pivots that cannot overflow or underflow on the way. */

import type { Matrix } from "../../matrix/matrix.js";
import type { Entry } from "../../matrix/rows.js";
import { type Complex, toComplex } from "../../matrix/scalar.js";

/** Factors and partial products are kept between 2^−STEP and 2^STEP. */
const STEP = 256;
const HIGH = 2 ** STEP;
const LOW = 2 ** -STEP;

/** The number (re + i·im)·2^exponent. */
export class Determinant {
  private re = 1;
  private im = 0;
  private exponent = 0;

  multiply(factor: Entry): void {
    let { re, im } = toComplex(factor);
    for (let shift = excess(re, im); shift !== 0; shift = excess(re, im)) {
      re *= 2 ** -shift;
      im *= 2 ** -shift;
      this.exponent += shift;
    }
    const product = { re: this.re * re - this.im * im, im: this.re * im + this.im * re };
    const shift = excess(product.re, product.im);
    const scale = shift === 0 ? 1 : 2 ** -shift;
    this.re = product.re * scale;
    this.im = product.im * scale;
    this.exponent += shift;
  }

  get value(): Complex {
    // Adding zero turns −0 into 0.
    return { re: this.scaled(this.re) + 0, im: this.scaled(this.im) + 0 };
  }

  /** The value divided by its modulus, or 0. */
  get sign(): Complex {
    const size = Math.hypot(this.re, this.im) || 1;
    return { re: this.re / size + 0, im: this.im / size + 0 };
  }

  get logOfModulus(): number {
    return Math.log(Math.hypot(this.re, this.im)) + this.exponent * Math.LN2;
  }

  /** part·2^exponent. It is scaled in steps, because 2^exponent may be out of range where the result is not. */
  private scaled(part: number): number {
    let result = part;
    for (let left = Math.abs(this.exponent); left > 0; left -= STEP) result *= this.exponent > 0 ? HIGH : LOW;
    return result;
  }
}

/** @param diagonal The diagonal of U. */
export function determinantOfLu(diagonal: Matrix, pivots: Matrix): Determinant {
  const determinant = new Determinant();
  for (let i = 0; i < diagonal.rows; i++) {
    determinant.multiply(diagonal.read(i, 0));
    if (pivots.read(i, 0) !== i) determinant.multiply(-1);
  }
  return determinant;
}

/** The exponent of the power of two to divide by for one step towards the range, or 0 if the number is in range. */
function excess(re: number, im: number): number {
  const size = Math.max(Math.abs(re), Math.abs(im));
  if (size > HIGH && size < Infinity) return STEP;
  return size < LOW && size > 0 ? -STEP : 0;
}
