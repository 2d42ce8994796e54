/** The ways in which values can fall from 1 to 1/cond. */

import { checkChoice } from "../../matrix/arguments.js";
import { zeros } from "./lines.js";

const NAMES = ["geometric", "even", "clustered", "one-small", "random"] as const;

/**
 * Between the ends, values have equal ratios, have equal gaps, all equal 1/cond, all equal 1, or have logarithms that
 * are uniformly random.
 */
export type Spectrum = (typeof NAMES)[number];

export function checkSpectrum(name: unknown = "geometric"): Spectrum {
  return checkChoice("spectrum", name, NAMES);
}

export function valuesOf(spectrum: Spectrum, count: number, cond: number, random: () => number): Float64Array {
  const between = {
    geometric: (t: number) => 1 / power(cond, t),
    even: (t: number) => 1 - t + t / cond,
    clustered: () => 1 / cond,
    "one-small": () => 1,
    random: () => 1 / power(cond, random()),
  }[spectrum];
  return zeros(count).map((_, k) => (k === 0 ? 1 : k === count - 1 ? 1 / cond : between(k / (count - 1))));
}

/** xᵗ for t in [0, 1), as a product of square roots, since `**` rounds differently from one engine to the next. */
function power(x: number, t: number): number {
  let product = 1;
  for (let root = Math.sqrt(x), digits = 2 * t; root > 1; root = Math.sqrt(root), digits = 2 * (digits % 1)) {
    if (digits >= 1) product *= root;
  }
  return product;
}
