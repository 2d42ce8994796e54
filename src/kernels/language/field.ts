/** Arithmetic on vectors of real or of interleaved complex entries, so that a kernel is written once for both. */

import type { Precision, ScalarType } from "../../matrix/scalar.js";
import type { Builder } from "./builder.js";
import type { Address } from "./program.js";
import type { Vec } from "./values.js";

/** A scalar, ready to multiply vectors: x·s = x·re + swapped(x)·im, where `im` alternates in sign. */
export interface Factor {
  readonly re: Vec;
  readonly im?: Vec;
}

export type Mapping = (x: Vec) => Vec;

export class Field {
  /** Bytes in one entry. */
  readonly bytes: number;

  constructor(
    private readonly k: Builder,
    readonly type: ScalarType,
  ) {
    this.bytes = type.bytes;
  }

  /** The scalar at an address, where it is stored in `precision`. */
  factor(at: Address, precision: Precision = this.type.precision): Factor {
    const re = this.k.broadcast(at, precision);
    if (!this.type.isComplex) return { re };
    return { re, im: this.k.broadcast(past(at, precision), precision).flipped(this.signs(0)) };
  }

  /** The factor for a scalar, given a vector x that holds a copy of it in every entry. */
  factorOf(x: Vec): Factor {
    if (!this.type.isComplex) return { re: x };
    return { re: this.realPart(x), im: x.shuffled((lane) => lane | 1).flipped(this.signs(0)) };
  }

  /** Each entry's real part, in all of its lanes. */
  realPart(x: Vec): Vec {
    return this.type.isComplex ? x.shuffled((lane) => lane & ~1) : x;
  }

  /** Turns copies of real numbers into entries of the field, with zero imaginary parts. */
  fromReal(re: Vec): Vec {
    return this.type.isComplex ? this.join(re, this.k.constant(0)) : re;
  }

  conjugate(x: Vec): Vec {
    return this.type.isComplex ? x.flipped(this.signs(1)) : x;
  }

  /**
   * Accumulates the terms of a dot product of a and x, lane by lane. `sums` has one vector for real entries and two for
   * complex ones, which `total` combines.
   */
  addTerms([straight, crossed]: readonly Vec[], a: Vec, x: Vec): void {
    straight.addProduct(a, x);
    crossed?.addProduct(a, swapped(x));
  }

  /** The dot product that `addTerms` has accumulated, in every entry of a vector. */
  total([straight, crossed]: readonly Vec[]): Vec {
    const terms = crossed ? this.join(straight.minus(swapped(straight)), crossed.plus(swapped(crossed))) : straight;
    return terms.folded((a, b) => a.plus(b), this.type.parts);
  }

  conjugateFactor({ re, im }: Factor): Factor {
    return { re, im: im?.flipped(this.k.constant(-0)) };
  }

  /** A vector of copies of the entry at an address. */
  entry(at: Address, precision: Precision = this.type.precision): Vec {
    const re = this.k.broadcast(at, precision);
    return this.type.isComplex ? this.join(re, this.k.broadcast(past(at, precision), precision)) : re;
  }

  /** Stores the first entry of x. */
  storeEntry(at: Address, x: Vec): void {
    this.k.storeFirst(at, x);
    if (this.type.isComplex) this.k.storeFirst(past(at, this.type.precision), swapped(x));
  }

  /** Real parts from the even lanes of `re`, and imaginary parts from the odd lanes of `im`. */
  join(re: Vec, im: Vec): Vec {
    return re.shuffled((lane) => (lane % 2 === 0 ? lane : lane + this.k.lanes), im);
  }

  times(x: Vec, s: Factor): Vec {
    const product = x.times(s.re);
    if (s.im) product.addProduct(swapped(x), s.im);
    return product;
  }

  addProduct(sum: Vec, x: Vec, s: Factor): void {
    sum.addProduct(x, s.re);
    if (s.im) sum.addProduct(swapped(x), s.im);
  }

  subtractProduct(sum: Vec, x: Vec, s: Factor): void {
    sum.subtractProduct(x, s.re);
    if (s.im) sum.subtractProduct(swapped(x), s.im);
  }

  /** x·s from the products of x with each part of s: one vector if real, and byRe + i·byIm if complex. */
  assemble([byRe, byIm]: readonly Vec[]): Vec {
    return this.type.isComplex ? byRe.plus(swapped(byIm).flipped(this.signs(0))) : byRe;
  }

  /** Division by d. It forms no reciprocal and no square of d, either of which could overflow. */
  divisionBy(d: Factor): Mapping {
    if (!d.im) return (x) => x.over(d.re);
    const size = d.re.abs().max(d.im.abs());
    const re = d.re.over(size);
    const im = d.im.over(size);
    const square = re.times(re);
    square.addProduct(im, im);
    const inverse = this.conjugateFactor({ re: re.over(square), im: im.over(square) });
    return (x) => this.times(x, inverse).over(size);
  }

  /** |re| + |im| in every lane of an entry: the size by which pivots are chosen. */
  magnitude(x: Vec): Vec {
    const parts = x.abs();
    return this.type.isComplex ? parts.plus(swapped(parts)) : parts;
  }

  /** Conjugation if the argument at `flag` is 1, and the identity if it is 0. */
  conjugationIf(flag: Address): Mapping {
    if (!this.type.isComplex) return (x) => x;
    const signs = this.k.constant(0);
    this.k.when(this.k.int(flag).is(">", 0), () => signs.set(this.signs(1)));
    return (x) => x.flipped(signs);
  }

  /** The sign bits with which `flipped` negates the real parts (0) or the imaginary parts (1). */
  private signs(part: 0 | 1): Vec {
    return this.k.constant((lane) => (lane % 2 === part ? -0 : 0));
  }
}

/** Exchanges the real and imaginary parts. */
export function swapped(x: Vec): Vec {
  return x.shuffled((lane) => lane ^ 1);
}

function past(at: Address, bytes: number): Address {
  return { ...at, offset: at.offset + bytes };
}
