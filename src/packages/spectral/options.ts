/** The options that the spectral methods share. */

import type { Cut } from "../../algorithms/embedding/components.js";
import { checkInteger, describe } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import type { Options } from "../../planning/options.js";

export interface ComponentOptions extends Options {
  /** The number of components to keep, or a share between 0 and 1, which keeps the fewest that reach it together. */
  components?: number;
  /** Divides each centred feature by its standard deviation first, unless that is zero. */
  standardize?: boolean;
}

/** @internal */
export const COMPONENT_KEYS = ["components", "standardize"];

/** @internal */
export function cutOf(components: number, most: number): Cut {
  if (!(typeof components === "number" && components > 0 && components < 1)) {
    checkInteger("components, unless it is a share under 1,", components, 1, most);
    return () => components;
  }
  return (merits) => {
    let missing = components * merits.reduce((sum, merit) => sum + merit, 0);
    let count = 0;
    do missing -= merits[count++];
    while (missing > 0 && count < most);
    return count;
  };
}

/** @internal */
export function checkPositive(name: string, value: unknown): number {
  if (typeof value === "number" && value > 0 && value < Infinity) return value;
  throw new ArgumentError(`${name} must be a positive number, but is ${describe(value)}.`);
}
