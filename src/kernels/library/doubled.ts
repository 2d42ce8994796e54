/**
 * Double-double arithmetic on vectors: each number is the unevaluated sum of a high and a low part, which doubles the
 * precision of the kernel's type (Dekker; Hida, Li and Bailey). Sums have the Cray-style error bound.
 */

import type { Builder } from "../language/builder.js";
import { swapped } from "../language/field.js";
import { type Context, Kernel } from "../language/kernel.js";
import type { Address } from "../language/program.js";
import type { Int, Mask, Vec } from "../language/values.js";
import { DOUBLED_UNROLL } from "../tuning.js";

/** A missing low part is zero. */
interface Doubled {
  readonly hi: Vec;
  readonly lo?: Vec;
}

type Sum = Required<Doubled>;

/** a·b − product, exactly, where `product` is a·b rounded. */
function productError({ k, tuning }: Context, a: Vec, b: Vec, product: Vec): Vec {
  const error = product.flipped(k.constant(-0));
  if (tuning.hasFma) {
    error.addProduct(a, b);
    return error;
  }
  const bs = halves(k, b);
  for (const x of halves(k, a)) for (const y of bs) error.addProduct(x, y);
  return error;
}

/** Veltkamp's split into two parts whose products are exact. */
function halves(k: Builder, x: Vec): Vec[] {
  const spread = x.times(k.constant(2 ** (k.precision === 8 ? 27 : 12) + 1));
  const high = spread.minus(spread.minus(x));
  return [high, x.minus(high)];
}

/** Knuth's exact sum of the high parts. The low part grows until `normalize`. */
function add(sum: Sum, { hi, lo }: Sum): void {
  const total = sum.hi.plus(hi);
  const share = total.minus(sum.hi);
  const error = sum.hi.minus(total.minus(share)).plus(hi.minus(share));
  sum.lo.set(sum.lo.plus(error.plus(lo)));
  sum.hi.set(total);
}

function normalize(context: Context, sum: Sum): void {
  const lo = context.k.constant(0);
  const hi = sum.lo.plus(lo);
  sum.lo.set(lo);
  add(sum, { hi, lo });
}

function addProduct(context: Context, sum: Sum, a: Doubled, b: Doubled): void {
  const hi = a.hi.times(b.hi);
  const lo = productError(context, a.hi, b.hi, hi);
  if (a.lo) lo.addProduct(a.lo, b.hi);
  if (b.lo) lo.addProduct(a.hi, b.lo);
  add(sum, { hi, lo });
}

function mapped({ hi, lo }: Doubled, map: (x: Vec) => Vec): Doubled {
  return { hi: map(hi), lo: lo && map(lo) };
}

function negated({ k }: Context, x: Doubled): Doubled {
  return mapped(x, (part) => part.flipped(k.constant(-0)));
}

/** x = x / d, for a real d. The low part is the quotient of the remainder that the high part leaves. */
function divide(context: Context, x: Sum, d: Sum): void {
  const first = x.hi.over(d.hi);
  addProduct(context, x, negated(context, { hi: first }), d);
  x.lo.set(x.hi.plus(x.lo).over(d.hi));
  x.hi.set(first);
  normalize(context, x);
}

/** x = √x, by one step of Newton's method. */
function takeRoot(context: Context, x: Sum): void {
  const first = x.hi.sqrt();
  addProduct(context, x, negated(context, { hi: first }), { hi: first });
  x.lo.set(x.hi.plus(x.lo).over(first.plus(first)));
  x.hi.set(first);
  normalize(context, x);
}

/** A column of a column-major matrix, whose low parts lie `gap` bytes past the high ones. */
class Column {
  constructor(
    private readonly context: Context,
    readonly address: Int,
    private readonly stride: Int,
    private readonly gap?: Int,
  ) {}

  static at(context: Context, address: Address, stride: Address, gap?: Address): Column {
    const { k } = context;
    return new Column(context, k.int(address), k.int(stride), gap && k.int(gap));
  }

  /** An independent cursor on the same column, which starts `offset` bytes further down. */
  from(offset: Int): Column {
    return new Column(this.context, this.address.plus(offset), this.stride, this.gap);
  }

  next(): void {
    this.address.advance(this.stride);
  }

  read<T>(load: (at: Address) => T): { hi: T; lo?: T } {
    return { hi: load(this.address.at()), lo: this.gap && load(this.address.at(this.gap)) };
  }

  load(mask: Mask | undefined): Doubled {
    return this.read((at) => this.context.k.load(at, mask));
  }

