/**
 * Steps of one sweep of a bulge chase, each fused into one visit to a few blocks that stay in the first-level cache
 * (Haidar, Ltaief and Dongarra; Wang et al., Algorithm 2).
 *
 * A step's reflector acts on the indices from `first` on, and annihilates the row or column `line`, which is where the
 * previous step began. The reflector is recorded at those indices of a vector, with τ in the place of its 1.
 *
 * Columns are loaded and stored as whole, aligned vectors. The reflector is padded with zeros, so the entries of those
 * vectors outside a step's rows do not change.
 */

import { type Context, Kernel } from "../language/kernel.js";
import type { Int, Vec } from "../language/values.js";
import { forEachColumn, makeReflector, reflectColumns, reflectRows } from "./householder.js";
import { clearAbove, finishProduct, hermitianProduct, updateColumn } from "./two-sided.js";
import { clear, copyStrided, covering, type Span, updateVector } from "./vectors.js";

/** `v`, `z` and `dots` are vectors as long as a column, with its margin. */
const PARAMETERS = [
  "order",
  "width",
  "a",
  "aStride",
  "line",
  "first",
  "steps",
  "left",
  "right",
  "v",
  "z",
  "dots",
] as const;
type ChaseContext = Context<(typeof PARAMETERS)[number]>;

interface Step {
  readonly line: Int;
  readonly first: Int;
  /** The number of entries in the reflector. `start` and `end` are their byte offsets in a column. */
  readonly length: Int;
  readonly start: Int;
  readonly end: Int;
  readonly span: Span;
  /** How far a row or column of the band reaches past the reflector's last index. */
  readonly beyond: Int;
  readonly stride: Int;
  readonly v: Int;
  column(j: Int): Int;
}

function forEachStep(context: ChaseContext, visit: (step: Step) => void): void {
  const { k, field, args } = context;
  const [line, first, width, stride, v] = [args.line, args.first, args.width, args.aStride, args.v].map((at) =>
    k.int(at),
  );
  const column = (j: Int): Int => k.int(args.a).plus(j.times(stride));
  k.range(0, k.int(args.steps), 1, () => {
    const left = k.int(args.order).minus(first);
    const length = left.min(width);
    const [start, end] = [first.times(field.bytes), first.plus(length).times(field.bytes)];
    const beyond = left.minus(length).min(width);
    visit({ line, first, length, start, end, span: covering(context, start, end), beyond, stride, v, column });
    line.set(first);
    first.advance(width);
  });
}

/**
 * Turns the step's entries of v into a reflector, records it, and returns τ. The entries were moved to v from x, which
 * is now zero and gets β.
 */
function annihilate(context: Context, { start, end, v }: Step, x: Int, record: Int): Vec {
  const { k, field } = context;
  const { tau, beta } = makeReflector(context, v, start, end);
  k.sweep(start, end, (offset, mask) => k.store(record.at(offset), k.load(v.at(offset), mask), mask));
  field.storeEntry(record.at(start), tau);
  field.storeEntry(v.at(start), field.fromReal(k.constant(1)));
  field.storeEntry(x.at(), beta);
  return tau;
}

/** Annihilates column j, and applies the reflector to the `cols` columns after it. */
function reflectFromLeft(context: ChaseContext, step: Step, j: Int, cols: Int): Vec {
  const { k, args } = context;
  const { start, end, span, stride, v } = step;
  const x = step.column(j);
  clear(context, span, v);
  k.sweep(start, end, (offset, mask) => {
    k.store(v.at(offset), k.load(x.at(offset), mask), mask);
    k.store(x.at(offset), k.constant(0), mask);
  });
  const tau = annihilate(context, step, x.plus(start), k.int(args.left));
  reflectColumns(context, { first: x.plus(stride), stride, cols, span }, v, tau);
  return tau;
}

/** Reflects the rows from byte `start` up to byte `end` of the step's columns. */
function reflectFromRight(context: ChaseContext, step: Step, tau: Vec, start: Int, end: Int): void {
  const { k, args } = context;
  const block = {
    first: step.column(step.first),
    stride: step.stride,
    cols: step.length,
    span: covering(context, start, end),
  };
  reflectRows(context, block, step.v.plus(step.start), tau, k.int(args.z), { start, end });
}

/** Chases a bulge in the lower triangle of a Hermitian band, which must be padded as two-sided.ts requires. */
export const hermitianChaseKernel = new Kernel(PARAMETERS, (context) => {
  const { k, field, args } = context;
  forEachStep(context, (step) => {
    const { line, first, length, start, end, beyond, stride, v } = step;
    const tau = reflectFromLeft(context, step, line, first.minus(line).minus(1));
    const y = k.int(args.z);
    const diagonal = { first: step.column(first), stride, start, end };
    hermitianProduct(context, diagonal, v, y, k.int(args.dots));
    finishProduct(context, diagonal, v, tau, y);
    forEachColumn(context, { ...diagonal, cols: length }, (column, j) => {
      const top = start.plus(j.times(field.bytes));
      updateColumn(context, column, top, end, [v, y], [y, v]);
      clearAbove(context, column, top);
    });
    reflectFromRight(context, step, tau, end, end.plus(beyond.times(field.bytes)));
  });
});

/**
 * Chases a bulge in an upper band. A reflector from the right is made as a reflector from the left of the transpose.
 */
export const bidiagonalChaseKernel = new Kernel(PARAMETERS, (context) => {
  const { k, field, args } = context;
  forEachStep(context, (step) => {
    const { line, first, length, start, end, span, beyond, stride, v } = step;
    const top = line.times(field.bytes);
    const row = step.column(first).plus(top);
    copyStrided(context, length, row, stride, v.plus(start), field.bytes);
    forEachColumn(context, { first: row, stride, cols: length }, (entry) =>
      field.storeEntry(entry.at(), k.constant(0)),
    );
    const tau = annihilate(context, step, row, k.int(args.right));
    if (field.type.isComplex) updateVector(context, span, v, (x) => field.conjugate(x));
    reflectFromRight(context, step, field.conjugate(tau), top.plus(field.bytes), end);
    reflectFromLeft(context, step, first, length.plus(beyond).minus(1));
  });
});
