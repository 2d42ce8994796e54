/** Kernel matrices: a product of the samples, a low-rank correction, and a function of each entry. */

import { ONE, toComplex, ZERO } from "../../matrix/scalar.js";
import { general } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import { functions } from "../../tasks/operations/functions.js";
import type { Tiles } from "../../tasks/tiles.js";
import { multiply } from "../blas/multiply.js";

/**
 * One operand of a kernel matrix: a sample in each row, and a few `extra` columns whose products are added unscaled.
 */
export interface Side {
  readonly samples: Tiles;
  readonly extra: Tiles;
}

/** The function of each entry: an integer power, or "decay", which is exp of an argument that is never positive. */
export type EntryFunction = { readonly degree: number } | "decay";

/** K = f(γ·X·Yᵀ + the product of the extra columns), in the stored part of K. */
export function formKernel(flow: TaskFlow, gamma: number, X: Side, Y: Side, f: EntryFunction, K: Tiles): void {
  const whole = K.as(general);
  // The entry function reads whole tiles, so the unstored triangles of the diagonal tiles must be initialized.
  if (K.structure !== general)
    for (let k = 0; k < K.rows; k++) flow.submit(entrywise.fill, { alpha: ZERO, Y: whole.at(k, k) });
  multiply(flow, toComplex(gamma), X.samples, Y.samples.T, ZERO, K);
  multiply(flow, ONE, X.extra, Y.extra.T, ONE, K);
  K.forEach((i, j) => {
    if (!K.isStored(i, j)) return;
    if (f === "decay") flow.submit(functions.decay, { Y: whole.at(i, j) });
    else flow.submit(functions.power, { degree: f.degree, Y: whole.at(i, j) });
  });
}
