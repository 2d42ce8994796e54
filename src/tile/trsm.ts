/** Triangular solve on views. A solve from the left is done as a solve from the right on the transposes. */

import type { Core } from "../kernels/core.js";
import { trsmKernels } from "../kernels/library/trsm.js";
import { MINUS_ONE, ONE } from "../matrix/scalar.js";
import { general } from "../matrix/structure.js";
import { isNarrow } from "./band.js";
import { copy, duplicate } from "./elementwise.js";
import { gemm, rowsInCache } from "./gemm.js";
import { pack } from "./panels.js";
import { substitute } from "./substitute.js";
import { THIN_PRODUCT } from "./tuning.js";
import { vendorTrsm } from "./vendor.js";
import { check, type View } from "./view.js";

/** B = T⁻¹·B. */
export function trsmLeft(core: Core, T: View, B: View): void {
  trsmRight(core, T.T, B.T);
}

/** B = B·T⁻¹. */
export function trsmRight(core: Core, T: View, B: View): void {
  check(T.structure.isTriangular && T.rows === B.cols && T.cols === B.cols && T.type === B.type);
  if (B.conjugated) trsmRight(core, T.conjugate, B.conjugate);
  else if (isNarrow(T) || B.rows <= THIN_PRODUCT) substitute(core, T.T, B.T);
  else if (vendorTrsm(core, T, B)) return;
  else if (T.rows > core.tuning.depthBlock) byHalves(core, T, B);
  else byStrips(core, T, B);
}

function byHalves(core: Core, T: View, B: View): void {
  const half = T.rows >> 1;
  const halves = [[0, half] as const, [half, T.rows] as const];
  const [first, second] = T.structure.isLower ? halves.reverse() : halves;
  trsmRight(core, T.slice(...first, ...first), B.columns(...first));
  gemm(core, MINUS_ONE, B.columns(...first), T.slice(...first, ...second), ONE, B.columns(...second));
  trsmRight(core, T.slice(...second, ...second), B.columns(...second));
}

function byStrips(core: Core, T: View, B: View): void {
  const { type, structure } = T;
  const start = core.scratch.mark();
  // The kernel reads only the triangle, so whatever lies in the other one may be packed with it.
  const { address, stride, count } = pack(core, "right", T.as(general).T);
  const isUnit = Number(structure.kind === "unit-triangular");
  const height = rowsInCache(core.tuning, type, B.rows, B.cols);
  const mark = core.scratch.mark();
  for (let i = 0; i < B.rows; i += height) {
    const block = B.slice(i, Math.min(i + height, B.rows));
    const X = block.hasContiguousColumns ? block : duplicate(core, block, type);
    core.run(trsmKernels[structure.uplo], type, X.rows, X.cols, X.address, X.colStride, address, stride, count, isUnit);
    if (X !== block) copy(core, X, block);
    core.scratch.release(mark);
  }
  core.scratch.release(start);
}
