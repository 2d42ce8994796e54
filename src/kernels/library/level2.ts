/** One pass over a column-major block that yields a vector: matrix-vector products, and the reductions behind norms. */

import { times } from "../language/builder.js";
import { type Context, Kernel } from "../language/kernel.js";
import type { Address } from "../language/program.js";
import type { Int, Vec } from "../language/values.js";
import { STREAMED_COLUMNS } from "../tuning.js";

/**
 * A is rows × cols. The vectors x and y are contiguous, and y is updated. Only band kernels read `below` and `above`.
 */
const PARAMETERS = ["rows", "cols", "a", "aStride", "x", "y", "conjugate", "below", "above"] as const;
type Level2Context = Context<(typeof PARAMETERS)[number]> & { readonly isBanded: boolean };
type Level2Kernel = Readonly<Record<"dense" | "banded", Kernel<typeof PARAMETERS>>>;

function level2Kernel(describe: (context: Level2Context) => void): Level2Kernel {
  const kernel = (isBanded: boolean): Kernel<typeof PARAMETERS> =>
    new Kernel(PARAMETERS, (context) => describe({ ...context, isBanded }));
  return { dense: kernel(false), banded: kernel(true) };
}

/**
 * y = y ⊕ A·x, where ⊕ is a sum or a maximum. There is a kernel for a column-major A, and one for a row-major A, which
 * is passed as its transpose.
 */
export interface Level2Kernels {
  readonly columnMajor: Level2Kernel;
  readonly rowMajor: Level2Kernel;
}

/**
 * Walks A a few columns at a time. `body` gets their addresses, the first one's byte offset in a vector, and the
 * bytes of each column to cover.
 */
function forEachGroup(
  { k, field, args, isBanded }: Level2Context,
  body: (columns: Int[], position: Int, start: Int | 0, end: Int) => void,
): void {
  const [a, aStride, position] = [k.int(args.a), k.int(args.aStride), k.int(0)];
  const bytes = (at: Address): Int => k.int(at).times(field.bytes);
  const height = bytes(args.rows);
  k.unrolled(k.int(args.cols), isBanded ? 1 : STREAMED_COLUMNS, (count) => {
    const columns = times(count, (j) => a.plus(aStride.times(j)));
    const start = isBanded ? position.minus(bytes(args.above)).max(0) : 0;
    const end = isBanded ? position.plus(bytes(args.below)).plus(field.bytes).min(height) : height;
    body(columns, position, start, end);
    a.advance(aStride.times(count));
    position.advance(count * field.bytes);
  });
}

/**
 * The axpy form: y accumulates multiples of the columns. `adding` gets the address of a column's factor, and returns
 * the update for that column.
 */
function byColumns(context: Level2Context, adding: (x: Int) => (sum: Vec, a: Vec) => void): void {
  const { k, field, args } = context;
  const conjugate = field.conjugationIf(args.conjugate);
  const [x, y] = [k.int(args.x), k.int(args.y)];
  forEachGroup(context, (columns, position, start, end) => {
    const adders = columns.map((_, j) => adding(x.plus(position).plus(j * field.bytes)));
    k.sweep(start, end, (offset, mask) => {
      const sum = k.load(y.at(offset), mask);
      for (const [j, column] of columns.entries()) adders[j](sum, conjugate(k.load(column.at(offset), mask)));
      k.store(y.at(offset), sum, mask);
    });
  });
}

/**
 * The dot form: each entry of y accumulates one column against x. `add` updates one sum for each part, and `finish`
 * combines the sums with the entry of y.
 */
function byDots(
  context: Level2Context,
  add: (sums: Vec[], a: Vec, x: Vec) => void,
  finish: (sums: Vec[], y: Vec) => Vec,
): void {
  const { k, field, args } = context;
  const conjugate = field.conjugationIf(args.conjugate);
  const [x, y] = [k.int(args.x), k.int(args.y)];
  forEachGroup(context, (columns, position, start, end) => {
    const sums = columns.map(() => times(field.type.parts, () => k.constant(0)));
    k.sweep(start, end, (offset, mask) => {
      const factors = k.load(x.at(offset), mask);
      for (const [j, column] of columns.entries()) add(sums[j], conjugate(k.load(column.at(offset), mask)), factors);
    });
    for (const [j, parts] of sums.entries()) {
      const at = y.at(position, j * field.bytes);
      field.storeEntry(at, finish(parts, field.entry(at)));
    }
  });
}

const plus = (a: Vec, b: Vec): Vec => a.plus(b);

export const gemvKernels: Level2Kernels = {
  columnMajor: level2Kernel((context) =>
    byColumns(context, (x) => {
      const factor = context.field.factor(x.at());
      return (sum, a) => context.field.addProduct(sum, a, factor);
    }),
  ),
  rowMajor: level2Kernel((context) =>
    byDots(
      context,
      (sums, a, x) => context.field.addTerms(sums, a, x),
      (sums, y) => context.field.total(sums).plus(y),
    ),
  ),
};

/** Real kernels in which the term of a and x is `term(a·x)`, and terms are joined by `combine`. */
function reduction(term: (product: Vec) => Vec, combine: (a: Vec, b: Vec) => Vec): Level2Kernels {
  const add = (sum: Vec, a: Vec, x: Vec): void => sum.set(combine(sum, term(a.times(x))));
  return {
    columnMajor: level2Kernel((context) =>
      byColumns(context, (x) => {
        const weight = context.k.broadcast(x.at());
        return (sum, a) => add(sum, a, weight);
      }),
    ),
    rowMajor: level2Kernel((context) =>
      byDots(
        context,
        ([sum], a, x) => add(sum, a, x),
        ([sum], y) => combine(sum.folded(combine), y),
      ),
    ),
  };
}

export const reductionKernels = {
  max: reduction(
    (x) => x.abs(),
    (a, b) => a.max(b),
  ),
  sum: reduction((x) => x.abs(), plus),
  sumOfSquares: reduction((x) => x.times(x), plus),
};
