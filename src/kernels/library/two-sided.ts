/** The parts of Hᴴ·A·H = A − v·yᴴ − y·vᴴ for a reflector H and the lower triangle of a Hermitian A. */

import { times } from "../language/builder.js";
import type { Factor } from "../language/field.js";
import type { Context } from "../language/kernel.js";
import type { Int, Vec } from "../language/values.js";
import { type Columns, forEachColumn } from "./householder.js";
import { clear, dot, type Span, subtractMultiple, updateVector } from "./vectors.js";

/** y = A·v in one pass over the triangle: each column serves as a row too (Yamazaki et al., "Tridiagonalization…", §3). */
export function hermitianProduct(context: Context, A: Columns, v: Int, y: Int): void {
  const { k, field } = context;
  const { end } = A.span;
  clear(context, end, y);
  forEachColumn(context, A, (column, j) => {
    const top = j.times(field.bytes);
    const factor = field.factor(v.at(top));
    const sums = times(field.type.parts, () => k.constant(0));
    updateVector(context, { start: top.plus(field.bytes), end }, y, (sum, offset, mask) => {
      const a = k.load(column.at(offset), mask);
      field.addProduct(sum, a, factor);
      field.addTerms(sums, field.conjugate(a), k.load(v.at(offset), mask));
      return sum;
    });
    const entry = field.total(sums).plus(field.entry(y.at(top)));
    entry.addProduct(k.broadcast(column.at(top)), field.entry(v.at(top)));
    field.storeEntry(y.at(top), entry);
  });
}

/** Turns A·v into y. */
export function finishProduct(context: Context, span: Span, v: Int, tau: Vec, y: Int): void {
  const { k, field } = context;
  const factor = field.factorOf(tau);
  updateVector(context, span, y, (x) => field.times(x, factor));
  const overlap = field.times(
    dot(context, span, v, y, (x) => field.conjugate(x)),
    field.conjugateFactor(factor),
  );
  subtractMultiple(context, span, v, field.factorOf(overlap.times(k.constant(0.5))), y);
}

/** The update of the column whose diagonal entry lies `top` bytes down, from there on. */
export function updateColumn(context: Context, column: Int, top: Int, end: Int, v: Int, y: Int): void {
  const { k, field } = context;
  const [ofY, ofV]: Factor[] = [y, v].map((x) => field.conjugateFactor(field.factor(x.at(top))));
  updateVector(context, { start: top, end }, column, (sum, offset, mask) => {
    field.subtractProduct(sum, k.load(v.at(offset), mask), ofY);
    field.subtractProduct(sum, k.load(y.at(offset), mask), ofV);
    return sum;
  });
}
