/**
 * Reductions straight to condensed form. The reflectors stay in the matrix with their ones written out, and the
 * diagonal, the entries beside it and the scalars τ go to the columns of a table.
 */

import { type Context, Kernel } from "../language/kernel.js";
import type { Int, Vec } from "../language/values.js";
import { forEachColumn, makeReflector, reflectColumns, reflectRows } from "./householder.js";
import { finishProduct, hermitianProduct, updateColumn } from "./two-sided.js";
import { copyStrided, dot, subtractMultiple, updateVector } from "./vectors.js";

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
 * Reduces the first `count` columns of a Hermitian A, and leaves the rest to be updated with A − V·Xᴴ − X·Vᴴ
 * (Dongarra, Hammarling and Sorensen).
 */
export const tridiagonalPanelKernel = new Kernel(
  ["order", "count", "a", "aStride", "x", "xStride", "table", "tableStride"],
  (context) => {
    const { k, field, args } = context;
    const [order, stride, xStride] = [args.order, args.aStride, args.xStride].map((at) => k.int(at));
    const conjugate = (x: Vec): Vec => field.conjugate(x);
    /** Visits the earlier columns of V and X, from `top` bytes down. */
    const forEachPair = (j: Int, top: Int | number, visit: (v: Int, x: Int) => void): void => {
      const x = k.int(args.x).plus(top);
      forEachColumn(context, { first: k.int(args.a).plus(top), stride, cols: j }, (v) => {
        visit(v, x);
        x.advance(xStride);
      });
    };
    forEachColumn(context, { first: k.int(args.a), stride, cols: k.int(args.count) }, (column, j) => {
      const record = recorder(context, j);
      const top = j.times(field.bytes);
      const below = top.plus(field.bytes);
      forEachPair(j, 0, (v, x) => updateColumn(context, column, top, order.times(field.bytes), v, x));
      record(CONDENSED.diagonal, field.entry(column.at(top)));
      field.storeEntry(column.at(top), k.constant(0));

      const cols = order.minus(j).minus(1);
      k.when(cols.is(">", 0), () => {
        const span = { start: 0, end: cols.times(field.bytes) } as const;
        const [v, y] = [column.plus(below), k.int(args.x).plus(j.times(xStride)).plus(below)];
        const { tau, beta } = reflectorAt(context, v, span.end);
        record(CONDENSED.offDiagonal, beta);
        record(CONDENSED.leftTau, tau);
        hermitianProduct(context, { first: v.plus(stride), stride, cols, span }, v, y);
        forEachPair(j, below, (earlier, x) => {
          subtractMultiple(context, span, earlier, field.factorOf(dot(context, span, x, v, conjugate)), y);
          subtractMultiple(context, span, x, field.factorOf(dot(context, span, earlier, v, conjugate)), y);
        });
        finishProduct(context, span, v, tau, y);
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
