/** Kernels that treat each entry of a column-major block by itself. */

import { type ScalarType, scalarTypes } from "../../matrix/scalar.js";
import { type Context, Kernel } from "../language/kernel.js";
import type { Int, Mask, Vec } from "../language/values.js";

/**
 * The parameters of a kernel on a band. Y and X have the same shape. Only entries at most `below` under the diagonal
 * and `above` over it are touched.
 */
const BAND = ["rows", "cols", "below", "above", "y", "yStride", "x", "xStride", "conjugate"] as const;

/** One SIMD vector's position in the band, with functions that load X and Y there. */
interface Place {
  readonly x: () => Vec;
  readonly y: () => Vec;
  readonly offset: Int;
  readonly mask?: Mask;
}

/**
 * Sets each vector of Y. `inColumn` runs once a column, and returns the function that computes each vector of that
 * column.
 */
function mapBand({ k, field, args }: Context<(typeof BAND)[number]>, inColumn: (j: Int) => (at: Place) => Vec): void {
  const conjugate = field.conjugationIf(args.conjugate);
  const [rows, below, above] = [args.rows, args.below, args.above].map((at) => k.int(at));
  const [x, xStride, y, yStride] = [args.x, args.xStride, args.y, args.yStride].map((at) => k.int(at));
  k.range(0, k.int(args.cols), 1, (j) => {
    const compute = inColumn(j);
    const start = j.minus(above).max(0).times(field.bytes);
    const end = j.plus(below).plus(1).min(rows).times(field.bytes);
    k.sweep(start, end, (offset, mask) => {
      const result = compute({
        x: () => conjugate(k.load(x.at(offset), mask)),
        y: () => k.load(y.at(offset), mask),
        offset,
        mask,
      });
      k.store(y.at(offset), result, mask);
    });
    x.advance(xStride);
    y.advance(yStride);
  });
}

const WITH_SCALAR = [...BAND, "alpha", "alphaIm"] as const;
export type BandKernel = Kernel<typeof WITH_SCALAR>;

/** Y = α. */
export const fillKernel: BandKernel = new Kernel(WITH_SCALAR, (context) => {
  const alpha = context.field.entry(context.args.alpha, 8);
  mapBand(context, () => () => alpha);
});

/** Y = X. */
export const copyKernel: BandKernel = new Kernel(WITH_SCALAR, (context) => mapBand(context, () => (at) => at.x()));

/**
 * A kernel that passes α·x to `update`. A real α multiplies the parts separately, so that an infinite part does not
 * make the other NaN.
 */
function scaling(update: (at: Place, product: Vec) => Vec): BandKernel {
  return new Kernel(WITH_SCALAR, (context) => {
    const { k, field, args } = context;
    const { re, im } = field.factor(args.alpha, 8);
    const byReal = (): void => mapBand(context, () => (at) => update(at, at.x().times(re)));
    const byComplex = (): void => mapBand(context, () => (at) => update(at, field.times(at.x(), { re, im })));
    if (im) k.when(im.anyIs("==", k.constant(0)), byReal, byComplex);
    else byReal();
  });
}

/** Y = α·X. */
export const scaleKernel: BandKernel = scaling((_, product) => product);

/** Y = Y + α·X. */
export const axpyKernel: BandKernel = scaling((at, product) => at.y().plus(product));

/**
 * Y = diag(r)·X·diag(c), for real vectors r and c, whose addresses are passed in the two arguments of α. r has a factor
 * for each real number in a column. The order of the two multiplications matters when one alone would underflow.
 */
function scalingRowsAndColumns(rowsFirst: boolean): BandKernel {
  return new Kernel(WITH_SCALAR, (context) => {
    const { k, args } = context;
    const [r, c] = [k.int(args.alpha), k.int(args.alphaIm)];
    mapBand(context, (j) => {
      const ofColumn = k.broadcast(c.at(j.times(k.precision)));
      return ({ x, offset, mask }) => {
        const ofRows = k.load(r.at(offset), mask);
        return rowsFirst ? x().times(ofRows).times(ofColumn) : x().times(ofColumn).times(ofRows);
      };
    });
  });
}

export const equilibrateKernels = {
  rowsFirst: scalingRowsAndColumns(true),
  columnsFirst: scalingRowsAndColumns(false),
};

const STRIDED = ["rows", "cols", "y", "yStep", "yStride", "x", "xStep", "xStride"] as const;

function converting(from: ScalarType): Kernel<typeof STRIDED> {
  return new Kernel(STRIDED, ({ k, field, args }) => {
    const [rows, x, xStep, y, yStep] = [args.rows, args.x, args.xStep, args.y, args.yStep].map((at) => k.int(at));
    const zero = k.constant(0);
    k.range(0, k.int(args.cols), 1, () => {
      const [source, target] = [k.int(x), k.int(y)];
      k.range(0, rows, 1, () => {
        for (let part = 0; part < field.type.parts; part++) {
          const value = part < from.parts ? k.broadcast(source.at(part * from.precision), from.precision) : zero;
          k.storeFirst(target.at(part * k.precision), value);
        }
        source.advance(xStep);
        target.advance(yStep);
      });
      x.advance(k.int(args.xStride));
      y.advance(k.int(args.yStride));
    });
  });
}

/** Y = X, entry by entry and with any strides, indexed by the id of X's type. A real Y takes the real parts. */
export const convertKernels: readonly Kernel<typeof STRIDED>[] = scalarTypes.map(converting);

/** The real Y = |X| for a complex X, without overflow or underflow in the squares. */
export const modulusKernel = new Kernel(["rows", "cols", "y", "yStride", "x", "xStride"], ({ k, field, args }) => {
  const [x, y] = [k.int(args.x), k.int(args.y)];
  const heightBytes = k.int(args.rows).times(k.precision);
  const [least, most] = [k.constant(field.type.tiny), k.constant(1 / field.type.tiny)];
  k.range(0, k.int(args.cols), 1, () => {
    k.sweep(0, heightBytes, (offset, mask) => {
      const from = offset.times(2);
      const [low, high] = [0, k.vectorBytes].map((skip) =>
        k.load(x.at(from, skip), mask && k.mask(heightBytes.times(2).minus(from).minus(skip))).abs(),
      );
      const [re, im] = [0, 1].map((part) => low.shuffled((lane) => 2 * lane + part, high));
      const size = re.max(im).max(least).min(most);
      const [a, b] = [re.over(size), im.over(size)];
      const square = a.times(a);
      square.addProduct(b, b);
      k.store(y.at(offset), square.sqrt().times(size), mask);
    });
    x.advance(k.int(args.xStride));
    y.advance(k.int(args.yStride));
  });
});
