/**
 * Steps of one sweep of a bulge chase, each fused into one visit to a few blocks that stay in the first-level cache
 * (Haidar, Ltaief and Dongarra; Wang et al., Algorithm 2).
 *
 * A step's reflector acts on the indices from `first` on, and annihilates the line `line`, where the last step began.
 * It is recorded at those indices of a vector, with τ in the place of its 1.
 */

import { type Context, Kernel } from "../language/kernel.js";
import type { Int, Vec } from "../language/values.js";
import { forEachColumn, makeReflector, reflectColumns, reflectRows } from "./householder.js";
import { finishProduct, hermitianProduct, updateColumn } from "./two-sided.js";
import { clear, copyStrided, updateVector } from "./vectors.js";

/** `v` has room for `width` entries, and `z` for twice as many. */
const PARAMETERS = ["order", "width", "a", "aStride", "line", "first", "steps", "left", "right", "v", "z"] as const;
type ChaseContext = Context<(typeof PARAMETERS)[number]>;

interface Step {
  readonly line: Int;
  readonly first: Int;
  /** The reflector's entries, and their bytes. */
  readonly length: Int;
  readonly end: Int;
  /** How many indices after those a row or column of the band reaches. */
  readonly beyond: Int;
  readonly stride: Int;
  readonly v: Int;
  at(i: Int, j: Int): Int;
}

function forEachStep({ k, field, args }: ChaseContext, visit: (step: Step) => void): void {
  const [line, first, width, stride, v] = [args.line, args.first, args.width, args.aStride, args.v].map((at) =>
    k.int(at),
  );
  const at = (i: Int, j: Int): Int => k.int(args.a).plus(i.times(field.bytes)).plus(j.times(stride));
  k.range(0, k.int(args.steps), 1, () => {
    const left = k.int(args.order).minus(first);
    const length = left.min(width);
    visit({
      line,
      first,
      length,
      end: length.times(field.bytes),
      beyond: left.minus(length).min(width),
      stride,
      v,
      at,
    });
    line.set(first);
    first.advance(width);
  });
}

/** Makes and records the reflector of the entries in v. They came from x, which has been cleared and gets β. */
function annihilate(context: Context, { first, end, v }: Step, x: Int, records: Int): Vec {
  const { k, field } = context;
  const { tau, beta } = makeReflector(context, v, k.int(0), end);
  const record = records.plus(first.times(field.bytes));
  k.sweep(0, end, (offset, mask) => k.store(record.at(offset), k.load(v.at(offset), mask), mask));
  field.storeEntry(record.at(), tau);
  field.storeEntry(v.at(), field.fromReal(k.constant(1)));
  field.storeEntry(x.at(), beta);
  return tau;
}

/** Annihilates the column at x, and reflects so many columns after it. */
function reflectFromLeft(context: ChaseContext, step: Step, x: Int, cols: Int): Vec {
  const { k, args } = context;
  const { end, stride, v } = step;
  k.sweep(0, end, (offset, mask) => k.store(v.at(offset), k.load(x.at(offset), mask), mask));
  clear(context, end, x);
  const tau = annihilate(context, step, x, k.int(args.left));
  reflectColumns(context, { first: x.plus(stride), stride, cols, span: { start: 0, end } }, v, tau);
  return tau;
}

/** For the lower triangle of a Hermitian band. */
export const hermitianChaseKernel = new Kernel(PARAMETERS, (context) => {
  const { k, field, args } = context;
  forEachStep(context, (step) => {
    const { line, first, length, end, beyond, stride, v, at } = step;
    const tau = reflectFromLeft(context, step, at(first, line), first.minus(line).minus(1));
    const z = k.int(args.z);
    const diagonal = { first: at(first, first), stride, cols: length, span: { start: 0, end } } as const;
    hermitianProduct(context, diagonal, v, z);
    finishProduct(context, diagonal.span, v, tau, z);
    forEachColumn(context, diagonal, (column, j) => updateColumn(context, column, j.times(field.bytes), end, v, z));
    const span = { start: 0, end: beyond.times(field.bytes) } as const;
    reflectRows(context, { first: diagonal.first.plus(end), stride, cols: length, span }, v, tau, z);
  });
});

/** For an upper band. The right reflectors are left ones of the transpose. */
export const bidiagonalChaseKernel = new Kernel(PARAMETERS, (context) => {
  const { k, field, args } = context;
  forEachStep(context, (step) => {
    const { line, first, length, end, beyond, stride, v, at } = step;
    const row = at(line, first);
    copyStrided(context, length, row, stride, v, field.bytes);
    forEachColumn(context, { first: row, stride, cols: length }, (entry) =>
      field.storeEntry(entry.at(), k.constant(0)),
    );
    const tau = annihilate(context, step, row, k.int(args.right));
    if (field.type.isComplex) updateVector(context, { start: 0, end }, v, (x) => field.conjugate(x));
    const span = { start: 0, end: first.minus(line).minus(1).times(field.bytes).plus(end) } as const;
    reflectRows(
      context,
      { first: row.plus(field.bytes), stride, cols: length, span },
      v,
      field.conjugate(tau),
      k.int(args.z),
    );
    reflectFromLeft(context, step, at(first, first), length.plus(beyond).minus(1));
  });
});
