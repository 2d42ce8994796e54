/** The gemm macro-kernel: C = α·A·B + β·C on a column-major C, by micro-tiles. */

import type { Factor } from "../language/field.js";
import { type Context, Kernel } from "../language/kernel.js";
import { forEachStrip, microCols, packedPanel, panelInPlace } from "./micro-tile.js";

const OPERANDS = ["rows", "cols", "depth", "a", "aStep", "aPanel", "b", "bPanel", "bStride", "c", "cStride"] as const;
const PARAMETERS = [...OPERANDS, "alpha", "alphaIm", "beta", "betaIm", "readsC"] as const;

/**
 * B has `bPanel` bytes between its panels, and unless it is packed, `bStride` between its columns. A has `aStep` bytes
 * between its columns and `aPanel` between its strips, which describes a packed and a plain column-major matrix alike.
 * `readsC` is 0 if β is zero, and C is then overwritten without being read.
 */
function describe(context: Context<(typeof PARAMETERS)[number]>, isPacked: boolean): void {
  const { k, field, tuning, args } = context;
  const width = microCols(tuning, field.type);
  const heightBytes = k.int(args.rows).times(field.bytes);
  const [depth, aStep, cStride] = [k.int(args.depth), k.int(args.aStep), k.int(args.cStride)];
  const [colsLeft, b, c] = [k.int(args.cols), k.int(args.b), k.int(args.c)];

  k.while(colsLeft.is(">", 0), () => {
    const a = k.int(args.a);
    forEachStrip(context, heightBytes, (strip, offset) => {
      const column = c.plus(offset);
      strip.prefetch(column, cStride);
      const B = isPacked ? packedPanel(context, b) : panelInPlace(context, b, k.int(args.bStride), colsLeft);
      const product = strip.product(depth, a, aStep, B);
      const alpha = field.factor(args.alpha, 8);
      const scaled = product.map((sums) => sums.map((sum) => field.times(sum, alpha)));
      const update = (beta?: Factor): void => {
        for (const [j, xs] of scaled.entries()) {
          k.when(colsLeft.is(">", j), () => {
            for (const [v, x] of xs.entries()) {
              if (beta) field.addProduct(x, strip.load(column, v), beta);
              strip.store(column, v, x);
            }
            column.advance(cStride);
          });
        }
      };
      k.when(k.int(args.readsC).is("==", 0), update, () => update(field.factor(args.beta, 8)));
      a.advance(k.int(args.aPanel));
    });
    b.advance(k.int(args.bPanel));
    c.advance(cStride.times(width));
    colsLeft.retreat(width);
  });
}

export const gemmKernels = {
  packed: new Kernel(PARAMETERS, (context) => describe(context, true)),
  inPlace: new Kernel(PARAMETERS, (context) => describe(context, false)),
};
