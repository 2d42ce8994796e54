/**
 * Reductions straight to condensed form. The reflectors stay in the matrix with their ones written out, and the
 * diagonal, the entries beside it and the scalars τ go to the columns of a table.
 */

import { times } from "../language/builder.js";
import type { Field } from "../language/field.js";
import { type Context, Kernel } from "../language/kernel.js";
import type { Int, Vec } from "../language/values.js";
import { type Columns, forEachColumn, forEachGroup, makeReflector } from "./householder.js";
import { clearAbove, finishProduct, hermitianProduct, updateColumn } from "./two-sided.js";
import {
  clear,
  clearMargins,
  copyStrided,
  covering,
  dots,
  forEachVector,
  subtractCombination,
  subtractMultiple,
  updateVector,
} from "./vectors.js";

/** The columns of the table. */
export const CONDENSED = { diagonal: 0, offDiagonal: 1, leftTau: 2, rightTau: 3 } as const;

function recorder({ k, field, args }: Context<"table" | "tableStride">, j: Int): (column: number, x: Vec) => void {
  const row = k.int(args.table).plus(j.times(field.bytes));
  return (column, x) => field.storeEntry(row.at(k.int(args.tableStride).times(column)), x);
}

/** Replaces the `end` bytes at x with the vector v of their reflector, with its leading 1 written out. */
function reflectorAt(context: Context, x: Int, end: Int): { tau: Vec; beta: Vec } {
  const { k, field } = context;
  const reflector = makeReflector(context, x, k.int(0), end);
  field.storeEntry(x.at(), field.fromReal(k.constant(1)));
  return reflector;
}

/**
 * Reduces the `count` columns of a Hermitian A from `first` on, and leaves the rest to be updated with A − V·Xᴴ − X·Vᴴ
 * (Dongarra, Hammarling and Sorensen). A must be padded as two-sided.ts requires, and X has as many rows as A.
 */
export const tridiagonalPanelKernel = new Kernel(
  ["order", "first", "count", "a", "aStride", "x", "xStride", "dots", "table", "tableStride"],
  (context) => {
    const { k, field, tuning, args } = context;
    const [order, stride, xStride] = [args.order, args.aStride, args.xStride].map((at) => k.int(at));
    const [panel, end] = [k.int(args.a).plus(k.int(args.first).times(stride)), order.times(field.bytes)];
    const conjugate = (x: Vec): Vec => field.conjugate(x);
    /**
     * Visits the first columns of V and X, a few at a time. The partner of a column of V is the same column of X, and
     * the reverse.
     */
    const forEachPair = (cols: Int, visit: (vectors: Int[], partners: Int[]) => void): void => {
      const [v, x] = [k.int(panel), k.int(args.x)];
      k.unrolled(cols, tuning.reflectedColumns / field.type.parts / 2, (count) => {
        const [vs, xs] = [times(count, (j) => v.plus(stride.times(j))), times(count, (j) => x.plus(xStride.times(j)))];
        visit([...vs, ...xs], [...xs, ...vs]);
        v.advance(stride.times(count));
        x.advance(xStride.times(count));
      });
    };
    forEachColumn(context, { first: panel, stride, cols: k.int(args.count) }, (v, done) => {
      const j = done.plus(k.int(args.first));
      const record = recorder(context, j);
      const top = j.times(field.bytes);
      const below = top.plus(field.bytes);
      forEachPair(done, (vectors, partners) => updateColumn(context, v, top, end, vectors, partners));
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
        forEachPair(done, (vectors, partners) => {
          const factors = dots(context, span, v, partners, conjugate).map((sum) => field.factorOf(conjugate(sum)));
          subtractCombination(context, span, vectors, factors, y);
        });
        finishProduct(context, trailing, v, tau, y);
      });
    });
  },
);

const BIDIAGONAL = ["rows", "cols", "a", "aStride", "u", "v", "z", "sum", "table", "tableStride"] as const;

/**
 * One visit to each later column of a step: subtracts the last step's z·uᵀ, reflects it by v, and adds it to `sum`
 * times the conjugate of its new entry in the row at `top`. That entry, times `rowScale`, replaces the column's entry
 * of u.
 */
