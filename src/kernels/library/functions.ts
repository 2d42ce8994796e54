/** Functions of each entry of a real column-major block, in place. */

import { times } from "../language/builder.js";
import { type Context, Kernel } from "../language/kernel.js";
import type { Vec } from "../language/values.js";

const PARAMETERS = ["rows", "cols", "y", "yStride", "degree"] as const;
export type FunctionKernel = Kernel<typeof PARAMETERS>;

function applying(f: (context: Context<"degree">, x: Vec) => Vec): FunctionKernel {
  return new Kernel(PARAMETERS, (context) => {
    const { k, args } = context;
    const [y, end] = [k.int(args.y), k.int(args.rows).times(k.precision)];
    k.range(0, k.int(args.cols), 1, () => {
      k.sweep(0, end, (offset, mask) => k.store(y.at(offset), f(context, k.load(y.at(offset), mask)), mask));
      y.advance(k.int(args.yStride));
    });
  });
}

/**
 * For each precision: the bits of the fraction, the bias of the exponent, and the number of Taylor terms that exp needs
 * within ±ln(2)/2.
 */
const FORMATS = { 4: { fraction: 23, bias: 127, terms: 8 }, 8: { fraction: 52, bias: 1023, terms: 14 } } as const;

/** exp(min(x, 0)) = 2ⁿ·exp(x − n·ln 2) for the nearest whole n. A result that would be subnormal may come out as 0. */
export const expKernel: FunctionKernel = applying(({ k }, given) => {
  const { fraction, bias, terms } = FORMATS[k.precision];
  const x = given.min(k.constant(0)).max(k.constant(-bias * Math.LN2));
  // The sum is rounded to a whole number, whose last bits are the biased exponent of 2ⁿ.
  const rounder = 2 ** fraction + bias;
  const biased = k.constant(rounder);
  biased.addProduct(x, k.constant(Math.LOG2E));
  const n = biased.minus(k.constant(rounder));
  // ln 2 is split in two. The head has so few bits that its product with n is exact.
  const head = Math.floor(Math.LN2 * 2 ** 12) / 2 ** 12;
  for (const part of [head, Math.LN2 - head]) x.subtractProduct(n, k.constant(part));

  const factorials = times(terms, (i) => times(i, (j) => j + 1).reduce((a, b) => a * b, 1));
  const series = factorials.reduceRight<Vec | undefined>((tail, factorial) => {
    const sum = k.constant(1 / factorial);
    if (tail) sum.addProduct(tail, x);
    return sum;
  }, undefined) as Vec;
  return series.times(biased.shiftedLeft(fraction));
});

/** x raised to the integer power `degree`. */
export const powerKernel: FunctionKernel = applying(({ k, args }, x) => {
  const power = k.constant(1);
  k.range(0, k.int(args.degree), 1, () => power.set(power.times(x)));
  return power;
});
