/**
 * Balancing (Parlett and Reinsch): exact similarities that expose the eigenvalues that need no work, and shrink the
 * norm, on which the errors of the others depend.
 */

import type { Core } from "../../kernels/core.js";
import { duplicate, rescale } from "../elementwise.js";
import { factorLeaf } from "../qr.js";
import { scratch, type View } from "../view.js";
import { ceilingOf } from "./limits.js";
import { Staged } from "./staged.js";

/** A scaling is applied only if it shrinks the sum of a row's and its column's lengths to this fraction or less. */
const WORTHWHILE = 0.95;
/** Any scaling is valid, so running out of passes is no failure. */
const MOST_PASSES = 100;

/** In this order of rows and columns, A is upper triangular but for the block from `top` up to `end`. */
export interface Isolation {
  readonly order: readonly number[];
  readonly top: number;
  readonly end: number;
}

export function isolateEigenvalues(core: Core, A: View): Isolation {
  const left = new Set(Array(A.rows).keys());
  const last = peel(core, A, left).reverse();
  const first = peel(core, A.T, left);
  return { order: [...first, ...left, ...last], top: first.length, end: A.rows - last.length };
}

/**
 * Takes rows out of `left`, each when it is zero in all the other columns that are left. Returns them in that order.
 */
function peel(core: Core, A: View, left: Set<number>): number[] {
  const counts = new Int32Array(A.rows);
  const addColumn = (j: number, sign: number): void => {
    const mark = core.scratch.mark();
    const column = Staged.copyOf(core, A.columns(j, j + 1));
    for (let i = 0; i < counts.length; i++) if (i !== j && column.size(i, 0) !== 0) counts[i] += sign;
    core.scratch.release(mark);
  };
  for (const j of left) addColumn(j, 1);
  // A triangle keeps its order if the rows go from the last, and the columns from the first.
  const candidates = A.isColumnMajor ? [...left].reverse() : [...left];
  const peeled: number[] = [];
  for (;;) {
    const next = candidates.find((i) => counts[i] === 0 && left.has(i));
    if (next === undefined) return peeled;
    peeled.push(next);
    left.delete(next);
    addColumn(next, -1);
  }
}

/** A = D⁻¹·A·D, by powers of two that even out the block from `top` up to `end`. Returns the diagonal of D. */
export function equalizeLengths(core: Core, A: View, top: number, end: number): Float64Array {
  const scales = new Float64Array(A.rows).fill(1);
  for (let pass = 0, hasChanged = true; hasChanged && pass < MOST_PASSES; pass++) {
    hasChanged = false;
    for (let k = top; k < end; k++) {
      const [column, row] = [A.columns(k, k + 1), A.T.columns(k, k + 1)];
      const factor = factorFor(core, column.slice(top, end), row.slice(top, end), scales[k]);
      if (factor === 1) continue;
      // Entries outside the block grow too.
      const grown = factor > 1 ? lengthOf(core, column) * factor : lengthOf(core, row) / factor;
      if (!(grown < 1 / A.type.tiny)) continue;
      scaleOffDiagonal(core, factor, column, k);
      scaleOffDiagonal(core, 1 / factor, row, k);
      scales[k] *= factor;
      hasChanged = true;
    }
  }
  return scales;
}

/**
 * The power of two by which to scale a column, and to divide its row. The lengths include the diagonal entry, though it
 * does not change. That stops the scaling once it no longer shrinks the norm, beyond which it only magnifies the
 * eigenvectors' errors (James, Langou and Lowery).
 */
function factorFor(core: Core, column: View, row: View, scale: number): number {
  const [c, r] = [lengthOf(core, column), lengthOf(core, row)];
  const ceiling = ceilingOf(column.type);
  const wanted = 2 ** Math.round((Math.log2(r) - Math.log2(c)) / 2);
  const factor = Math.min(Math.max(wanted, 1 / ceiling / scale), ceiling / scale);
  return c > 0 && r > 0 && c * factor + r / factor < WORTHWHILE * (c + r) ? factor : 1;
}

function scaleOffDiagonal(core: Core, factor: number, x: View, k: number): void {
  for (const part of [x.slice(0, k), x.slice(k + 1, x.rows)]) rescale(core, { re: factor, im: 0 }, part);
}

/** The 2-norm of x. It is read from a reflector, which avoids overflow and underflow. */
function lengthOf(core: Core, x: View): number {
  const mark = core.scratch.mark();
  const reflected = duplicate(core, x, x.type);
  factorLeaf(core, reflected, scratch(core, x.type, 1, 1));
  const length = Math.abs(core.scratch.array(x.type.precision, reflected.address, 1)[0]);
  core.scratch.release(mark);
  return length;
}
