/** Eigenvalues and eigenvectors of a symmetric tridiagonal matrix, by implicit QR with Wilkinson's shift. */

import type { Core } from "../../kernels/core.js";
import type { View } from "../view.js";
import { Basis } from "./basis.js";
import { type Block, isNegligible, joinDiagonals, originalRows, unreducedBlocks, wilkinsonShift } from "./blocks.js";
import { SweepLimit } from "./limit.js";

/** Receives the rotations that turn the permutation of `originalRows` into the eigenvectors. */
export interface RotationSink {
  /** The columns (x, y) at k and `next` become (c·x + s·y, c·y − s·x). Within a sweep, both rise by one. */
  rotate(k: number, next: number, c: number, s: number): void;
}

/** One QR step on the rows from `first` to `last`: a bulge is made at the top and chased off the bottom. */
function sweep({ start, d, e }: Block, first: number, last: number, sink: RotationSink): void {
  let x = d[first] - wilkinsonShift(d[last - 1], e[last - 1] * e[last - 1], d[last]);
  let coupling = e[first];
  let bulge = coupling;
  for (let k = first; k < last; k++) {
    const r = Math.sqrt(x * x + bulge * bulge);
    const c = x / r;
    const s = bulge / r;
    if (k > first) e[k - 1] = r;
    // What one diagonal entry gains the other loses, so small rotations make small errors.
    const t = (d[k + 1] - d[k]) * s + 2 * c * coupling;
    d[k] += s * t;
    d[k + 1] -= s * t;
    x = c * t - coupling;
    if (k + 1 < last) {
      bulge = s * e[k + 1];
      coupling = c * e[k + 1];
    }
    sink.rotate(start + k, start + k + 1, c, s);
  }
  e[last - 1] = x;
}

/** Overwrites the diagonal of the block with its eigenvalues, in no particular order. */
export function diagonalize(block: Block, sink: RotationSink): void {
  const { d, e } = block;
  const limit = new SweepLimit("The tridiagonal QR iteration", d);
  for (let last = d.length - 1; last > 0; ) {
    let first = last;
    while (first > 0 && !isNegligible(e[first - 1] * e[first - 1], d[first - 1], d[first])) first--;
    if (first > 0) e[first - 1] = 0;
    if (first === last) {
      last--;
    } else {
      limit.count();
      sweep(block, first, last, sink);
    }
  }
}

/** The eigenvalues in no particular order, and their vectors as columns in scratch. */
export function tridiagonalEigen(
  core: Core,
  d: Float64Array,
  e: Float64Array,
): { values: Float64Array; vectors: View } {
  const blocks = unreducedBlocks(d, e);
  const rows = originalRows(blocks);
  const basis = new Basis(core, d.length, (j) => rows[j]);
  for (const block of blocks) diagonalize(block, basis);
  return { values: joinDiagonals(blocks, d.length), vectors: basis.finish() };
}
