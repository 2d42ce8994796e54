/**
 * Operations on a block of rows of a tall Krylov basis. Consecutive steps are fused strip by strip, so that only the
 * first reads main memory and the others find the strip in cache.
 */

import type { Core } from "../../kernels/core.js";
import { combinationKernels, innerProductKernels, type TallKernel } from "../../kernels/library/tall.js";
import { CACHE_LINE, TALL_COLUMNS } from "../../kernels/tuning.js";
import { ONE, ZERO } from "../../matrix/scalar.js";
import { addGram } from "../doubled.js";
import { copy, fill, scale } from "../elementwise.js";
import { gemm } from "../gemm.js";
import { check, scratch, type View } from "../view.js";
import { checkAlike } from "./sparse.js";

/**
 * A strip's columns are at least this many cache lines long, however wide the basis is. With fewer, adding up the lanes
 * of the sums would cost more than the products.
 */
const LEAST_LINES = 32;

function byStrips(core: Core, V: View, visit: (strip: (X: View) => View) => void): void {
  const lines = Math.max(Math.floor(core.tuning.leftBlockBytes / CACHE_LINE / V.cols), LEAST_LINES);
  const height = (lines * CACHE_LINE) / V.type.bytes;
  for (let top = 0; top < V.rows; top += height) visit((X) => X.slice(top, Math.min(top + height, V.rows)));
}

function runTall(core: Core, kernels: readonly TallKernel[], X: View, Y: View, C: View): void {
  if (X.cols * Y.cols === 0) return;
  checkAlike(Y, X);
  check(C.rows === X.cols && C.cols === Y.cols && C.type === Y.type && C.hasContiguousColumns);
  const width = Math.ceil(Y.cols / Math.ceil(Y.cols / TALL_COLUMNS));
  for (let j = 0; j < Y.cols; j += width) {
    // biome-ignore format: one line for each operand
    core.run(
      kernels[Math.min(width, Y.cols - j) - 1], Y.type, X.rows, X.cols, X.address, X.colStride,
      Y.address + j * Y.colStride, Y.colStride,
      C.address + j * C.colStride, C.colStride,
    );
  }
}

/** C = Xᴴ·Y. */
export function innerProducts(core: Core, X: View, Y: View, C: View): void {
  fill(core, ZERO, C);
  byStrips(core, X, (strip) => runTall(core, innerProductKernels, strip(X), strip(Y), C));
}

/** Y = Y − X·C. */
export function subtractCombination(core: Core, X: View, C: View, Y: View): void {
  byStrips(core, X, (strip) => runTall(core, combinationKernels, strip(X), strip(Y), C));
}

interface Sliceable<M> {
  readonly rows: number;
  readonly cols: number;
  slice(r0: number, r1: number, c0: number, c1: number): M;
}

/** Splits off the last C.cols columns of V, and the C.rows columns before those. */
export function partition<M extends Sliceable<M>>(V: M, C: M): { before: M; last: M } {
  const j = V.cols - C.cols;
  return { before: V.slice(0, V.rows, j - C.rows, j), last: V.slice(0, V.rows, j, V.cols) };
}

/**
 * W = W − Q·C, and then sums = Vᴴ·W, where W and Q are the `partition` of V. If `sums` has further rows, Wᴴ·W is
 * summed in double-double, and they get its low parts.
 */
export function projectAndMeasure(core: Core, V: View, C: View, sums: View): void {
  const { before, last: W } = partition(V, C);
  const plain = sums.rows > V.cols ? V.cols - W.cols : V.cols;
  fill(core, ZERO, sums);
  byStrips(core, V, (strip) => {
    runTall(core, combinationKernels, strip(before), strip(W), C);
    runTall(core, innerProductKernels, strip(V.columns(0, plain)), strip(W), sums.slice(0, plain));
    if (plain === V.cols) return;
    addGram(core, strip(W), strip(W), { hi: sums.slice(plain, V.cols), lo: sums.slice(V.cols, sums.rows) });
  });
}

/** W = (W − Q·C)·R⁻¹, where W and Q are the `partition` of V. `reciprocals` are those of R's real diagonal. */
export function projectAndNormalize(core: Core, V: View, C: View, R: View, reciprocals: readonly number[]): void {
  const { before, last } = partition(V, C);
  byStrips(core, V, (strip) => {
    const W = strip(last);
    runTall(core, combinationKernels, strip(before), W, C);
    for (let j = 0; j < W.cols; j++) {
      const w = W.columns(j, j + 1);
      runTall(core, combinationKernels, W.columns(0, j), w, R.slice(0, j, j, j + 1));
      scale(core, { re: reciprocals[j], im: 0 }, w, w);
    }
  });
}

/** The first columns of V become V·S. */
export function recombine(core: Core, V: View, S: View): void {
  byStrips(core, V, (strip) => {
    const mark = core.scratch.mark();
    const part = strip(V);
    const product = scratch(core, V.type, part.rows, S.cols);
    gemm(core, ONE, part, S, ZERO, product);
    copy(core, product, part.columns(0, S.cols));
    core.scratch.release(mark);
  });
}
