/** Householder reflectors H = I − τ·v·vᴴ, where v starts with 1, and unblocked QR in compact WY form. */

import { times } from "../language/builder.js";
import { type Factor, swapped } from "../language/field.js";
import { type Context, Kernel } from "../language/kernel.js";
import type { Int, Vec } from "../language/values.js";
import { clear, clearMargins, dots, forEachVector, type Span, subtractCombination, updateVector } from "./vectors.js";

/**
 * The reflector for which Hᴴ·x = β·e₁ with a real β, where x is the bytes of `column` from `top` up to `end`. v
 * replaces x, but for its first entry. x is scaled by a power of two first, so that no square overflows or underflows.
 */
export function makeReflector({ k, field }: Context, column: Int, top: Int, end: Int): { tau: Vec; beta: Vec } {
  const { tiny, epsilon, isComplex } = field.type;
  const tail = top.plus(field.bytes);
  const beta = field.entry(column.at(top));
  const tau = k.constant(0);
  // This finds the largest real or imaginary part that the reflector must annihilate. If it is zero, H is the identity.
  const sizes = isComplex ? field.join(k.constant(0), beta.abs()) : k.constant(0);
  k.sweep(tail, end, (offset, mask) => sizes.set(sizes.max(k.load(column.at(offset), mask).abs())));
  const size = sizes.folded((a, b) => a.max(b));

  k.when(size.anyIs(">", k.constant(0)), () => {
    const largest = size.max(field.realPart(beta).abs());
    const fractionBits = k.constant(tiny * (1 - epsilon));
    const unit = largest
      .max(k.constant(tiny))
      .min(k.constant(1 / tiny))
      .without(fractionBits);
    const scale = k.constant(1).over(unit);
    const squares = k.constant(0);
    k.sweep(tail, end, (offset, mask) => {
      const x = k.load(column.at(offset), mask).times(scale);
      squares.addProduct(x, x);
    });
    const alpha = beta.times(scale);
    const sum = squares.folded((a, b) => a.plus(b));
    const parts = alpha.times(alpha);
    const length = sum.plus(isComplex ? parts.plus(swapped(parts)) : parts).sqrt();
    // −β has the sign of α, so that α − β cannot cancel.
    const re = field.realPart(alpha);
    const minusBeta = length.flipped(re.without(re.abs()));
    const difference = alpha.plus(field.fromReal(minusBeta));
    tau.set(difference.over(minusBeta));
    beta.set(field.fromReal(minusBeta.times(unit).flipped(k.constant(-0))));
    const inverse = field.factorOf(field.divisionBy(field.factorOf(difference))(field.fromReal(k.constant(1))));
    k.sweep(tail, end, (offset, mask) => {
      k.store(column.at(offset), field.times(k.load(column.at(offset), mask).times(scale), inverse), mask);
    });
  });
  return { tau, beta };
}

/** A block of `cols` columns, and the span of bytes in each that is worked on. */
export interface Columns {
  readonly first: Int;
  readonly stride: Int;
  readonly cols: Int;
  readonly span: Span;
}

export function forEachColumn(
  { k }: Context,
  { first, stride, cols }: Omit<Columns, "span">,
  visit: (column: Int, j: Int) => void,
): void {
  const column = k.int(first);
  k.range(0, cols, 1, (j) => {
    visit(column, j);
    column.advance(stride);
  });
}

/**
 * Visits a few columns at a time, which then share the loads of a vector. `first` is the index of the group's first
 * column, times the bytes of an entry.
 */
export function forEachGroup(
  { k, field, tuning }: Context,
  A: Columns,
  visit: (columns: Int[], first: Int) => void,
): void {
  const [column, first] = [k.int(A.first), k.int(0)];
  k.unrolled(A.cols, tuning.reflectedColumns / field.type.parts, (count) => {
    visit(
      times(count, (j) => (j === 0 ? column : column.plus(A.stride.times(j)))),
      first,
    );
    column.advance(A.stride.times(count));
    first.advance(count * field.bytes);
  });
}

