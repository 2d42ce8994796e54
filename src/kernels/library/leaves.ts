/** Unblocked LU and Cholesky on column-major blocks: where the recursive factorizations end, and narrow bands. */

import { type Context, Kernel } from "../language/kernel.js";
import type { Int } from "../language/values.js";
import { choosePivot } from "./pivots.js";
import { swapStrided } from "./swap.js";

const LU = ["rows", "cols", "a", "aStride", "pivots", "origin", "threshold", "below", "above"] as const;

/**
 * P·A = L·U. Stores each pivot's row plus `origin`. A threshold of 1 is partial pivoting, and 0 is none. A column with
 * a zero pivot is left as it is. A band has room for its fill, and its exchanges leave the earlier columns alone.
 */
function describeLu(context: Context<(typeof LU)[number]>, isBanded: boolean): void {
  const { k, field, args } = context;
  const [rows, cols, a, stride] = [args.rows, args.cols, args.a, args.aStride].map((at) => k.int(at));
  const column = k.int(a);
  // The columns from here on are zero in every pivot row so far.
  const right = isBanded ? k.int(0) : cols;
  k.range(0, cols.min(rows), 1, (j) => {
    const next = j.plus(1);
    const bottom = isBanded ? next.plus(k.int(args.below)).min(rows) : rows;
    const pivot = choosePivot(context, column, j, bottom, k.broadcast(args.threshold, 8));
    k.storeInt(k.int(args.pivots).at(j.times(8)), pivot.plus(k.int(args.origin)));
    if (isBanded) right.set(right.max(pivot.plus(k.int(args.above)).plus(1)).min(cols));
    const top = j.times(field.bytes);
    const [first, count] = isBanded ? [column, right.minus(j)] : [a, cols];
    k.when(pivot.is(">", j), () =>
      swapStrided(context, count, first.plus(top), stride, first.plus(pivot.times(field.bytes)), stride),
    );

    k.when(field.magnitude(field.entry(column.at(top))).anyIs(">", k.constant(0)), () => {
      const divide = field.divisionBy(field.factor(column.at(top)));
      k.sweep(top.plus(field.bytes), bottom.times(field.bytes), (offset, mask) => {
        const multipliers = divide(k.load(column.at(offset), mask));
        k.store(column.at(offset), multipliers, mask);
        const later = k.int(column);
        k.range(next, right, 1, () => {
          later.advance(stride);
          const x = k.load(later.at(offset), mask);
          field.subtractProduct(x, multipliers, field.factor(later.at(top)));
          k.store(later.at(offset), x, mask);
        });
      });
    });
    column.advance(stride);
  });
}

/** `below` and `above` are those of a band before its fill. */
export const luLeafKernels = {
  dense: new Kernel(LU, (context) => describeLu(context, false)),
  banded: new Kernel(LU, (context) => describeLu(context, true)),
};

const CHOLESKY = ["order", "a", "aStride", "below"] as const;

/** A = L·Lᴴ in the lower triangle. From a pivot that is not positive on, the diagonal holds zero or NaN. */
function describeCholesky({ k, field, args }: Context<(typeof CHOLESKY)[number]>, isBanded: boolean): void {
  const [order, a, stride, below] = [args.order, args.a, args.aStride, args.below].map((at) => k.int(at));
  const endOf = (j: Int): Int => (isBanded ? j.plus(below).plus(1).min(order) : order).times(field.bytes);
  const column = k.int(a);
  k.range(0, order, 1, (j) => {
    const [top, end] = [j.times(field.bytes), endOf(j)];
    const first = isBanded ? j.minus(below).max(0) : k.int(0);
    k.sweep(top, end, (offset, mask) => {
      const x = k.load(column.at(offset), mask);
      const earlier = a.plus(first.times(stride));
      k.range(first, j, 1, (p) => {
        const factor = field.conjugateFactor(field.factor(earlier.at(top)));
        field.subtractProduct(x, k.load(earlier.at(offset), isBanded ? k.mask(endOf(p).minus(offset)) : mask), factor);
        earlier.advance(stride);
      });
      k.store(column.at(offset), x, mask);
    });
    const root = k.broadcast(column.at(top)).sqrt();
    k.sweep(top.plus(field.bytes), end, (offset, mask) => {
      k.store(column.at(offset), k.load(column.at(offset), mask).over(root), mask);
    });
    field.storeEntry(column.at(top), field.fromReal(root));
    column.advance(stride);
  });
}

export const choleskyLeafKernels = {
  dense: new Kernel(CHOLESKY, (context) => describeCholesky(context, false)),
  banded: new Kernel(CHOLESKY, (context) => describeCholesky(context, true)),
};
