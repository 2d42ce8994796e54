/**
 * The parts of Hᴴ·A·H = A − v·yᴴ − y·vᴴ for a reflector H and the lower triangle of a Hermitian A.
 *
 * These loops use whole, aligned vectors, so that they never wait for a masked store. That requires padding: A must be
 * zero for one vector's length above its diagonal, and finite for as much under its last row, and v must be zero
 * outside A's rows.
 */

import { times } from "../language/builder.js";
import type { Context } from "../language/kernel.js";
import type { Int, Vec } from "../language/values.js";
import { clear, clearMargins, covering, dot, subtractCombination, subtractMultiple, updateVector } from "./vectors.js";

/**
 * A lower triangle: the columns from `first` on, and in each the bytes from `start` up to `end`. v and y are addressed
 * by the same offsets.
 */
export interface Triangle {
  readonly first: Int;
  readonly stride: Int;
  readonly start: Int;
  readonly end: Int;
}

/**
 * y = A·v in one pass over the triangle: each column serves as a row too (Yamazaki et al., "Tridiagonalization…", §3).
 */
export function hermitianProduct(
  context: Context,
  { first, stride, start, end }: Triangle,
  v: Int,
  y: Int,
  dots: Int,
): void {
  const { k, field, tuning } = context;
  const span = covering(context, start, end);
  for (const vector of [y, dots]) clear(context, span, vector);
  const [column, top] = [k.int(first), k.int(start)];
  const take = (count: number): void => {
    const columns = times(count, (j) => column.plus(stride.times(j)));
    const factors = times(count, (j) => field.factor(v.at(top, j * field.bytes)));
    const sums = times(count, () => times(field.type.parts, () => k.constant(0)));
    updateVector(context, { ...span, start: top.roundedDown(k.vectorBytes) }, y, (sum, offset) => {
      const x = k.load(v.at(offset));
      for (const [j, entries] of columns.entries()) {
        const a = k.load(entries.at(offset));
        field.addProduct(sum, a, factors[j]);
        field.addTerms(sums[j], field.conjugate(a), x);
      }
      return sum;
    });
    for (const [j, entries] of columns.entries()) {
      // The diagonal entry is in both sums.
      const total = field.total(sums[j]);
      total.subtractProduct(k.broadcast(entries.at(top)), field.entry(v.at(top)));
      field.storeEntry(dots.at(top), total);
      top.advance(field.bytes);
    }
    column.advance(stride.times(count));
  };
  // Columns go together if their diagonal entries lie in the same vector.
  const group = Math.min(tuning.reflectedColumns / field.type.parts, k.vectorBytes / field.bytes);
  const groupBytes = group * field.bytes;
  k.while(
    top.is(
      "<",
      start
        .plus(groupBytes - 1)
        .roundedDown(groupBytes)
        .min(end),
    ),
    () => take(1),
  );
  k.while(top.is("<", end.roundedDown(groupBytes)), () => take(group));
  k.while(top.is("<", end), () => take(1));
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

/**
 * Subtracts Σ vectors[j]·partners[j]ᴴ from one column, whose diagonal entry lies `top` bytes down. This overwrites the
 * zeros above that entry, so call `clearAbove` afterwards.
 */
export function updateColumn(
  context: Context,
  column: Int,
  top: Int,
  end: Int,
  vectors: readonly Int[],
  partners: readonly Int[],
): void {
  const { field } = context;
  const factors = partners.map((x) => field.conjugateFactor(field.factor(x.at(top))));
  subtractCombination(context, covering(context, top, end), vectors, factors, column);
}

export function clearAbove({ k }: Context, column: Int, top: Int): void {
  const aligned = top.roundedDown(k.vectorBytes);
  k.store(column.at(aligned), k.constant(0), k.mask(top.minus(aligned)));
}
