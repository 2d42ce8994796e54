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

/**
 * The positions of the doubles in a row of the table of trials. A trial is a candidate root, given as a pole and a
 * nonzero shift from it. The kernel writes four sums for it: the terms before `split`, their derivative, and the same
 * two for the other terms.
 */
export const TRIAL = { origin: 0, shift: 1, split: 2, sums: 3, length: 7 } as const;

/** Evaluates the sums of each trial in the table. `spare` is workspace for one SIMD vector. */
export const secularSumsKernel = new Kernel(
  ["count", "d", "isSquared", "squares", "trials", "table", "spare"],
  (context) => {
    const { k, args } = context;
    const apart = separation(context);
    const [d, squares, trial, spare] = [args.d, args.squares, args.table, args.spare].map((at) => k.int(at));
    const [end, one] = [k.int(args.count).times(8), k.constant(1)];
    k.range(0, k.int(args.trials), 1, () => {
      const [origin, shift] = [TRIAL.origin, TRIAL.shift].map((place) => k.broadcast(trial.at(8 * place)));
      const split = k.int(trial.at(8 * TRIAL.split)).times(8);
      for (const side of [0, 1]) {
        const [value, slope] = [k.constant(0), k.constant(0)];
        k.sweep(side === 0 ? 0 : split, side === 0 ? split : end, (at, mask) => {
          const offsets = apart(k.load(d.at(at), mask), origin);
          if (mask) {
            // Lanes outside the mask get the offset 0. The shift is never 0, so they do not divide by zero.
            k.store(spare.at(), offsets);
            offsets.set(k.load(spare.at(), mask));
          }
          const inverse = one.over(offsets.minus(shift));
          const term = k.load(squares.at(at), mask).times(inverse);
          value.set(value.plus(term));
          slope.addProduct(term, inverse);
        });
        k.storeFirst(trial.at(8 * (TRIAL.sums + 2 * side)), value.folded(plus));
        k.storeFirst(trial.at(8 * (TRIAL.sums + 2 * side + 1)), slope.folded(plus));
      }
      trial.advance(8 * TRIAL.length);
    });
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
 * For each origin and shift in `roots`, a column x = numerators / (D − λ) of whole vectors, scaled to length 1. Unless
 * `lead` is negative, the entry there is −1 before that. A shift of 0 gives a unit vector, and the origin is then the
 * index of its 1.
 */
export const secularVectorsKernel = new Kernel(
  ["count", "d", "isSquared", "numerators", "lead", "cols", "roots", "x"],
  (context) => {
    const { k, args } = context;
    const apart = separation(context);
    const [d, numerators, lead, root, x] = [args.d, args.numerators, args.lead, args.roots, args.x].map((at) =>
      k.int(at),
    );
    const [end, one] = [k.int(args.count).times(8), k.constant(1)];
    const unitVector = (): void => {
      k.range(0, end, k.vectorBytes, (at) => k.store(x.at(at), k.constant(0)));
      k.storeFirst(x.at(k.int(root.at()).times(8)), one);
    };
    const vectorOfRoot = (shift: Vec): void => {
      const [origin, squares] = [k.broadcast(root.at()), k.constant(0)];
      k.range(0, end, k.vectorBytes, (at) => {
        const entries = k.load(numerators.at(at)).over(apart(k.load(d.at(at)), origin).minus(shift));
        squares.addProduct(entries, entries);
        k.store(x.at(at), entries);
      });
      const sum = squares.folded(plus);
      k.when(lead.is(">=", 0), () => {
        k.storeFirst(x.at(lead.times(8)), k.constant(-1));
        sum.set(sum.plus(one));
      });
      const scale = one.over(sum.sqrt());
      k.range(0, end, k.vectorBytes, (at) => k.store(x.at(at), k.load(x.at(at)).times(scale)));
    };
    k.range(0, k.int(args.cols), 1, () => {
      const shift = k.broadcast(root.at(8));
      k.when(shift.abs().anyIs(">", k.constant(0)), () => vectorOfRoot(shift), unitVector);
      root.advance(16);
      x.advance(end);
    });
  },
);
