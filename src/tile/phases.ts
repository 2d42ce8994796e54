/** Turning each column of a matrix so that its largest entry is real and positive, one tile at a time. */

import type { Core } from "../kernels/core.js";
import { duplicate, fill, readVector, rescale, writeVector } from "./elementwise.js";
import type { View } from "./view.js";

/** Real vectors that say, for each column, where its largest entry so far is, and what it is. */
export interface Largest<Vector = View> {
  readonly rows: Vector;
  readonly re: Vector;
  readonly im: Vector;
}

/** Takes in a tile that starts at row `top`. Of equal entries the first stays. */
export function findLargest(core: Core, X: View, top: number, largest: Largest): void {
  const mark = core.scratch.mark();
  const vectors = [largest.rows, largest.re, largest.im];
  const [rows, re, im] = vectors.map((x) =>
    top === 0 ? new Float64Array(x.rows) : Float64Array.from(readVector(core, x)),
  );
  const { type, address, colStride } = duplicate(core, X, X.type);
  const { parts, precision, isComplex } = type;
  for (let j = 0; j < X.cols; j++) {
    const column = core.scratch.array(precision, address + j * colStride, X.rows * parts);
    let size = Math.hypot(re[j], im[j]);
    for (let at = 0; at < column.length; at += parts) {
      const x = column[at];
      const y = isComplex ? column[at + 1] : 0;
      if (Math.abs(x) + Math.abs(y) <= size || Math.hypot(x, y) <= size) continue;
      size = Math.hypot(x, y);
      rows[j] = top + at / parts;
      re[j] = x;
      im[j] = y;
    }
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
  for (let j = 0; j < X.cols; j++) {
    if (im[j] === 0 && re[j] >= 0) continue;
    const size = Math.hypot(re[j], im[j]);
    const column = X.columns(j, j + 1);
    rescale(core, { re: re[j] / size, im: (top === undefined ? im[j] : -im[j]) / size }, column);
    const i = rows[j] - (top ?? Infinity);
    if (i >= 0 && i < X.rows) fill(core, { re: size, im: 0 }, column.slice(i, i + 1));
  }
  core.scratch.release(mark);
}
