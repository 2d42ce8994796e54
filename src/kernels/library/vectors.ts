/** Loops over one contiguous range of a vector or two, as parts of larger kernels. */

import { times } from "../language/builder.js";
import type { Factor, Mapping } from "../language/field.js";
import type { Context } from "../language/kernel.js";
import type { Int, Vec } from "../language/values.js";

/** The byte offsets from `start` up to `end`. */
export interface Span {
  readonly start: Int | 0;
  readonly end: Int;
}

const unchanged: Mapping = (x) => x;

/** Copies of Σ map(a)·x. */
export function dot({ k, field }: Context, { start, end }: Span, a: Int, x: Int, map: Mapping): Vec {
  const sums = times(field.type.parts, () => k.constant(0));
  k.sweep(start, end, (offset, mask) => {
    field.addTerms(sums, map(k.load(a.at(offset), mask)), k.load(x.at(offset), mask));
  });
  return field.total(sums);
}

/** y = y − map(a)·s. */
export function subtractMultiple(
  { k, field }: Context,
  { start, end }: Span,
  a: Int,
  s: Factor,
  y: Int,
  map: Mapping = unchanged,
): void {
  k.sweep(start, end, (offset, mask) => {
    const sum = k.load(y.at(offset), mask);
    field.subtractProduct(sum, map(k.load(a.at(offset), mask)), s);
    k.store(y.at(offset), sum, mask);
  });
}
