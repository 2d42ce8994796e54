/** Householder reflectors H = I − τ·v·vᴴ, where v starts with 1, and unblocked QR in compact WY form. */

import { swapped } from "../language/field.js";
import { type Context, Kernel } from "../language/kernel.js";
import type { Int, Vec } from "../language/values.js";
import { dot, subtractMultiple } from "./vectors.js";

/**
 * The reflector for which Hᴴ·x = β·e₁ with a real β, where x is the bytes of `column` from `top` up to `end`.
 * v replaces x, but for its first entry. The work is done at a power of two at which no square leaves the range.
 */
export function makeReflector({ k, field }: Context, column: Int, top: Int, end: Int): { tau: Vec; beta: Vec } {
  const { tiny, epsilon, isComplex } = field.type;
  const tail = top.plus(field.bytes);
  const beta = field.entry(column.at(top));
  const tau = k.constant(0);
  // The largest part that has to vanish.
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
    const [other, tOther] = [k.int(args.a), k.int(args.t)];
    k.range(0, j, 1, (p) => {
      const weight = field.factorOf(field.times(dot(context, span, other, v, conjugate), timesTau));
      subtractMultiple(context, { start: 0, end: p.plus(1).times(field.bytes) }, tOther, weight, t);
      other.advance(stride);
      tOther.advance(tStride);
    });
    k.range(j.plus(1), cols, 1, () => {
      other.advance(stride);
      const weight = field.times(dot(context, span, v, other, conjugate), field.conjugateFactor(timesTau));
      subtractMultiple(context, span, v, field.factorOf(weight), other);
    });
    field.storeEntry(v.at(top), beta);
    v.advance(stride);
    t.advance(tStride);
  });
});
