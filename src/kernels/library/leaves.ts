/**
 * LU and Cholesky on column-major blocks: the base cases of the recursive factorizations, and the factorizations of
 * narrow bands.
 */

import { times } from "../language/builder.js";
import { type Context, Kernel } from "../language/kernel.js";
import type { Int } from "../language/values.js";
import { subtractBlockProduct } from "./micro-tile.js";
import { choosePivot } from "./pivots.js";
import { swapStrided } from "./swap.js";

const LU = ["rows", "cols", "a", "aStride", "pivots", "origin", "threshold"] as const;

/** What one step of an elimination touches: rows up to `bottom`, and columns up to `right`. */
interface Step {
  readonly bottom: Int;
  /**
   * Gets the pivot's row, and returns the columns to work on. The rows are exchanged in the columns from `left` up to
   * `end`.
   */
  columns(pivot: Int): { left: Int; right: Int; end: Int };
}

/**
 * Step j of P·A = L·U. Stores the pivot's row plus `origin`. A threshold of 1 is partial pivoting, and 0 is none. A
 * column with a zero pivot is left as it is.
 */
function eliminate(context: Context<(typeof LU)[number]>, j: Int, { bottom, columns }: Step): void {
  const { k, field, args } = context;
  const [a, stride] = [k.int(args.a), k.int(args.aStride)];
  const [column, top] = [a.plus(j.times(stride)), j.times(field.bytes)];
  const pivot = choosePivot(context, column, j, bottom, k.broadcast(args.threshold, 8));
  k.storeInt(k.int(args.pivots).at(j.times(8)), pivot.plus(k.int(args.origin)));
  const { left, right, end } = columns(pivot);
  k.when(pivot.is(">", j), () => {
    const first = a.plus(left.times(stride));
    swapStrided(context, end.minus(left), first.plus(top), stride, first.plus(pivot.times(field.bytes)), stride);
  });

  k.when(field.magnitude(field.entry(column.at(top))).anyIs(">", k.constant(0)), () => {
    const divide = field.divisionBy(field.factor(column.at(top)));
    k.sweep(top.plus(field.bytes), bottom.times(field.bytes), (offset, mask) => {
      const multipliers = divide(k.load(column.at(offset), mask));
      k.store(column.at(offset), multipliers, mask);
      const later = k.int(column);
      k.range(j.plus(1), right, 1, () => {
        later.advance(stride);
        const x = k.load(later.at(offset), mask);
        field.subtractProduct(x, multipliers, field.factor(later.at(top)));
        k.store(later.at(offset), x, mask);
      });
    });
  });
}

/** Solves with the unit lower triangle at `corner`, in registers, for the `count` columns beside it. */
function substituteBeside({ k, field }: Context, corner: Int, stride: Int, order: number, count: Int): void {
  const column = corner.plus(stride.times(order));
  k.range(0, count, 1, () => {
    const x = times(order, (i) => field.entry(column.at(i * field.bytes)));
    const multipliers = k.int(corner);
    for (let p = 0; p < order; p++) {
      if (p > 0) field.storeEntry(column.at(p * field.bytes), x[p]);
      for (let i = p + 1; i < order; i++)
        field.subtractProduct(x[i], x[p], field.factor(multipliers.at(i * field.bytes)));
      multipliers.advance(stride);
    }
    column.advance(stride);
  });
}

export const luLeafKernels = {
  /** Right-looking LU, by blocks of `luLeaf` columns. There are no more columns than rows. */
  dense: new Kernel(LU, (context) => {
    const { k, field, tuning, args } = context;
    const [rows, cols, a, stride] = [args.rows, args.cols, args.a, args.aStride].map((at) => k.int(at));
    const width = tuning.luLeaf;
    k.range(0, cols, width, (first) => {
      const right = first.plus(width).min(cols);
      const step = { bottom: rows, columns: () => ({ left: k.int(0), right, end: cols }) };
      k.range(first, right, 1, (j) => eliminate(context, j, step));
      const corner = a.plus(first.times(stride.plus(field.bytes)));
      const [under, beside] = [corner.plus(width * field.bytes), corner.plus(stride.times(width))];
      substituteBeside(context, corner, stride, width, cols.minus(right));
      const shape = { rows: rows.minus(right), cols: cols.minus(right), depth: k.int(width) };
      subtractBlockProduct(context, shape, under, beside, beside.plus(width * field.bytes), stride);
    });
  }),

  /**
   * Band LU. `below` and `above` are the bandwidths before fill-in, for which the storage has room. A row exchange is
   * not applied to earlier columns.
   */
  banded: new Kernel([...LU, "below", "above"], (context) => {
    const { k, args } = context;
    const [rows, cols] = [k.int(args.rows), k.int(args.cols)];
    // The columns from here on are zero in every pivot row so far.
    const right = k.int(0);
    k.range(0, cols.min(rows), 1, (j) =>
      eliminate(context, j, {
        bottom: j.plus(k.int(args.below)).plus(1).min(rows),
        columns(pivot) {
          right.set(right.max(pivot.plus(k.int(args.above)).plus(1)).min(cols));
          return { left: j, right, end: right };
        },
      }),
    );
  }),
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
