/**
 * Row exchanges across a column of tiles, all but the first and the last of which have the same height.
 *
 * A tile on another rank is not sent whole. Only its pivot rows are sent, in a `PivotRows` buffer: a row-major block
 * whose first entry counts the pivot rows, and whose later rows hold them in the order in which the pivots first name
 * them.
 */

import type { Core } from "../kernels/core.js";
import { swapPairsKernel } from "../kernels/library/swap.js";
import { fill, readVector } from "./elementwise.js";
import { SWAPPED_COLUMNS } from "./tuning.js";
import { check, type View } from "./view.js";

/** Where the rows of one tile are: in the tile itself, or in a buffer of pivot rows. */
export type Holder = View | PivotRows;

export class PivotRows {
  private readonly places = new Map<number, number>();

  constructor(readonly view: View) {}

  get count(): number {
    return this.places.size;
  }

  has(row: number): boolean {
    return this.places.has(row);
  }

  /** The row of the buffer that stands for a row of the column. */
  placeOf(row: number): number {
    const place = this.places.get(row) ?? this.places.size + 1;
    this.places.set(row, place);
    return place;
  }
}

/** Pairs of rows, listed in scratch for the kernel. */
class SwapList {
  private readonly address: number;
  private readonly table: Float64Array | Float32Array;
  private length = 0;

  /** Every row is in `model` or in one of the `others`. */
  constructor(
    private readonly core: Core,
    private readonly model: View,
    others: readonly (View | undefined)[],
    pairs: number,
  ) {
    for (const X of others)
      check(!X || (X.cols === model.cols && X.type === model.type && X.conjugated === model.conjugated));
    this.address = core.scratch.allocate(8 * 4 * pairs);
    this.table = core.scratch.array(8, this.address, 4 * pairs);
  }

  /** Adds one row of a pair. Each two consecutive rows are exchanged. */
  add(X: View, row: number): void {
    check(row >= 0 && row < X.rows);
    this.table[this.length++] = X.address + row * X.rowStride;
    this.table[this.length++] = X.colStride;
  }

  run(): void {
    const { type, cols, isColumnMajor } = this.model;
    // In column-major tiles the rows are exchanged a few columns at a time, so that their cache lines serve many pairs.
    this.core.run(swapPairsKernel, type, this.length / 4, this.address, cols, isColumnMajor ? SWAPPED_COLUMNS : cols);
  }
}

/**
 * Exchanges rows i and pivots(i) − origin of the column, for each i in turn, or from the last i if `isReversed`. The
 * first tile must be local, and not a buffer.
 */
export function swapRows(
  core: Core,
  pivots: View,
  origin: number,
  column: readonly Holder[],
  isReversed: boolean,
): void {
  const top = column[0] as View;
  const mark = core.scratch.mark();
  const targets = readVector(core, pivots);
  const height = column[1] instanceof PivotRows ? top.rows : Math.max(top.rows, column[1]?.rows ?? 0);
  const indexOf = (row: number): number => (row < top.rows ? 0 : 1 + Math.floor((row - top.rows) / height));
  // A buffer's rows are in the forward order, whichever way the exchanges go.
  for (let i = 0; isReversed && i < pivots.rows; i++) {
    const holder = column[indexOf(targets[i] - origin)];
    if (holder instanceof PivotRows) holder.placeOf(targets[i] - origin);
  }
  const views = column.map((holder) => (holder instanceof PivotRows ? holder.view : holder));
  const list = new SwapList(core, top, views, pivots.rows);
  const add = (row: number): void => {
    const at = indexOf(row);
    if (column[at] !== views[at]) list.add(views[at], (column[at] as PivotRows).placeOf(row));
    else list.add(views[at], at === 0 ? row : row - top.rows - (at - 1) * height);
  };
  for (let step = 0; step < pivots.rows; step++) {
    const i = isReversed ? pivots.rows - 1 - step : step;
    const row = targets[i] - origin;
    if (row === i) continue;
    add(i);
    add(row);
  }
  list.run();
  core.scratch.release(mark);
}

/**
 * Exchanges the pivot rows of the local tiles with a buffer's rows. A first call fills the buffer, and a second writes
 * its rows back.
 */
export function tradeRows(
  core: Core,
  pivots: View,
  origin: number,
  height: number,
  column: readonly (View | undefined)[],
  view: View,
): void {
  const mark = core.scratch.mark();
  const targets = readVector(core, pivots);
  const buffer = new PivotRows(view);
  const list = new SwapList(core, view, column, pivots.rows);
  for (let i = 0; i < pivots.rows; i++) {
    const row = targets[i] - origin;
    const tile = column[Math.floor(row / height)];
    if (!tile || buffer.has(row)) continue;
    list.add(tile, row % height);
    list.add(view, buffer.placeOf(row));
  }
  list.run();
  fill(core, { re: buffer.count, im: 0 }, view.slice(0, 1));
  core.scratch.release(mark);
}
