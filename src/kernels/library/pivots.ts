/** The search for the largest entry of a column. */

import { type Context, Kernel } from "../language/kernel.js";
import type { Int, Vec } from "../language/values.js";

/** The first row from j on whose entry in `column` is largest, or j if that is within `threshold` of the largest. */
export function choosePivot({ k, field }: Context, column: Int, j: Int, rows: Int, threshold: Vec): Int {
  const [start, end] = [j.times(field.bytes), rows.times(field.bytes)];
  const sizeAt = (i: Int): Vec => field.magnitude(field.entry(column.at(i.times(field.bytes))));
  const sizes = k.constant(0);
  k.sweep(start, end, (offset, mask) => sizes.set(sizes.max(field.magnitude(k.load(column.at(offset), mask)))));
  const largest = sizes.folded((a, b) => a.max(b));

  const pivot = k.int(j);
  k.when(sizeAt(j).anyIs("<", largest.times(threshold)), () => {
    // Skip whole vectors up to the one that holds the largest entry, and then single entries.
    const advanceUntil = (step: number, limit: Int, sizes: () => Vec): void =>
      k.while(pivot.is("<", limit), () =>
        k.when(
          sizes().anyIs(">=", largest),
          () => limit.set(0),
          () => pivot.advance(step),
        ),
      );
    const perVector = k.vectorBytes / field.bytes;
    advanceUntil(perVector, rows.minus(perVector), () => field.magnitude(k.load(column.at(pivot.times(field.bytes)))));
    advanceUntil(1, rows.minus(1), () => sizeAt(pivot));
  });
  return pivot;
}

/** Stores, as a double, the first row in which each column has its largest entry. */
export const largestRowsKernel = new Kernel(["rows", "cols", "a", "aStride", "positions"], (context) => {
  const { k, args } = context;
  const [rows, column, positions] = [args.rows, args.a, args.positions].map((at) => k.int(at));
  k.range(0, k.int(args.cols), 1, (j) => {
    k.storeInt(positions.at(j.times(8)), choosePivot(context, column, k.int(0), rows, k.constant(1)));
    column.advance(k.int(args.aStride));
  });
});
