/**
 * Reductions straight to condensed form. The reflectors stay in the matrix with their ones written out, and the
 * diagonal, the entries beside it and the scalars τ go to the columns of a table.
 */

import { type Context, Kernel } from "../language/kernel.js";
import type { Int, Vec } from "../language/values.js";
import { forEachColumn, makeReflector, reflectColumns, reflectRows } from "./householder.js";
import { clearAbove, finishProduct, hermitianProduct, updateColumn } from "./two-sided.js";
import { copyStrided, covering, dot, subtractMultiple, updateVector } from "./vectors.js";

/** The columns of the table. */
export const CONDENSED = { diagonal: 0, offDiagonal: 1, leftTau: 2, rightTau: 3 } as const;

function recorder({ k, field, args }: Context<"table" | "tableStride">, j: Int): (column: number, x: Vec) => void {
  const row = k.int(args.table).plus(j.times(field.bytes));
  return (column, x) => field.storeEntry(row.at(k.int(args.tableStride).times(column)), x);
}

/** Turns the `end` bytes at x into v. */
function reflectorAt(context: Context, x: Int, end: Int): { tau: Vec; beta: Vec } {
  const { k, field } = context;
  const reflector = makeReflector(context, x, k.int(0), end);
  field.storeEntry(x.at(), field.fromReal(k.constant(1)));
  return reflector;
}

/**
 * Reduces the `count` columns of a Hermitian A from `first` on, and leaves the rest to be updated with A − V·Xᴴ − X·Vᴴ
 * (Dongarra, Hammarling and Sorensen). A is as two-sided.ts wants it, and X has all its rows.
 */
export const tridiagonalPanelKernel = new Kernel(
  ["order", "first", "count", "a", "aStride", "x", "xStride", "dots", "table", "tableStride"],
  (context) => {
    const { k, field, args } = context;
    const [order, stride, xStride] = [args.order, args.aStride, args.xStride].map((at) => k.int(at));
    const [panel, end] = [k.int(args.a).plus(k.int(args.first).times(stride)), order.times(field.bytes)];
    const conjugate = (x: Vec): Vec => field.conjugate(x);
    /** Visits the first columns of V and X. */
    const forEachPair = (cols: Int, visit: (v: Int, x: Int) => void): void => {
      const x = k.int(args.x);
      forEachColumn(context, { first: panel, stride, cols }, (v) => {
        visit(v, x);
        x.advance(xStride);
      });
    };
    forEachColumn(context, { first: panel, stride, cols: k.int(args.count) }, (v, done) => {
      const j = done.plus(k.int(args.first));
      const record = recorder(context, j);
      const top = j.times(field.bytes);
      const below = top.plus(field.bytes);
      forEachPair(done, (earlier, x) => updateColumn(context, v, top, end, earlier, x));
      record(CONDENSED.diagonal, field.entry(v.at(top)));
      field.storeEntry(v.at(top), k.constant(0));
      clearAbove(context, v, top);

      k.when(below.is("<", end), () => {
        const y = k.int(args.x).plus(done.times(xStride));
        const { tau, beta } = reflectorAt(context, v.plus(below), end.minus(below));
        record(CONDENSED.offDiagonal, beta);
        record(CONDENSED.leftTau, tau);
        const trailing = { first: v.plus(stride), stride, start: below, end };
        const span = covering(context, below, end);
        hermitianProduct(context, trailing, v, y, k.int(args.dots));
        forEachPair(done, (earlier, x) => {
          subtractMultiple(context, span, earlier, field.factorOf(dot(context, span, x, v, conjugate)), y);
          subtractMultiple(context, span, x, field.factorOf(dot(context, span, earlier, v, conjugate)), y);
        });
        finishProduct(context, trailing, v, tau, y);
      });
    });
  },
);

/** Golub and Kahan's reduction, for rows ≥ cols. The right reflectors are left ones of the transpose. */
export const bidiagonalKernel = new Kernel(
  ["rows", "cols", "a", "aStride", "u", "z", "table", "tableStride"],
  (context) => {
    const { k, field, args } = context;
    const [rows, cols, stride, u] = [args.rows, args.cols, args.aStride, args.u].map((at) => k.int(at));
    const steps = { first: k.int(args.a), stride: stride.plus(field.bytes), cols };
    forEachColumn(context, steps, (corner, j) => {
      const record = recorder(context, j);
      const [end, later, row] = [rows.minus(j).times(field.bytes), cols.minus(j).minus(1), corner.plus(stride)];
      const left = reflectorAt(context, corner, end);
      record(CONDENSED.diagonal, left.beta);
      record(CONDENSED.leftTau, left.tau);
      reflectColumns(context, { first: row, stride, cols: later, span: { start: 0, end } }, corner, left.tau);
      // The left reflector's 1 is implied, since the right one has a zero here.
      field.storeEntry(corner.at(), k.constant(0));

      k.when(later.is(">", 0), () => {
        const length = later.times(field.bytes);
        copyStrided(context, later, row, stride, u, field.bytes);
        const { tau, beta } = reflectorAt(context, u, length);
        record(CONDENSED.offDiagonal, beta);
        record(CONDENSED.rightTau, tau);
        copyStrided(context, later, u, field.bytes, row, stride);
        if (field.type.isComplex) updateVector(context, { start: 0, end: length }, u, (x) => field.conjugate(x));
        const span = { start: 0, end: end.minus(field.bytes) } as const;
        reflectRows(
          context,
          { first: row.plus(field.bytes), stride, cols: later, span },
          u,
          field.conjugate(tau),
          k.int(args.z),
        );
      });
    });
  },
);
