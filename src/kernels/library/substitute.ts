/** Substitution with a triangular band, for one contiguous vector. */

import { type Context, Kernel } from "../language/kernel.js";
import { swapEntries } from "./swap.js";
import { dot, subtractMultiple } from "./vectors.js";

/**
 * M is column-major, with `width` diagonals beside the main one. If `isPivoted`, M is the L of a band's LU, and its
 * row exchanges are made between the steps.
 */
const PARAMETERS = ["order", "m", "mStride", "width", "x", "conjugate", "isUnit", "isPivoted", "pivots"] as const;

/** x = M⁻¹·x by multiples of the columns, or x = M⁻ᵀ·x by products with them. */
function describe(context: Context<(typeof PARAMETERS)[number]>, isLower: boolean, isTransposed: boolean): void {
  const { k, field, args } = context;
  const conjugate = field.conjugationIf(args.conjugate);
  const [order, width, x] = [args.order, args.width, args.x].map((at) => k.int(at));
  const [isUnit, isPivoted] = [k.int(args.isUnit), k.int(args.isPivoted)];
  k.range(0, order, 1, (step) => {
    const j = isLower !== isTransposed ? step : order.minus(step).minus(1);
    const column = k.int(args.m).plus(j.times(k.int(args.mStride)));
    const top = j.times(field.bytes);
    const span = isLower
      ? { start: top.plus(field.bytes), end: j.plus(width).plus(1).min(order).times(field.bytes) }
      : { start: j.minus(width).max(0).times(field.bytes), end: top };
    const exchange = (): void =>
      k.when(isPivoted.is(">", 0), () => {
        const pivot = k.int(k.int(args.pivots).at(j.times(8)));
        swapEntries(context, x.plus(top), x.plus(pivot.times(field.bytes)));
      });

    if (!isTransposed) exchange();
    const entry = field.entry(x.at(top));
    if (isTransposed) entry.set(entry.minus(dot(context, span, column, x, conjugate)));
    k.when(isUnit.is("==", 0), () => {
      entry.set(field.divisionBy(field.factorOf(conjugate(field.entry(column.at(top)))))(entry));
    });
    field.storeEntry(x.at(top), entry);
    if (isTransposed) exchange();
    else subtractMultiple(context, span, column, field.factorOf(entry), x, conjugate);
  });
}

function kernels(isLower: boolean): Record<"plain" | "transposed", Kernel<typeof PARAMETERS>> {
  return {
    plain: new Kernel(PARAMETERS, (context) => describe(context, isLower, false)),
    transposed: new Kernel(PARAMETERS, (context) => describe(context, isLower, true)),
  };
}

export const substitutionKernels = { lower: kernels(true), upper: kernels(false) };
