/**
 * Products of tall column-major matrices of a few columns, which run down the columns without packing (Yamazaki, Tomov,
 * Dong and Dongarra, "Mixed-precision orthogonalization scheme…", figure 5). Each kernel is for one width of Y. The
 * columns may be too short for the hardware prefetcher to detect, so each group of columns prefetches the next.
 */

import { times } from "../language/builder.js";
import { type Context, Kernel } from "../language/kernel.js";
import type { Int, Mask } from "../language/values.js";
import { CACHE_LINE, STREAMED_COLUMNS, TALL_COLUMNS } from "../tuning.js";

const PARAMETERS = ["rows", "cols", "x", "xStride", "y", "yStride", "c", "cStride"] as const;
export type TallKernel = Kernel<typeof PARAMETERS>;

/** The number of registers that hold neither a column of X nor an entry of C. */
const SPARE_REGISTERS = 5;

/**
 * Y − X·C keeps at most `vectors` vectors of each column of Y in registers, while it subtracts `columns` columns of X.
 */
const COMBINED = { vectors: 4, columns: 8 } as const;

type TallContext = Context<(typeof PARAMETERS)[number]>;

/** One kernel for each width of Y from 1 up. `describe` gets the addresses of Y's columns. */
function byWidth(describe: (context: TallContext, ys: readonly Int[]) => void): readonly TallKernel[] {
  const kernel = (width: number): TallKernel =>
    new Kernel(PARAMETERS, (context) => {
      const { k, args } = context;
      describe(
        context,
        times(width, (q) => k.int(args.y).plus(k.int(args.yStride).times(q))),
      );
    });
  return times(TALL_COLUMNS, (i) => kernel(i + 1));
}

/** C = C + Xᴴ·Y. A few columns of X at a time are multiplied with every column of Y. */
export const innerProductKernels = byWidth(({ k, field, tuning, args }, ys) => {
  const [x, xStride, c] = [k.int(args.x), k.int(args.xStride), k.int(args.c)];
  const end = k.int(args.rows).times(field.bytes);
  const fitting = Math.floor((tuning.registers - SPARE_REGISTERS) / (ys.length * field.type.parts + 1));
  k.unrolled(k.int(args.cols), Math.min(fitting, STREAMED_COLUMNS), (count) => {
    const xs = times(count, (p) => x.plus(xStride.times(p)));
    const sums = xs.map(() => ys.map(() => times(field.type.parts, () => k.constant(0))));
    const gap = xStride.times(count);
    k.sweep(0, end, (offset, mask) => {
      const ahead = offset.plus(gap);
      for (const column of xs) k.prefetch(column.at(ahead));
      const lefts = xs.map((column) => field.conjugate(k.load(column.at(offset), mask)));
      for (const [q, y] of ys.entries()) {
        const right = k.load(y.at(offset), mask);
        for (const [p, left] of lefts.entries()) field.addTerms(sums[p][q], left, right);
      }
    });
    for (const [p, row] of sums.entries()) {
      for (const [q, parts] of row.entries()) {
        const at = c.at(k.int(args.cStride).times(q), p * field.bytes);
        field.storeEntry(at, field.total(parts).plus(field.entry(at)));
      }
    }
    x.advance(gap);
    c.advance(count * field.bytes);
  });
});

/** Y = Y − X·C. A few rows of Y at a time stay in registers, while a group of columns of X is subtracted. */
export const combinationKernels = byWidth(({ k, field, tuning, args }, ys) => {
  const [xStride, depth] = [k.int(args.xStride), k.int(args.cols).times(field.bytes)];
  const cs = ys.map((_, q) => k.int(args.c).plus(k.int(args.cStride).times(q)));
  const [group, gap] = [k.int(args.x), xStride.times(COMBINED.columns)];
  const combine = (first: Int, last: Int, offset: Int, vectors: number, mask?: Mask): void => {
    const skips = times(vectors, (v) => v * k.vectorBytes);
    const sums = ys.map((y) => skips.map((skip) => k.load(y.at(offset, skip), mask)));
    const x = group.plus(offset);
    k.range(first, last, field.bytes, (p) => {
      const terms = skips.map((skip) => k.load(x.at(skip), mask));
      for (const skip of skips) if (skip % CACHE_LINE === 0) k.prefetch(x.at(gap, skip));
      for (const [q, c] of cs.entries()) {
        const factor = field.factor(c.at(p));
        for (const [v, term] of terms.entries()) field.subtractProduct(sums[q][v], term, factor);
      }
      x.advance(xStride);
    });
    for (const [q, y] of ys.entries())
      for (const [v, skip] of skips.entries()) k.store(y.at(offset, skip), sums[q][v], mask);
  };
  const fitting = Math.floor((tuning.registers - 3 * field.type.parts) / (ys.length + 1));
  const vectors = 2 ** Math.floor(Math.log2(Math.min(fitting, COMBINED.vectors)));
  const end = k.int(args.rows).times(field.bytes);
  const whole = end.roundedDown(vectors * k.vectorBytes);
  k.range(0, depth, COMBINED.columns * field.bytes, (first) => {
    const last = first.plus(COMBINED.columns * field.bytes).min(depth);
    k.range(0, whole, vectors * k.vectorBytes, (offset) => combine(first, last, offset, vectors));
    k.sweep(whole, end, (offset, mask) => combine(first, last, offset, 1, mask));
    group.advance(gap);
  });
});