  store({ hi, lo }: Sum, mask: Mask | undefined): void {
    this.context.k.store(this.address.at(), hi, mask);
    this.context.k.store(this.address.at(this.gap), lo, mask);
  }
}

/** sum ± Σ x·conj(y), over `depth` columns: a vector from each column of x, and one entry from each of y. */
function addProducts(context: Context, sum: Sum, sign: 1 | -1, depth: Int, x: Column, y: Column, mask?: Mask): void {
  const { k, field } = context;
  const signed = (x: Doubled): Doubled => (sign > 0 ? x : negated(context, x));
  k.unrolled(depth, DOUBLED_UNROLL, (steps) => {
    for (let step = 0; step < steps; step++) {
      const a = signed(x.load(mask));
      addProduct(
        context,
        sum,
        a,
        y.read((at) => k.broadcast(at)),
      );
      if (field.type.isComplex) {
        const im = y.read((at) => field.conjugateFactor(field.factor(at)).im as Vec);
        addProduct(context, sum, mapped(a, swapped), im);
      }
      x.next();
      y.next();
    }
    normalize(context, sum);
  });
}

const UPDATE = [
  "rows",
  "cols",
  "depth",
  "c",
  "cStride",
  "cGap",
  "x",
  "xStride",
  "xGap",
  "y",
  "yStride",
  "yGap",
] as const;

/** C = C ± X·Yᴴ. */
function update(sign: 1 | -1, hasLowParts: boolean): Kernel<typeof UPDATE> {
  return new Kernel(UPDATE, (context) => {
    const { k, field, args } = context;
    const C = Column.at(context, args.c, args.cStride, args.cGap);
    const X = Column.at(context, args.x, args.xStride, hasLowParts ? args.xGap : undefined);
    const Y = Column.at(context, args.y, args.yStride, hasLowParts ? args.yGap : undefined);
    k.range(0, k.int(args.cols), 1, (j) => {
      k.sweep(0, k.int(args.rows).times(field.bytes), (offset, mask) => {
        const target = C.from(offset);
        const sum = target.load(mask) as Sum;
        addProducts(context, sum, sign, k.int(args.depth), X.from(offset), Y.from(j.times(field.bytes)), mask);
        target.store(sum, mask);
      });
      C.next();
    });
  });
}

export const doubledUpdateKernels = { addPlain: update(1, false), subtract: update(-1, true) };

/** C = C + X. */
export const doubledAddKernel = new Kernel(
  ["rows", "cols", "c", "cStride", "cGap", "x", "xStride", "xGap"],
  (context) => {
    const { k, field, args } = context;
    const C = Column.at(context, args.c, args.cStride, args.cGap);
    const X = Column.at(context, args.x, args.xStride, args.xGap);
    k.range(0, k.int(args.cols), 1, () => {
      k.sweep(0, k.int(args.rows).times(field.bytes), (offset, mask) => {
        const target = C.from(offset);
        const sum = target.load(mask) as Sum;
        add(sum, X.from(offset).load(mask) as Sum);
        normalize(context, sum);
        target.store(sum, mask);
      });
      C.next();
      X.next();
    });
  },
);

const FACTOR = ["rows", "cols", "x", "xStride", "xGap", "l", "lStride", "lGap"] as const;

/** X = X·L⁻ᴴ. If X is L's own memory, that is Cholesky's factorization, once each pivot is replaced by its root. */
function factoring(isDiagonal: boolean): Kernel<typeof FACTOR> {
  return new Kernel(FACTOR, (context) => {
    const { k, field, args } = context;
    const first = Column.at(context, args.x, args.xStride, args.xGap);
    const L = Column.at(context, args.l, args.lStride, args.lGap);
    const [x, l] = [first.from(k.int(0)), L.from(k.int(0))];
    const end = k.int(args.rows).times(field.bytes);
    k.range(0, k.int(args.cols), 1, (j) => {
      const top = j.times(field.bytes);
      const change = (apply: (sum: Sum, offset: Int, mask?: Mask) => void): void =>
        k.sweep(isDiagonal ? top : 0, end, (offset, mask) => {
          const target = x.from(offset);
          const sum = target.load(mask) as Sum;
          apply(sum, offset, mask);
          target.store(sum, mask);
        });
      change((sum, offset, mask) => addProducts(context, sum, -1, j, first.from(offset), L.from(top), mask));
      const pivot = l.from(top).read((at) => k.broadcast(at)) as Sum;
      if (isDiagonal) takeRoot(context, pivot);
      change((sum) => divide(context, sum, pivot));
      x.next();
      l.next();
    });
  });
}

export const doubledFactorKernels = { diagonal: factoring(true), panel: factoring(false) };
