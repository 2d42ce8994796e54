/**
 * The parts of Hᴴ·A·H = A − v·yᴴ − y·vᴴ for a reflector H and the lower triangle of a Hermitian A.
 *
 * They take whole, aligned vectors, and so never wait for a masked store. For that, A is zero for a vector's length over
 * its diagonal and finite for as much under its last row, and v is zero outside A's rows.
 */

import { times } from "../language/builder.js";
import type { Factor } from "../language/field.js";
import type { Context } from "../language/kernel.js";
import type { Int, Vec } from "../language/values.js";
import { clear, clearMargins, covering, dot, subtractMultiple, updateVector } from "./vectors.js";

/** The columns from `first` on, and of each the bytes from `start` up to `end`. Vectors go by the same offsets. */
export interface Triangle {
  readonly first: Int;
  readonly stride: Int;
  readonly start: Int;
  readonly end: Int;
}

/** y = A·v in one pass over the triangle: each column serves as a row too (Yamazaki et al., "Tridiagonalization…", §3). */
export function hermitianProduct(
  context: Context,
  { first, stride, start, end }: Triangle,
  v: Int,
  y: Int,
  dots: Int,
): void {
  const { k, field } = context;
  const span = covering(context, start, end);
  for (const vector of [y, dots]) clear(context, span, vector);
  const column = k.int(first);
  k.range(start, end, field.bytes, (top) => {
    const factor = field.factor(v.at(top));
    const sums = times(field.type.parts, () => k.constant(0));
    updateVector(context, { ...span, start: top.roundedDown(k.vectorBytes) }, y, (sum, offset) => {
      const a = k.load(column.at(offset));
      field.addProduct(sum, a, factor);
      field.addTerms(sums, field.conjugate(a), k.load(v.at(offset)));
      return sum;
    });
    // The diagonal entry is in both sums.
    const total = field.total(sums);
    total.subtractProduct(k.broadcast(column.at(top)), field.entry(v.at(top)));
    field.storeEntry(dots.at(top), total);
    column.advance(stride);
  });
  updateVector(context, span, y, (sum, offset) => sum.plus(k.load(dots.at(offset))));
}

/** Turns A·v into y, which is zero outside A's rows too. */
export function finishProduct(context: Context, { start, end }: Triangle, v: Int, tau: Vec, y: Int): void {
  const { k, field } = context;
  const span = covering(context, start, end);
  const factor = field.factorOf(tau);
  updateVector(context, span, y, (x) => field.times(x, factor));
  const overlap = field.times(
    dot(context, span, v, y, (x) => field.conjugate(x)),
    field.conjugateFactor(factor),
  );
  subtractMultiple(context, span, v, field.factorOf(overlap.times(k.constant(0.5))), y);
  clearMargins(context, span, { start, end }, y);
}

/** Updates the column whose diagonal entry lies `top` bytes down. The zeros over that want `clearAbove` afterwards. */
export function updateColumn(context: Context, column: Int, top: Int, end: Int, v: Int, y: Int): void {
  const { k, field } = context;
  const [ofY, ofV]: Factor[] = [y, v].map((x) => field.conjugateFactor(field.factor(x.at(top))));
  updateVector(context, covering(context, top, end), column, (sum, offset) => {
    field.subtractProduct(sum, k.load(v.at(offset)), ofY);
    field.subtractProduct(sum, k.load(y.at(offset)), ofV);
    return sum;
  });
}

export function clearAbove({ k }: Context, column: Int, top: Int): void {
  const aligned = top.roundedDown(k.vectorBytes);
  k.store(column.at(aligned), k.constant(0), k.mask(top.minus(aligned)));
}
