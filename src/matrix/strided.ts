/** Copies between matrices in plain JavaScript, for data that no kernel can address. */

import { type Band, bandOf, covers, FULL, intersection } from "./band.js";
import { readEntry, writeEntry } from "./entries.js";
import type { StridedView } from "./strided-view.js";
import { general } from "./structure.js";

/** A contiguous run of fewer numbers than this is copied faster by a loop than by a typed array's `set`. */
const LONG_RUN = 48;
/** A transposing copy takes this many columns at a time, so that their cache lines are used whole. */
const STRIP = 32;

/** Copies the stored numbers of `source` to `target`. Both are real or both complex, of one shape. */
function copyStrided(target: StridedView, source: StridedView): void {
  const { rows, cols } = source;
  const { parts } = source.type;
  if (cols * parts >= LONG_RUN && source.colStride === parts && target.colStride === parts) {
    copyRuns(target, target.rowStride, source, source.rowStride, rows, cols * parts);
  } else if (rows * parts >= LONG_RUN && source.rowStride === parts && target.rowStride === parts) {
    copyRuns(target, target.colStride, source, source.colStride, cols, rows * parts);
  } else {
    for (let j = 0; j < cols; j += STRIP) copyStrip(target, source, j, Math.min(j + STRIP, cols));
  }
}

function copyRuns(
  to: StridedView,
  toStep: number,
  from: StridedView,
  fromStep: number,
  count: number,
  length: number,
): void {
  for (let run = 0; run < count; run++) {
    const start = from.offset + run * fromStep;
    to.data.set(from.data.subarray(start, start + length), to.offset + run * toStep);
  }
}

function copyStrip(target: StridedView, source: StridedView, first: number, end: number): void {
  const { data: to, colStride: toStep } = target;
  const { data: from, colStride: fromStep } = source;
  const { isComplex } = source.type;
  for (let i = 0; i < source.rows; i++) {
    let t = target.offset + i * target.rowStride + first * toStep;
    let s = source.offset + i * source.rowStride + first * fromStep;
    for (let j = first; j < end; j++, t += toStep, s += fromStep) {
      to[t] = from[s];
      if (isComplex) to[t + 1] = from[s + 1];
    }
  }
}

/** Copies the stored numbers within one band, which `source` and `target` both store. */
function copyBand(target: StridedView, source: StridedView, { below, above }: Band): void {
  const { data: to, rowStride: toStep } = target;
  const { data: from, rowStride: fromStep } = source;
  const { isComplex } = source.type;
  for (let j = 0; j < source.cols; j++) {
    const top = Math.max(j - above, 0);
    let t = target.offset + top * toStep + j * target.colStride;
    let s = source.offset + top * fromStep + j * source.colStride;
    for (let i = Math.min(j + below + 1, source.rows); i > top; i--, t += toStep, s += fromStep) {
      to[t] = from[s];
      if (isComplex) to[t + 1] = from[s + 1];
    }
  }
}

/** Copies the entries of `source` to the stored part of `target`, which has the same shape and no unit diagonal. */
export function assign(target: StridedView, source: StridedView): void {
  source.checkAttached();
  const { rows, cols, type } = source;
  const isAlike = source.conjugated === target.conjugated && type.parts === target.type.parts;
  if (isAlike && source.isPlain && target.isPlain) {
    copyStrided(target, source);
    return;
  }
  const stored = intersection(target.band ?? FULL, bandOf(target.structure));
  if (isAlike && source.structure === general && covers(source.band ?? FULL, stored)) {
    copyBand(target, source, stored);
    return;
  }
  const { below, above } = stored;
  for (let i = 0; i < rows; i++) {
    const end = Math.min(cols, i + above + 1);
    for (let j = Math.max(0, i - below); j < end; j++) writeEntry(target, i, j, readEntry(source, i, j));
  }
}
