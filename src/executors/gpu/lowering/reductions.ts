/** The steps of Hermitian eigenproblems and the SVD that are not products of tiles. */

import { CONDENSED } from "../../../kernels/library/one-stage.js";
import { shaders } from "../../../kernels/targets/wgsl/shaders.js";
import { SWEPT_COLUMNS } from "../../../kernels/targets/wgsl/tuning.js";
import { WIDEST_CHASED } from "../../../kernels/tuning.js";
import { hermitianLower } from "../../../matrix/structure.js";
import { condensing } from "../../../tasks/operations/condensing.js";
import { forEachRun } from "../../../tile/reduce/chase.js";
import { TRIDIAGONAL_PANEL } from "../../../tile/tuning.js";
import type { HostTile, LoweringEntry, Steps } from "./steps.js";
import { lowering } from "./steps.js";

/**
 * The device's version of tile/reduce/one-stage.ts. A round trip to the host for each column would take longer than the
 * column's product, so the panel's vector operations run on the device as well.
 */
function tridiagonalize(to: Steps, padded: HostTile, table: HostTile, from: number, last: number): void {
  const n = padded.cols;
  const A = padded.slice(0, n);
  const X = to.scratch(n, TRIDIAGONAL_PANEL);
  const overlaps = to.scratch(TRIDIAGONAL_PANEL, 2);
  const dotTerms = to.terms(n, TRIDIAGONAL_PANEL);
  const productTerms = to.scratch(Math.ceil(n / shaders.symv.threads), n);
  if (from === 0) to.clear(table);
  // The diagonal's imaginary parts may hold anything, and a NaN there would reach the real parts in an update.
  if (from === 0 && A.type.isComplex) to.entrywise(shaders.copy, [A.as(hermitianLower)], A.as(hermitianLower));

  for (let first = from; first < last; first += TRIDIAGONAL_PANEL) {
    const end = Math.min(first + TRIDIAGONAL_PANEL, n);
    /** The panel's V and X from row `top` on, with the columns before the j-th. */
    const pair = (top: number, j: number): HostTile[] => [A.slice(top, n, first, j), X.slice(top, n, 0, j - first)];
    /** Subtracts V·Xᴴ + X·Vᴴ from the columns of A that start at its j-th diagonal entry. */
    const update = (j: number, C: HostTile): void => {
      const factors = pair(j, j);
      for (const side of [0, 1]) to.subtractProduct(factors[side], factors[1 - side].slice(0, C.cols).H, C);
    };
    for (let j = first; j < end; j++) {
      const record = (column: number): HostTile => table.slice(j, j + 1, column, column + 1);
      const diagonal = A.slice(j, j + 1, j, j + 1);
      update(j, A.slice(j, n, j, j + 1));
      to.entrywise(shaders.copy, [diagonal.as(hermitianLower)], record(CONDENSED.diagonal));
      to.clear(diagonal);
      if (j + 1 === n) break;

      const [v, y] = [A.slice(j + 1, n, j, j + 1), X.slice(j + 1, n, j - first, j - first + 1)];
      to.add(shaders.makeReflector, 1, [], [v, record(CONDENSED.offDiagonal), record(CONDENSED.leftTau)]);
      const terms = productTerms.slice(0, Math.ceil(v.rows / shaders.symv.threads), 0, v.rows);
      to.add(shaders.symv, terms.rows, [A.slice(j + 1, n, j + 1, n).as(hermitianLower), v], [terms]);
      to.sum(terms, y);
      const earlier = pair(j + 1, j);
      for (const side of [0, 1]) {
        const weights = overlaps.slice(0, j - first, side, side + 1);
        to.dots(earlier[1 - side], v, weights, dotTerms);
        to.subtractProduct(earlier[side], weights, y);
      }
      to.add(shaders.finishProduct, 1, [v, record(CONDENSED.leftTau)], [y]);
    }
    update(end, A.slice(end, n, end, n).as(hermitianLower));
  }
}

export const REDUCTIONS: readonly LoweringEntry[] = [
  lowering(condensing.tridiagonalize, {
    weight: "heavy",
    steps: (steps, { A, table, from, to }) => tridiagonalize(steps, A, table, from, to),
  }),
  // One step of many sweeps is a wavefront, in which each sweep is a workgroup.
  lowering(condensing.chaseAlone, {
    weight: "heavy",
    steps(to, { band, records, stride, isHermitian, width, target, origin, stretch }): void {
      const { sweep, step, steps, lag } = stretch;
      if (!isHermitian || target > 1 || steps > 1 || width > WIDEST_CHASED) return;
      const active: number[] = [];
      forEachRun(band.rows / (stride + 1), { width, target }, stretch, (s) => active.push(s));
      const scalars = [stride, width, origin, active[0], step - lag * (active[0] - sweep), lag];
      to.add(shaders.chaseWavefront, active.length, [], [band, ...records], scalars);
    },
  }),
  lowering(condensing.applyChase, {
    weight: "heavy",
    steps: (to, { V, Z, spacing: { width, shift }, order }) =>
      to.add(shaders.applySweeps, Z[0].cols / SWEPT_COLUMNS, V, Z, [width, shift, order]),
  }),
];
