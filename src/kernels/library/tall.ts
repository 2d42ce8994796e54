/**
 * Products of tall column-major matrices of a few columns, which run down the columns where they lie (Yamazaki, Tomov,
 * Dong and Dongarra, "Mixed-precision orthogonalization scheme…", figure 5). Each kernel is for one width of Y.
 */

import { times } from "../language/builder.js";
import { type Context, Kernel } from "../language/kernel.js";
import type { Address } from "../language/program.js";
import type { Int } from "../language/values.js";
import { STREAMED_COLUMNS, TALL_COLUMNS } from "../tuning.js";

const PARAMETERS = ["rows", "cols", "x", "xStride", "y", "yStride", "c", "cStride"] as const;
export type TallKernel = Kernel<typeof PARAMETERS>;

/** Registers that hold neither a column of X nor an entry of C. */
const SPARE_REGISTERS = 5;

/** Some columns of X, all of Y, and the entries of C that join them. */
interface Group {
  readonly xs: readonly Int[];
  readonly ys: readonly Int[];
  entry(p: number, q: number): Address;
  readonly end: Int;
}

function byWidth(describe: (context: Context, group: Group) => void): readonly TallKernel[] {
  const kernel = (width: number): TallKernel =>
    new Kernel(PARAMETERS, (context) => {
      const { k, field, tuning, args } = context;
      const [x, xStride, c] = [k.int(args.x), k.int(args.xStride), k.int(args.c)];
      const ys = times(width, (q) => k.int(args.y).plus(k.int(args.yStride).times(q)));
      const entry = (p: number, q: number): Address => c.at(k.int(args.cStride).times(q), p * field.bytes);
      const end = k.int(args.rows).times(field.bytes);
      const fitting = Math.floor((tuning.registers - SPARE_REGISTERS) / (width * field.type.parts + 1));
      k.unrolled(k.int(args.cols), Math.min(fitting, STREAMED_COLUMNS), (count) => {
        describe(context, { xs: times(count, (p) => x.plus(xStride.times(p))), ys, entry, end });
        x.advance(xStride.times(count));
        c.advance(count * field.bytes);
      });
    });
  return times(TALL_COLUMNS, (i) => kernel(i + 1));
}

/** C = C + Xᴴ·Y. */
export const innerProductKernels = byWidth(({ k, field }, { xs, ys, entry, end }) => {
  const sums = xs.map(() => ys.map(() => times(field.type.parts, () => k.constant(0))));
  k.sweep(0, end, (offset, mask) => {
    const lefts = xs.map((x) => field.conjugate(k.load(x.at(offset), mask)));
    for (const [q, y] of ys.entries()) {
      const right = k.load(y.at(offset), mask);
      for (const [p, left] of lefts.entries()) field.addTerms(sums[p][q], left, right);
    }
  });
  for (const [p, row] of sums.entries()) {
    for (const [q, parts] of row.entries()) {
      const at = entry(p, q);
      field.storeEntry(at, field.total(parts).plus(field.entry(at)));
    }
  }
});

/** Y = Y − X·C. */
export const combinationKernels = byWidth(({ k, field }, { xs, ys, entry, end }) => {
  const factors = xs.map((_, p) => ys.map((_, q) => field.factor(entry(p, q))));
  k.sweep(0, end, (offset, mask) => {
    const terms = xs.map((x) => k.load(x.at(offset), mask));
    for (const [q, y] of ys.entries()) {
      const sum = k.load(y.at(offset), mask);
      for (const [p, term] of terms.entries()) field.subtractProduct(sum, term, factors[p][q]);
      k.store(y.at(offset), sum, mask);
    }
  });
});
