/** Triangular solve X·T = B in place on a column-major B, fused with the product that precedes each block. */

import { times } from "../language/builder.js";
import { type Context, Kernel } from "../language/kernel.js";
import type { Int, Vec } from "../language/values.js";
import { forEachStrip, microCols, packedPanel, type Strip } from "./micro-tile.js";

/** T is packed as a right operand, in `panels` panels that are `tPanel` bytes apart. */
const PARAMETERS = ["rows", "cols", "x", "xStride", "t", "tPanel", "panels", "isUnit"] as const;

/** An upper T is solved from the first column to the last, and a lower one backwards. */
function describeTrsm(context: Context<(typeof PARAMETERS)[number]>, isUpper: boolean): void {
  const { k, field, tuning, args } = context;
  const width = microCols(tuning, field.type);
  const tStep = width * field.bytes;
  const [cols, xStride, panels] = [k.int(args.cols), k.int(args.xStride), k.int(args.panels)];

  forEachStrip(context, k.int(args.rows).times(field.bytes), (strip, offset) => {
    const x = k.int(args.x).plus(offset);
    k.range(0, panels, 1, (turn) => {
      const index = isUpper ? turn : panels.minus(turn).minus(1);
      const first = index.times(width);
      const panel = k.int(args.t).plus(index.times(k.int(args.tPanel)));
      const block = x.plus(first.times(xStride));
      const solvedFrom = isUpper ? k.int(0) : first.plus(width);
      const solved = isUpper ? first : cols.minus(solvedFrom);
      strip.prefetch(block, xStride);
      const sums = strip.product(
        solved,
        x.plus(solvedFrom.times(xStride)),
        xStride,
        packedPanel(context, panel.plus(solvedFrom.times(tStep))),
      );
      substitute(strip, sums, block, panel.plus(first.times(tStep)), cols.minus(first));
    });
  });

  /** Finishes one block of columns in registers. `sums` holds what the solved columns contribute to each. */
  function substitute(strip: Strip, sums: Vec[][], block: Int, diagonal: Int, colsLeft: Int): void {
    const order = times(width, (j) => (isUpper ? j : width - 1 - j));
    const isUnit = k.int(args.isUnit);
    for (const [position, j] of order.entries()) {
      k.when(colsLeft.is(">", j), () => {
        const column = block.plus(xStride.times(j));
        const xs = sums[j];
        for (const [v, x] of xs.entries()) x.set(strip.load(column, v).minus(x));
        k.when(isUnit.is("==", 0), () => {
          const divide = field.divisionBy(field.factor(diagonal.at(j * tStep + j * field.bytes)));
          for (const x of xs) x.set(divide(x));
        });
        for (const [v, x] of xs.entries()) strip.store(column, v, x);
        for (const later of order.slice(position + 1)) {
          const t = field.factor(diagonal.at(j * tStep + later * field.bytes));
          for (const [v, x] of xs.entries()) field.addProduct(sums[later][v], x, t);
        }
      });
    }
  }
}

export const trsmKernels = {
  upper: new Kernel(PARAMETERS, (context) => describeTrsm(context, true)),
  lower: new Kernel(PARAMETERS, (context) => describeTrsm(context, false)),
};
