/** The steps of Hermitian eigenproblems and the SVD. */

import type { Core } from "../../kernels/core.js";
import { solveBidiagonalLeaf, solveTridiagonalLeaf } from "../../tile/condensed/leaves.js";
import { copy, makeDiagonalReal } from "../../tile/elementwise.js";
import { findLargest, turnColumns } from "../../tile/phases.js";
import { bandIn, chase } from "../../tile/reduce/chase.js";
import { applyDiamonds, packDiamonds } from "../../tile/reduce/diamonds.js";
import { bidiagonalize, tridiagonalize } from "../../tile/reduce/one-stage.js";
import { findRoots, formSecularVectors, recoverWeights } from "../../tile/secular.js";
import { applySweeps } from "../../tile/sweeps.js";
import type { View } from "../../tile/view.js";
import { family } from "../operation.js";

function chaseIn(core: Core, [storage, ...records]: readonly View[], scalars: readonly number[]): void {
  const [stride, isHermitian, width, target, origin, sweep, sweeps, step, steps, lag] = scalars;
  const plan = { A: bandIn(storage, stride), isHermitian: isHermitian === 1, width, target, records, origin };
  chase(core, plan, { sweep, sweeps, step, steps, lag });
}

export const spectral = family("spectral", {
  // Rotates the columns of tiles that lie side by side, from column `offset` of a window on.
  applySweeps: (core, [rotations], Z, [offset]) => applySweeps(core, rotations, offset, Z),
  tridiagonalize: (core, _, [A, table], [from, to]) => tridiagonalize(core, A, table, from, to),
  bidiagonalize: (core, _, [A, scalars]) => bidiagonalize(core, A, scalars),
  placeInBand: (core, [X], [storage], [stride, top, left]) => {
    const place = bandIn(storage, stride).slice(top, top + X.rows, left, left + X.cols);
    copy(core, X, place.as(X.structure));
    if (X.structure.kind === "hermitian") makeDiagonalReal(core, place);
  },
  copyFromBand: (core, [storage], [y], [stride, top, left]) => {
    copy(core, bandIn(storage, stride).slice(top, top + y.rows, left, left + y.rows).diagonal, y);
  },
  // The writes are tokens.
  chase: (core, shared, _, scalars) => chaseIn(core, shared, scalars),
  chaseAlone: (core, _, writes, scalars) => chaseIn(core, writes, scalars),
  packDiamonds: (core, V, [packed], [width, shift]) => packDiamonds(core, V, { width, shift }, packed),
  applyDiamonds: (core, [packed], Z, [width, shift, sweeps]) =>
    applyDiamonds(core, packed, { width, shift }, sweeps, Z),
  solveTridiagonalLeaf: (core, _, [Z, y], scalars) => solveTridiagonalLeaf(core, scalars, y, Z),
  solveBidiagonalLeaf: (core, _, [U, W, y], scalars) => solveBidiagonalLeaf(core, scalars, y, U, W),
  findRoots: (core, _, [shifts], scalars) => findRoots(core, scalars, shifts),
  recoverWeights: (core, _, [squares], scalars) => recoverWeights(core, scalars, squares),
  formSecularVectors: (core, _, pieces, scalars) => formSecularVectors(core, scalars, pieces),
  findLargest: (core, [X], [rows, re, im], [top]) => findLargest(core, X, top, { rows, re, im }),
  turnColumns: (core, [rows, re, im], [X], [top, isPartner]) =>
    turnColumns(core, { rows, re, im }, X, isPartner ? undefined : top),
});
