/**
 * Products and triangular solves with a sparse matrix, which is a stream of indices and a stream of values.
 *
 * For a product the rows are cut into slices, each a cache line of the result. The indices of a slice start with its
 * form and a count:
 * - `diagonals`: that many lines of values. Each line multiplies adjacent entries of x, and has the index of the first.
 * - `repeated`: the same, with the values of an earlier slice, whose distance in entries follows the count. So a
 *   stencil with few different coefficients streams hardly any values.
 * - `gathered` (sliced ELL): that many lines of values, with an index for each value.
 * - `rows` (CSR): that many rows. The indices of each start with its length.
 *
 * After the last slice, the indices say where each starts in the two streams. Only a GPU needs that.
 */

import { times } from "../language/builder.js";
import { type Context, Kernel } from "../language/kernel.js";
import { INDEX_BYTES } from "../language/program.js";
import type { Int, Mask, Vec } from "../language/values.js";
import { CACHE_LINE } from "../tuning.js";

export const SLICE_FORMS = { repeated: 0, diagonals: 1, gathered: 2, rows: 3 } as const;

interface Streams {
  readonly indices: Int;
  readonly values: Int;
}

const plus = (a: Vec, b: Vec): Vec => a.plus(b);

/** Reads the next index from the stream. */
function nextIndex({ k }: Context, { indices }: Streams): Int {
  const index = k.index(indices.at());
  indices.advance(INDEX_BYTES);
  return index;
}

/** Reads a row in CSR form from the streams, and returns its product with x in every entry of a vector. */
function rowProduct(context: Context, streams: Streams, x: Int): Vec {
  const { k, field } = context;
  const { indices, values } = streams;
  const width = k.vectorBytes / field.bytes;
  const left = nextIndex(context, streams);
  const sum = k.constant(0);
  k.when(left.is(">=", width), () => {
    k.while(left.is(">=", width), () => {
      field.addProduct(sum, k.gather(x, indices.at(), field.bytes), field.factorOf(k.load(values.at())));
      indices.advance(width * INDEX_BYTES);
      values.advance(k.vectorBytes);
      left.retreat(width);
    });
    sum.set(sum.folded(plus, field.type.parts));
  });
  k.range(0, left, 1, () => {
    const entry = field.entry(x.at(nextIndex(context, streams).times(field.bytes)));
    field.addProduct(sum, entry, field.factor(values.at()));
    values.advance(field.bytes);
  });
  return sum;
}

const PRODUCT = ["rows", "indices", "values", "x", "y", "u", "w", "alpha", "beta", "betaIm", "gamma", "sum"] as const;
type ProductContext = Context<(typeof PRODUCT)[number]>;

/** Turns a vector of A·x into one of y, and may add to `sum`. */
type Ending = (product: Vec, sum: Vec, load: (vector: Int) => Vec) => Vec;

