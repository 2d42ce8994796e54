/** The singular value decomposition of a small upper bidiagonal matrix, by the QR iteration of Golub and Kahan. */

import type { Core } from "../../kernels/core.js";
import type { View } from "../view.js";
import { Basis } from "./basis.js";
import { wilkinsonShift } from "./blocks.js";
import { SweepLimit } from "./limit.js";
import { normalize, ROUNDOFF } from "./prepare.js";

/** Entries of the normalized matrix up to this size are dropped. That also keeps all squares far from underflow. */
const NEGLIGIBLE = 2 * ROUNDOFF;

/** left·B·rightᵀ, which stays the same while rotations make B diagonal. */
interface Product {
  readonly d: Float64Array;
  readonly e: Float64Array;
  readonly left: Basis;
  readonly right: Basis;
}

/**
 * Rotates away the entry of e that shares a row or a column with the zero at d[zero], against each diagonal entry from
 * there to d[end]. Downwards this clears the row, by rotations of rows; upwards the column, by rotations of columns.
 */
function isolateZero({ d, e, left, right }: Product, zero: number, end: number): void {
  const [step, behind, basis] = end > zero ? [1, 0, left] : [-1, -1, right];
  let stray = e[zero + behind];
  e[zero + behind] = 0;
  for (let k = zero + step; Math.abs(stray) > NEGLIGIBLE; k += step) {
    const r = Math.sqrt(d[k] * d[k] + stray * stray);
    const c = d[k] / r;
    const s = stray / r;
    d[k] = r;
    basis.rotate(k, zero, c, s);
    if (k === end) return;
    stray = -s * e[k + behind];
    e[k + behind] *= c;
  }
}

/** One implicit QR step on BᵀB in the rows from `first` to `last`, where no entry is negligible. */
function sweep({ d, e, left, right }: Product, first: number, last: number): void {
  const columnSquare = (k: number): number => d[k] * d[k] + (k > first ? e[k - 1] * e[k - 1] : 0);
  const coupling = d[last - 1] * e[last - 1];
  let x = columnSquare(first) - wilkinsonShift(columnSquare(last - 1), coupling * coupling, columnSquare(last));
  let bulge = d[first] * e[first];
  for (let k = first; k < last; k++) {
    let r = Math.sqrt(x * x + bulge * bulge);
    let c = x / r;
    let s = bulge / r;
    right.rotate(k, k + 1, c, s);
    if (k > first) e[k - 1] = r;
    const above = c * e[k] - s * d[k];
    const below = c * d[k + 1];
    x = c * d[k] + s * e[k];
    bulge = s * d[k + 1];

    r = Math.sqrt(x * x + bulge * bulge);
    c = x / r;
    s = bulge / r;
    left.rotate(k, k + 1, c, s);
    d[k] = r;
    d[k + 1] = c * below - s * above;
    x = c * above + s * below;
    if (k + 1 < last) {
      bulge = s * e[k + 1];
      e[k + 1] *= c;
    }
  }
  e[last - 1] = x;
}

function diagonalize(product: Product): void {
  const { d, e } = product;
  const limit = new SweepLimit("The bidiagonal QR iteration", d);
  for (let last = d.length - 1; last > 0; ) {
    let first = last;
    while (first > 0 && Math.abs(e[first - 1]) > NEGLIGIBLE) first--;
    if (first === last) {
      last--;
      continue;
    }
    limit.count();
    let zero = last;
    while (zero >= first && Math.abs(d[zero]) > NEGLIGIBLE) zero--;
    if (zero < first) {
      sweep(product, first, last);
    } else {
      d[zero] = 0;
      isolateZero(product, zero, zero === last ? first : last);
    }
  }
}

/**
 * B = left·[diag(values) 0]·rightᵀ, for B with n = d.length rows and e.length + 1 columns, which is n or n + 1.
 * The values are in no particular order, and accurate relative to the largest. `left` and `right` are in scratch;
 * with n + 1 columns, the last of `right` is the null vector.
 */
export function bidiagonalSvd(
  core: Core,
  d: Float64Array,
  e: Float64Array,
): { values: Float64Array; left: View; right: View } {
  const n = d.length;
  const product: Product = {
    d: d.slice(),
    e: e.slice(),
    left: new Basis(core, n),
    right: new Basis(core, e.length + 1),
  };
  const unit = normalize(product.d, product.e);
  // An n × (n + 1) matrix is treated as a square one with an extra row of zeros, whose zero on the diagonal is isolated
  // first.
  if (e.length === n && n > 0) isolateZero(product, n, 0);
  diagonalize(product);
  for (let j = 0; j < n; j++) if (product.d[j] < 0) product.left.negate(j);
  return {
    values: product.d.map((x) => Math.abs(x) * unit),
    left: product.left.finish(),
    right: product.right.finish(),
  };
}