function updateLater(context: Context<(typeof BIDIAGONAL)[number]>, A: Columns, u: Int, top: Int, tau: Vec): void {
  const { k, field, args } = context;
  const [v, z, sum] = [args.v, args.z, args.sum].map((at) => k.int(at));
  // τ is kept in memory, past the end of `sum`, because the columns need every register.
  field.storeEntry(sum.at(A.span.end), tau);
  forEachGroup(context, A, (columns, first) => {
    const pending = columns.map((_, j) => field.factor(u.at(first, j * field.bytes)));
    const sums = columns.map(() => times(field.type.parts, () => k.constant(0)));
    forEachVector(context, A.span, (offset) => {
      const [ofZ, ofV] = [k.load(z.at(offset)), field.conjugate(k.load(v.at(offset)))];
      for (const [j, column] of columns.entries()) {
        const a = k.load(column.at(offset));
        field.subtractProduct(a, ofZ, pending[j]);
        k.store(column.at(offset), a);
        field.addTerms(sums[j], ofV, a);
      }
    });
    const factors = columns.map((column, j) => {
      const weight = field.times(field.total(sums[j]), field.conjugateFactor(field.factor(sum.at(A.span.end))));
      const entry = field
        .entry(column.at(top))
        .minus(weight)
        .times(k.constant(rowScale(field)));
      field.storeEntry(u.at(first, j * field.bytes), entry);
      return [field.factorOf(weight), field.factorOf(field.conjugate(entry))];
    });
    updateVector(context, A.span, sum, (total, offset) => {
      const ofV = k.load(v.at(offset));
      for (const [j, column] of columns.entries()) {
        const a = k.load(column.at(offset));
        field.subtractProduct(a, ofV, factors[j][0]);
        k.store(column.at(offset), a);
        field.addProduct(total, a, factors[j][1]);
      }
      return total;
    });
  });
}

/** The factor by which a row is scaled up, so that products with it do not underflow however small it is. */
const rowScale = ({ type }: Field): number => 1 / Math.sqrt(type.tiny);

/**
 * Golub and Kahan's reduction for rows ≥ cols and entries of order 1 at most, fused into one pass over A a step (Van
 * Zee, van de Geijn, Quintana-Ortí and Elizondo). The right reflectors are left ones of the transpose.
 *
 * The right reflector of a row r, with Hᴴ·r = β·e₁, subtracts z·uᵀ for z = A·e₁ − A·r̄/β, and A·r̄ is summed before β
 * is known. The memory under A's last row must be finite for the length of one SIMD vector. u, v, z and `sum` must
 * start as zeros, and be one entry longer than such a padded column.
 */
export const bidiagonalKernel = new Kernel(BIDIAGONAL, (context) => {
  const { k, field, args } = context;
  const [cols, stride, v, z, sum] = [args.cols, args.aStride, args.v, args.z, args.sum].map((at) => k.int(at));
  const end = k.int(args.rows).times(field.bytes);
  forEachColumn(context, { first: k.int(args.a), stride, cols }, (column, j) => {
    const record = recorder(context, j);
    const top = j.times(field.bytes);
    const [span, below] = [covering(context, top, end), top.plus(field.bytes)];
    const pending = field.factor(k.int(args.u).at(top));
    subtractMultiple(context, span, z, pending, column);
    const left = reflectorAt(context, column.plus(top), end.minus(top));
    record(CONDENSED.diagonal, left.beta);
    record(CONDENSED.leftTau, left.tau);
    updateVector(context, span, v, (_, offset) => k.load(column.at(offset)));
    clearMargins(context, span, { start: top, end }, v);
    // The left reflector's 1 is implied, since the right one has a zero here.
    field.storeEntry(column.at(top), k.constant(0));

    const [next, later, u] = [column.plus(stride), cols.minus(j).minus(1), k.int(args.u).plus(below)];
    k.when(later.is(">", 0), () => {
      clear(context, span, sum);
      updateLater(context, { first: next, stride, cols: later, span }, u, top, left.tau);
      const { tau, beta } = reflectorAt(context, u, later.times(field.bytes));
      record(CONDENSED.offDiagonal, beta.times(k.constant(1 / rowScale(field))));
      record(CONDENSED.rightTau, tau);
      copyStrided(context, later, u, field.bytes, next.plus(top), stride);
      const reflect = (): void => {
        const inverse = k.constant(1).over(field.realPart(beta));
        updateVector(context, span, z, (_, offset) =>
          k.load(next.at(offset)).minus(k.load(sum.at(offset)).times(inverse)),
        );
        clearMargins(context, span, { start: below, end }, z);
      };
      k.when(tau.abs().anyIs(">", k.constant(0)), reflect, () => clear(context, span, z));
    });
  });
});