function productKernel(endingOf: (context: ProductContext) => Ending): Kernel<typeof PRODUCT> {
  return new Kernel(PRODUCT, (context) => {
    const { k, field, args } = context;
    const streams = { indices: k.int(args.indices), values: k.int(args.values) };
    const [x, y, total] = [k.int(args.x), k.int(args.y), k.constant(0)];
    const ending = endingOf(context);
    const finish = (product: Vec, top: Int, skip: number, mask?: Mask): void => {
      const result = ending(product, total, (vector) => k.load(vector.at(top, skip), mask));
      k.store(y.at(top, skip), result, mask);
    };

    k.range(0, k.int(args.rows).times(field.bytes), CACHE_LINE, (top) => {
      const [form, count] = [nextIndex(context, streams), nextIndex(context, streams)];
      const byLines = (nextLine: () => (skip: number) => Vec, indicesInLine: number, values: Int): void => {
        const sums = times(CACHE_LINE / k.vectorBytes, () => k.constant(0));
        k.range(0, count, 1, () => {
          const entries = nextLine();
          for (const [v, sum] of sums.entries()) {
            const skip = v * k.vectorBytes;
            field.addProduct(sum, entries(skip), field.factorOf(k.load(values.at(skip))));
          }
          streams.indices.advance(indicesInLine * INDEX_BYTES);
          values.advance(CACHE_LINE);
        });
        for (const [v, sum] of sums.entries()) finish(sum, top, v * k.vectorBytes);
      };
      const diagonal = (): ((skip: number) => Vec) => {
        const first = k.index(streams.indices.at()).times(field.bytes);
        return (skip) => k.load(x.at(first, skip));
      };
      const byRepeating = (): void =>
        byLines(diagonal, 1, streams.values.minus(nextIndex(context, streams).times(field.bytes)));
      const byDiagonals = (): void => byLines(diagonal, 1, streams.values);
      const gathered = (skip: number): Vec =>
        k.gather(x, streams.indices.at((skip / field.bytes) * INDEX_BYTES), field.bytes);
      const byGathering = (): void => byLines(() => gathered, CACHE_LINE / field.bytes, streams.values);
      const byRows = (): void => {
        const end = top.plus(count.times(field.bytes));
        k.range(top, end, field.bytes, (row) => field.storeEntry(y.at(row), rowProduct(context, streams, x)));
        k.sweep(top, end, (offset, mask) => finish(k.load(y.at(offset), mask), offset, 0, mask));
      };
      k.when(
        form.is("<", SLICE_FORMS.gathered),
        () => k.when(form.is("==", SLICE_FORMS.repeated), byRepeating, byDiagonals),
        () => k.when(form.is("==", SLICE_FORMS.gathered), byGathering, byRows),
      );
    });
    field.storeEntry(k.int(args.sum).at(), field.fromReal(total.folded(plus)));
  });
}

export const sparseProductKernels = {
  /** y = A·x, and sum = Re(uᴴ·y). */
  measured: productKernel(({ k, args }) => {
    const u = k.int(args.u);
    return (product, sum, load) => {
      sum.addProduct(load(u), product);
      return product;
    };
  }),
  /** y = A·x, and sum = ‖y‖². */
  plain: productKernel(() => (product, sum) => {
    sum.addProduct(product, product);
    return product;
  }),
  /** y = α·A·x + β·u + γ·w, for real α and γ. */
  shifted: productKernel(({ k, field, args }) => {
    const [u, w] = [k.int(args.u), k.int(args.w)];
    const [alpha, beta, gamma] = [k.broadcast(args.alpha, 8), field.factor(args.beta, 8), k.broadcast(args.gamma, 8)];
    return (product, _, load) => {
      const y = product.times(alpha);
      field.addProduct(y, load(u), beta);
      y.addProduct(load(w), gamma);
      return y;
    };
  }),
};

/**
 * y(i) = d(i)·b(i) + Σ t(i, j)·y(j), for rows in CSR form from `first` on, `step` apart. In the stream, the values of
 * row i are followed by d(i).
 */
export const sparseSweepKernel = new Kernel(["rows", "first", "step", "indices", "values", "b", "y"], (context) => {
  const { k, field, args } = context;
  const streams = { indices: k.int(args.indices), values: k.int(args.values) };
  const [b, y] = [k.int(args.b), k.int(args.y)];
  const [row, step] = [args.first, args.step].map((at) => k.int(at).times(field.bytes));
  k.range(0, k.int(args.rows), 1, () => {
    const sum = rowProduct(context, streams, y);
    field.addProduct(sum, field.entry(b.at(row)), field.factor(streams.values.at()));
    field.storeEntry(y.at(row), sum);
    streams.values.advance(field.bytes);
    row.advance(step);
  });
});

/** y = diag(d)·x. */
export const diagonalProductKernel = new Kernel(["rows", "d", "x", "y"], ({ k, field, args }) => {
  const [d, x, y] = [k.int(args.d), k.int(args.x), k.int(args.y)];
  k.sweep(0, k.int(args.rows).times(field.bytes), (offset, mask) => {
    k.store(y.at(offset), field.times(k.load(x.at(offset), mask), field.factorOf(k.load(d.at(offset), mask))), mask);
  });
});
