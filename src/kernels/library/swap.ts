/** Row exchanges. */

import { type Context, Kernel } from "../language/kernel.js";
import type { Int } from "../language/values.js";

/** Exchanges `count` entries of x and y, which are `xStep` and `yStep` bytes apart. */
export function swapStrided({ k, field }: Context, count: Int, x: Int, xStep: Int, y: Int, yStep: Int): void {
  const [p, q] = [k.int(x), k.int(y)];
  k.range(0, count, 1, () => {
    swapEntries({ k, field }, p, q);
    p.advance(xStep);
    q.advance(yStep);
  });
}

export function swapEntries({ k, field }: Pick<Context, "k" | "field">, x: Int, y: Int): void {
  for (let offset = 0; offset < field.bytes; offset += k.precision) {
    const [a, b] = [k.broadcast(x.at(offset)), k.broadcast(y.at(offset))];
    k.storeFirst(x.at(offset), b);
    k.storeFirst(y.at(offset), a);
  }
}

/**
 * Exchanges the `cols` entries of pairs of rows, in order, and `step` columns at a time. The table has four doubles for
 * each pair: the address of a row and the bytes between its entries, and the same for the other row.
 */
export const swapPairsKernel = new Kernel(["pairs", "table", "cols", "step"], (context) => {
  const { k, field, args } = context;
  const [first, end] = [k.int(0), k.int(args.cols)];
  k.while(first.is("<", end), () => {
    const [table, cols] = [k.int(args.table), end.minus(first).min(k.int(args.step))];
    k.range(0, k.int(args.pairs), 1, () => {
      const [x, xStep, y, yStep] = [0, 8, 16, 24].map((offset) => k.int(table.at(offset)));
      x.advance(first.times(xStep));
      y.advance(first.times(yStep));
      const contiguous = (): void =>
        k.sweep(0, cols.times(field.bytes), (offset, mask) => {
          const [a, b] = [k.load(x.at(offset), mask), k.load(y.at(offset), mask)];
          k.store(x.at(offset), b, mask);
          k.store(y.at(offset), a, mask);
        });
      const irregularity = xStep.minus(field.bytes).or(yStep.minus(field.bytes));
      k.when(irregularity.is("==", 0), contiguous, () => swapStrided(context, cols, x, xStep, y, yStep));
      table.advance(32);
    });
    first.advance(cols);
  });
});

/** In each column of a column-major block, exchanges entry i with entry pivots[i] − origin, for i below `count`. */
export const swapInColumnsKernel = new Kernel(["count", "pivots", "origin", "cols", "a", "aStride"], (context) => {
  const { k, field, args } = context;
  const [count, a, aStride] = [k.int(args.count), k.int(args.a), k.int(args.aStride)];
  const originBytes = k.int(args.origin).times(field.bytes);
  k.range(0, k.int(args.cols), 1, () => {
    const [pivot, entry, base] = [k.int(args.pivots), k.int(a), a.minus(originBytes)];
    k.range(0, count, 1, () => {
      swapEntries(context, entry, base.plus(k.int(pivot.at()).times(field.bytes)));
      pivot.advance(8);
      entry.advance(field.bytes);
    });
    a.advance(aStride);
  });
});