/** Subtracts from each column the product of x and that column's factor. */
function subtractFromEach(
  context: Context,
  span: Span,
  x: Int,
  factors: readonly Factor[],
  columns: readonly Int[],
): void {
  const { k, field } = context;
  forEachVector(context, span, (offset, mask) => {
    const entries = k.load(x.at(offset), mask);
    for (const [j, column] of columns.entries()) {
      const sum = k.load(column.at(offset), mask);
      field.subtractProduct(sum, entries, factors[j]);
      k.store(column.at(offset), sum, mask);
    }
  });
}

/** A = Hᴴ·A. */
export function reflectColumns(context: Context, A: Columns, v: Int, tau: Vec): void {
  const { field } = context;
  forEachGroup(context, A, (columns) => {
    const sums = dots(context, A.span, v, columns, (x) => field.conjugate(x));
    const factor = field.conjugateFactor(field.factorOf(tau));
    subtractFromEach(
      context,
      A.span,
      v,
      sums.map((sum) => field.factorOf(field.times(sum, factor))),
      columns,
    );
  });
}

/** A = A·H, in the rows of `live` only. `z` is workspace for the whole span. */
export function reflectRows(context: Context, A: Columns, v: Int, tau: Vec, z: Int, live: Span = A.span): void {
  const { k, field } = context;
  const entriesOfV = (columns: readonly Int[], first: Int): Factor[] =>
    columns.map((_, j) => field.factor(v.at(first, j * field.bytes)));
  clear(context, A.span, z);
  forEachGroup(context, A, (columns, first) => {
    const factors = entriesOfV(columns, first);
    updateVector(context, A.span, z, (sum, offset, mask) => {
      for (const [j, column] of columns.entries()) field.addProduct(sum, k.load(column.at(offset), mask), factors[j]);
      return sum;
    });
  });
  const factor = field.factorOf(tau);
  updateVector(context, A.span, z, (x) => field.times(x, factor));
  clearMargins(context, A.span, live, z);
  forEachGroup(context, A, (columns, first) =>
    subtractFromEach(
      context,
      A.span,
      z,
      entriesOfV(columns, first).map((it) => field.conjugateFactor(it)),
      columns,
    ),
  );
}

/**
 * A = (I − V·T·Vᴴ)·R for a column-major A with rows ≥ cols. V replaces A under the diagonal, and R the rest.
 * T is upper triangular, and must be zero on entry.
 */
export const qrLeafKernel = new Kernel(["rows", "cols", "a", "aStride", "t", "tStride"], (context) => {
  const { k, field, args } = context;
  const [cols, stride, tStride] = [args.cols, args.aStride, args.tStride].map((at) => k.int(at));
  const end = k.int(args.rows).times(field.bytes);
  const [v, t] = [k.int(args.a), k.int(args.t)];
  const conjugate = (x: Vec): Vec => field.conjugate(x);
  k.range(0, cols, 1, (j) => {
    const top = j.times(field.bytes);
    const span = { start: top, end };
    const { tau, beta } = makeReflector(context, v, top, end);
    field.storeEntry(v.at(top), field.fromReal(k.constant(1)));
    field.storeEntry(t.at(top), tau);
    const timesTau = field.factorOf(tau);

    // The new column of T is −τ·T·Vᴴ·v.
    const tOther = k.int(args.t);
    forEachGroup(context, { first: k.int(args.a), stride, cols: j, span }, (others, first) => {
      const sums = dots(context, span, v, others, conjugate);
      const weights = sums.map((sum) => field.factorOf(field.times(conjugate(sum), timesTau)));
      const columns = others.map((_, i) => tOther.plus(tStride.times(i)));
      subtractCombination(context, { start: 0, end: first.plus(others.length * field.bytes) }, columns, weights, t);
      tOther.advance(tStride.times(others.length));
    });
    reflectColumns(context, { first: v.plus(stride), stride, cols: cols.minus(j).minus(1), span }, v, tau);
    field.storeEntry(v.at(top), beta);
    v.advance(stride);
    t.advance(tStride);
  });
});
