/** Loops over one contiguous range of a vector or two, as parts of larger kernels. */

import { times } from "../language/builder.js";
import type { Factor, Mapping } from "../language/field.js";
import type { Context } from "../language/kernel.js";
import type { Int, Mask, Vec } from "../language/values.js";

/** The byte offsets from `start` up to `end`. */
export interface Span {
  readonly start: Int | 0;
  readonly end: Int;
  /** Whether the span is a whole number of vectors, which then need no masks. */
  readonly isWhole?: boolean;
}

/** The whole vectors that cover a span. */
export function covering({ k }: Context, start: Int | 0, end: Int): Span {
  const { vectorBytes } = k;
  return {
    start: start === 0 ? 0 : start.roundedDown(vectorBytes),
    end: end.plus(vectorBytes - 1).roundedDown(vectorBytes),
    isWhole: true,
  };
}

export function forEachVector(
  { k }: Context,
  { start, end, isWhole }: Span,
  body: (offset: Int, mask?: Mask) => void,
): void {
  if (isWhole) k.range(start, end, k.vectorBytes, body);
  else k.sweep(start, end, body);
}

const unchanged: Mapping = (x) => x;

/** Σ map(a)·x, in every entry of a vector. */
export function dot(context: Context, span: Span, a: Int, x: Int, map: Mapping): Vec {
  return dots(context, span, a, [x], map)[0];
}

/** The dot products of a with several x in one pass. The sums are independent, so they hide one another's latency. */
export function dots(context: Context, span: Span, a: Int, xs: readonly Int[], map: Mapping): Vec[] {
  const { k, field } = context;
  const sums = xs.map(() => times(field.type.parts, () => k.constant(0)));
  forEachVector(context, span, (offset, mask) => {
    const entries = map(k.load(a.at(offset), mask));
    for (const [j, x] of xs.entries()) field.addTerms(sums[j], entries, k.load(x.at(offset), mask));
  });
  return sums.map((sum) => field.total(sum));
}

/** y = y − Σ columns[j]·factors[j]. */
export function subtractCombination(
  context: Context,
  span: Span,
  columns: readonly Int[],
  factors: readonly Factor[],
  y: Int,
): void {
  const { k, field } = context;
  updateVector(context, span, y, (sum, offset, mask) => {
    for (const [j, column] of columns.entries())
      field.subtractProduct(sum, k.load(column.at(offset), mask), factors[j]);
    return sum;
  });
}

/** y = y − map(a)·s. */
export function subtractMultiple(
  context: Context,
  span: Span,
  a: Int,
  s: Factor,
  y: Int,
  map: Mapping = unchanged,
): void {
  const { k, field } = context;
  updateVector(context, span, y, (sum, offset, mask) => {
    field.subtractProduct(sum, map(k.load(a.at(offset), mask)), s);
    return sum;
  });
}

/** y = change(y), a vector at a time. */
export function updateVector(
  context: Context,
  span: Span,
  y: Int,
  change: (old: Vec, offset: Int, mask?: Mask) => Vec,
): void {
  const { k } = context;
  forEachVector(context, span, (offset, mask) =>
    k.store(y.at(offset), change(k.load(y.at(offset), mask), offset, mask), mask),
  );
}

export function clear(context: Context, span: Span, y: Int): void {
  const { k } = context;
  forEachVector(context, span, (offset, mask) => k.store(y.at(offset), k.constant(0), mask));
}

/** Zeroes the parts of y that lie in `span` but outside `live`. */
export function clearMargins(context: Context, span: Span, live: Span, y: Int): void {
  if (live.start !== 0) clear(context, { start: span.start, end: live.start }, y);
  if (live !== span) clear(context, { start: live.end, end: span.end }, y);
}

/** Copies `count` entries, one at a time. */
export function copyStrided(
  { k, field }: Context,
  count: Int,
  x: Int,
  xStep: Int | number,
  y: Int,
  yStep: Int | number,
): void {
  const [from, to] = [k.int(x), k.int(y)];
  k.range(0, count, 1, () => {
    for (let part = 0; part < field.bytes; part += k.precision) k.storeFirst(to.at(part), k.broadcast(from.at(part)));
    from.advance(xStep);
    to.advance(yStep);
  });
}
