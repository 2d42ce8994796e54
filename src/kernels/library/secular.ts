/**
 * The loops of the secular equation 1 + Σ zᵢ² / (Dᵢ − λ) = 0, where each pole D is an entry d or, for singular values,
 * its square. A root is known as a pole and a shift from it, so that every Dᵢ − λ comes out to full relative accuracy.
 */

import { type Context, Kernel } from "../language/kernel.js";
import type { Vec } from "../language/values.js";

/** D(a) − D(b), without cancellation. */
function separation({ k, args }: Context<"isSquared">): (a: Vec, b: Vec) => Vec {
  const isSquared = k.broadcast(args.isSquared);
  const otherwise = k.constant(1).minus(isSquared);
  return (a, b) => a.minus(b).times(a.plus(b).times(isSquared).plus(otherwise));
}

const plus = (a: Vec, b: Vec): Vec => a.plus(b);

/** Writes each pole's offset from the pole of `origin`. */
export const offsetsKernel = new Kernel(["count", "d", "isSquared", "origin", "offsets"], (context) => {
  const { k, args } = context;
  const [apart, origin] = [separation(context), k.broadcast(args.origin)];
  const [d, offsets] = [k.int(args.d), k.int(args.offsets)];
  k.sweep(0, k.int(args.count).times(8), (at, mask) => {
    k.store(offsets.at(at), apart(k.load(d.at(at), mask), origin), mask);
  });
});

/** Writes the sum of the terms before `split` and its derivative, and then the same for the others. The shift is not 0. */
export const secularSumsKernel = new Kernel(
  ["count", "split", "offsets", "squares", "shift", "sums"],
  ({ k, args }) => {
    const [offsets, squares, sums] = [args.offsets, args.squares, args.sums].map((at) => k.int(at));
    const [split, end] = [k.int(args.split).times(8), k.int(args.count).times(8)];
    const [shift, one] = [k.broadcast(args.shift), k.constant(1)];
    for (const side of [0, 1]) {
      const [value, slope] = [k.constant(0), k.constant(0)];
      k.sweep(side === 0 ? 0 : split, side === 0 ? split : end, (at, mask) => {
        const inverse = one.over(k.load(offsets.at(at), mask).minus(shift));
        const term = k.load(squares.at(at), mask).times(inverse);
        value.set(value.plus(term));
        slope.addProduct(term, inverse);
      });
      k.storeFirst(sums.at(16 * side), value.folded(plus));
      k.storeFirst(sums.at(16 * side + 8), slope.folded(plus));
    }
  },
);

/** For the poles i from `first` up to `end`, multiplies products(i) by (λⱼ − Dᵢ) / (Dⱼ − Dᵢ) for every other j. */
export const weightsKernel = new Kernel(
  ["count", "first", "end", "d", "isSquared", "origins", "shifts", "products"],
  (context) => {
    const { k, args } = context;
    const apart = separation(context);
    const [d, products] = [k.int(args.d), k.int(args.products)];
    const [first, end] = [k.int(args.first).times(8), k.int(args.end).times(8)];
    k.range(0, k.int(args.count).times(8), 8, (j) => {
      const [pole, origin, shift] = [args.d, args.origins, args.shifts].map((array) => k.broadcast(k.int(array).at(j)));
      for (const [start, stop] of [
        [first, j.min(end)],
        [first.max(j.plus(8)), end],
      ]) {
        k.sweep(start, stop, (at, mask) => {
          const own = k.load(d.at(at), mask);
          const ratio = apart(origin, own).plus(shift).over(apart(pole, own));
          k.store(products.at(at), k.load(products.at(at), mask).times(ratio), mask);
        });
      }
    });
  },
);

/**
 * x = numerators / (D − λ), over whole vectors, scaled to length 1 together with a further entry whose square is
 * `extra`. The factor goes to `scale`.
 */
export const secularVectorKernel = new Kernel(
  ["count", "d", "isSquared", "numerators", "origin", "shift", "extra", "x", "scale"],
  (context) => {
    const { k, args } = context;
    const apart = separation(context);
    const [d, numerators, x] = [args.d, args.numerators, args.x].map((at) => k.int(at));
    const [origin, shift, squares] = [k.broadcast(args.origin), k.broadcast(args.shift), k.constant(0)];
    const end = k.int(args.count).times(8);
    k.range(0, end, k.vectorBytes, (at) => {
      const entries = k.load(numerators.at(at)).over(apart(k.load(d.at(at)), origin).minus(shift));
      squares.addProduct(entries, entries);
      k.store(x.at(at), entries);
    });
    const scale = k.constant(1).over(squares.folded(plus).plus(k.broadcast(args.extra)).sqrt());
    k.range(0, end, k.vectorBytes, (at) => k.store(x.at(at), k.load(x.at(at)).times(scale)));
    k.storeFirst(k.int(args.scale).at(), scale);
  },
);
