/** Scales each column of a matrix by a phase so that its largest entry is real and positive, one tile at a time. */

import type { Core } from "../kernels/core.js";
import { largestRowsKernel } from "../kernels/library/pivots.js";
import { ONE } from "../matrix/scalar.js";
import { duplicate, fill, readVector, rescale, scaleRowsAndColumns, writeVector } from "./elementwise.js";
import { moduli } from "./level2.js";
import { scratch, type View } from "./view.js";

/** Real vectors that say, for each column, where its largest entry so far is, and what it is. */
export interface Largest<Vector = View> {
  readonly rows: Vector;
  readonly re: Vector;
  readonly im: Vector;
}

/** Updates `largest` with a tile that starts at row `top`. Of equally large entries, the first is kept. */
export function findLargest(core: Core, X: View, top: number, largest: Largest): void {
  const mark = core.scratch.mark();
  const vectors = [largest.rows, largest.re, largest.im];
  const [rows, re, im] = vectors.map((x) =>
    top === 0 ? new Float64Array(x.rows) : new Float64Array(readVector(core, x)),
  );
  const Y = duplicate(core, X, X.type);
  const { precision, parts, isComplex } = Y.type;
  const sizes = isComplex ? moduli(core, Y) : Y;
  const found = core.scratch.allocate(8 * Y.cols);
  core.run(largestRowsKernel, sizes.type, Y.rows, Y.cols, sizes.address, sizes.colStride, found);
  const positions = core.scratch.array(8, found, Y.cols);
  const entries = core.scratch.array(precision, Y.address, (Y.cols * Y.colStride) / precision);
  for (let j = 0; j < Y.cols; j++) {
    const at = (j * Y.colStride) / precision + positions[j] * parts;
    const x = entries[at];
    const y = isComplex ? entries[at + 1] : 0;
    if (isComplex ? Math.hypot(x, y) <= Math.hypot(re[j], im[j]) : Math.abs(x) <= Math.abs(re[j])) continue;
    rows[j] = top + positions[j];
    re[j] = x;
    im[j] = y;
  }
  for (const [i, values] of [rows, re, im].entries()) writeVector(core, values, vectors[i]);
  core.scratch.release(mark);
}

/**
 * Divides each column of a tile that starts at row `top` by its largest entry's phase. Without a `top`, X is the other
 * factor of a product, and is multiplied by it.
 */
export function turnColumns(core: Core, largest: Largest, X: View, top: number | undefined): void {
  const mark = core.scratch.mark();
  const [rows, re, im] = [largest.rows, largest.re, largest.im].map((x) => readVector(core, x));
  if (!X.type.isComplex) flipColumns(core, re, X);
  for (let j = 0; X.type.isComplex && j < X.cols; j++) {
    if (im[j] === 0 && re[j] >= 0) continue;
    const size = Math.hypot(re[j], im[j]);
    const column = X.columns(j, j + 1);
    rescale(core, { re: re[j] / size, im: (top === undefined ? im[j] : -im[j]) / size }, column);
    const i = rows[j] - (top ?? Infinity);
    if (i >= 0 && i < X.rows) fill(core, { re: size, im: 0 }, column.slice(i, i + 1));
  }
  core.scratch.release(mark);
}

/** Negates the columns whose entry of `largest` is negative. */
function flipColumns(core: Core, largest: ArrayLike<number>, X: View): void {
  const [ones, signs] = [X.rows, X.cols].map((length) => scratch(core, X.type, length, 1));
  fill(core, ONE, ones);
  const entries = core.scratch.array(X.type.precision, signs.address, X.cols);
  for (let j = 0; j < X.cols; j++) entries[j] = largest[j] < 0 ? -1 : 1;
  scaleRowsAndColumns(core, ones, X, signs, X);
}
