/** What a task can do. Every thread has this same table, so a task names its operation by number. */

import type { Core } from "../kernels/core.js";
import { times } from "../kernels/language/builder.js";
import { type Complex, ZERO } from "../matrix/scalar.js";
import { potrf } from "../tile/cholesky.js";
import { addDoubled, addGram, type Doubled, factorDoubled, subtractDoubledProduct } from "../tile/doubled.js";
import {
  axpy,
  copy,
  copyReversed,
  fill,
  makeDiagonalReal,
  readVector,
  scale,
  scaleRowsAndColumns,
  symmetrize,
  writeVector,
} from "../tile/elementwise.js";
import { gemm, multiplyByPanels, multiplyPanels } from "../tile/gemm.js";
import { reduceDifference, reduceRows, reductions } from "../tile/level2.js";
import { gbtrf, getrf } from "../tile/lu.js";
import { Panels, pack, panelsOf } from "../tile/panels.js";
import { findLargest, turnColumns } from "../tile/phases.js";
import { geqp3 } from "../tile/pivoted-qr.js";
import { geqrf } from "../tile/qr.js";
import { bandIn, chase } from "../tile/reduce/chase.js";
import { applyDiamonds, packDiamonds } from "../tile/reduce/diamonds.js";
import { bidiagonalize, tridiagonalize } from "../tile/reduce/one-stage.js";
import { rotateRows } from "../tile/rotate.js";
import { runSchurStep } from "../tile/schur/steps.js";
import { findRoots, formSecularVectors, recoverWeights } from "../tile/secular.js";
import { substitute } from "../tile/substitute.js";
import { Parcel, swapRows, tradeRows } from "../tile/swap.js";
import { applySweeps } from "../tile/sweeps.js";
import { pivotsOfWinners, playMatch, withoutZeroPivots } from "../tile/tournament.js";
import { lauum, trmm, trtri } from "../tile/triangular.js";
import { trsmLeft, trsmRight } from "../tile/trsm.js";
import { check, type View } from "../tile/view.js";
import { loadBlock, storeBlock } from "./disk/transfer.js";

type Run = (core: Core, reads: readonly View[], writes: readonly View[], scalars: readonly number[]) => void;

/** Tasks wait in a queue for each lane, so that transfers overlap computing. */
export const LANES = { compute: 0, disk: 1, message: 2 } as const;
export type Lane = (typeof LANES)[keyof typeof LANES];

export interface Operation {
  readonly id: number;
  readonly lane: Lane;
  readonly run: Run;
}

const byId: Operation[] = [];

export function operationById(id: number): Operation {
  return byId[id];
}

function define(run: Run, lane: Lane = LANES.compute): Operation {
  byId.push({ id: byId.length, lane, run });
  return byId[byId.length - 1];
}

const complexAt = (scalars: readonly number[], i: number): Complex => ({ re: scalars[2 * i], im: scalars[2 * i + 1] });
const doubledAt = (views: readonly View[], i: number): Doubled => ({ hi: views[2 * i], lo: views[2 * i + 1] });

export const operations = {
  fill: define((core, _, [Y], s) => fill(core, complexAt(s, 0), Y)),
  setColumn: define((core, _, [y], values) => {
    const mark = core.scratch.mark();
    writeVector(core, values, y);
    core.scratch.release(mark);
  }),
  copy: define((core, [X], [Y]) => copy(core, X, Y)),
  copyDiagonal: define((core, [A], [y]) => copy(core, A.diagonal, y)),
  copyReversed: define((core, [X], [Y]) => copyReversed(core, X, Y)),
  fillDiagonal: define((core, _, [A], s) => fill(core, complexAt(s, 0), A.diagonal)),
  setDiagonal: define((core, [x], [A]) => copy(core, x, A.diagonal)),
  symmetrize: define((core, _, [A], [isConjugate]) => symmetrize(core, A, isConjugate === 1)),
  scale: define((core, [X], [Y], s) => scale(core, complexAt(s, 0), X, Y)),
  axpy: define((core, [X], [Y], s) => axpy(core, complexAt(s, 0), X, Y)),
  scaleRowsAndColumns: define((core, [X, r, c], [Y]) => scaleRowsAndColumns(core, r, X, c, Y)),
  reduceRows: define((core, [A, weights], [y], [kind]) => reduceRows(core, reductions[kind], A, weights, y)),
  reduceDifference: define((core, [A, B, weights], [y]) => reduceDifference(core, A, B, weights, y)),
  gemm: define((core, [A, B], [C], s) => gemm(core, complexAt(s, 0), A, B, complexAt(s, 1), C)),
  gemmBatch: define((core, reads, writes, s) => {
    const [alpha, beta] = [complexAt(s, 0), complexAt(s, 1)];
    for (let i = 0; i < writes.length; i++) gemm(core, alpha, reads[2 * i], reads[2 * i + 1], beta, writes[i]);
  }),
  trmm: define((core, [T], [B], s) => trmm(core, complexAt(s, 0), T, B)),
  trtri: define((core, _, [T]) => trtri(core, T)),
  lauum: define((core, _, [A]) => lauum(core, A)),
  trsm: define((core, [T], [B]) => trsmLeft(core, T, B)),
  potrf: define((core, _, [A]) => potrf(core, A)),
  getrf: define((core, _, writes, [origin, threshold]) => {
    const [pivots, workspace] = writes.slice(-2);
    getrf(core, writes.slice(0, -2), pivots, origin, threshold, workspace);
  }),
  gbtrf: define((core, _, [A, pivots], [above, threshold]) => gbtrf(core, A, above, pivots, threshold)),
  eliminate: define((core, [L, pivots], [B]) => substitute(core, L, B, pivots)),
  geqrf: define((core, _, writes) => {
    const [T, workspace] = writes.slice(-2);
    geqrf(core, writes.slice(0, -2), T, workspace);
  }),
  geqp3: define((core, _, [A, tau, pivots]) => geqp3(core, A, tau, pivots)),
  schurStep: define(runSchurStep),
  rotateRows: define((core, [cos, sin], [X, Y]) => rotateRows(core, cos, sin, X, Y)),
  applySweeps: define((core, [rotations], Z, [offset]) => applySweeps(core, rotations, offset, Z)),

  fence: define(() => {}),

  tridiagonalize: define((core, _, [A, scalars]) => tridiagonalize(core, A, scalars)),
  bidiagonalize: define((core, _, [A, scalars]) => bidiagonalize(core, A, scalars)),
  placeInBand: define((core, [X], [storage], [stride, top, left]) => {
    const place = bandIn(storage, stride).slice(top, top + X.rows, left, left + X.cols);
    copy(core, X, place.as(X.structure));
    if (X.structure.kind === "hermitian") makeDiagonalReal(core, place);
  }),
  copyFromBand: define((core, [storage], [y], [stride, top, left]) => {
    copy(core, bandIn(storage, stride).slice(top, top + y.rows, left, left + y.rows).diagonal, y);
  }),
  // The writes are tokens.
  chase: define((core, [storage, ...records], _, [stride, isHermitian, width, target, origin, ...stretch]) => {
    const [sweep, sweeps, step, steps] = stretch;
    const plan = { A: bandIn(storage, stride), isHermitian: isHermitian === 1, width, target, records, origin };
    chase(core, plan, { sweep, sweeps, step, steps });
  }),
  // The executor in memory makes the other two of this.
  applySweepsOfChase: define(() => check(false)),
  packDiamonds: define((core, V, [packed], [width, shift]) => packDiamonds(core, V, { width, shift }, packed)),
  applyDiamonds: define((core, [packed], Z, [width, shift, sweeps]) =>
    applyDiamonds(core, packed, { width, shift }, sweeps, Z),
  ),
  findRoots: define((core, _, [shifts], scalars) => findRoots(core, scalars, shifts)),
  recoverWeights: define((core, _, [squares], scalars) => recoverWeights(core, scalars, squares)),
  formSecularVectors: define((core, _, pieces, scalars) => formSecularVectors(core, scalars, pieces)),
  findLargest: define((core, [X], [rows, re, im], [top]) => findLargest(core, X, top, { rows, re, im })),
  turnColumns: define((core, [rows, re, im], [X], [top, isPartner]) =>
    turnColumns(core, { rows, re, im }, X, isPartner ? undefined : top),
  ),

  // A double-double tile is two tiles in a row.
  addGram: define((core, [X, Y], [hi, lo], [accumulates]) => {
    for (const part of accumulates ? [] : [hi, lo]) fill(core, ZERO, part);
    addGram(core, X, Y, { hi, lo });
  }),
  addDoubled: define((core, reads, [hi, lo]) => addDoubled(core, doubledAt(reads, 0), { hi, lo })),
  subtractDoubledProduct: define((core, reads, [hi, lo]) =>
    subtractDoubledProduct(core, doubledAt(reads, 0), doubledAt(reads, 1), { hi, lo }),
  ),
  factorDoubled: define((core, reads, [hi, lo]) =>
    factorDoubled(core, reads.length > 0 ? doubledAt(reads, 0) : undefined, { hi, lo }),
  ),

  // The last scalars give each tile of the column the position of its holder among the writes.
  swapRows: define((core, [pivots], writes, [origin, isReversed, parcelsFrom, ...positions]) => {
    const holders = writes.map((view, i) => (i < parcelsFrom ? view : new Parcel(view)));
    swapRows(
      core,
      pivots,
      origin,
      positions.map((i) => holders[i]),
      isReversed === 1,
    );
  }),
  tradeRows: define((core, [pivots], writes, [origin, height, ...positions]) => {
    tradeRows(
      core,
      pivots,
      origin,
      height,
      positions.map((i) => writes[i]),
      writes[writes.length - 1],
    );
  }),

  // The entrants of a first match are tiles, whose first rows the scalars number; later ones come with labels.
  playMatch: define((core, reads, [winners, winnerLabels, workspace], tops) => {
    const mark = core.scratch.mark();
    const entrants = tops.length > 0 ? reads : reads.slice(0, reads.length / 2);
    const labels = entrants.flatMap(({ rows }, i) =>
      Array.from(tops.length > 0 ? times(rows, (row) => tops[i] + row) : readVector(core, reads[entrants.length + i])),
    );
    playMatch(core, entrants, labels, winners, workspace);
    writeVector(core, labels.slice(0, winners.rows), winnerLabels);
    core.scratch.release(mark);
  }),
  pivotsOfWinners: define((core, [labels], [pivots], [origin]) => pivotsOfWinners(core, labels, origin, pivots)),
  divideByUpper: define((core, [U], [B]) => {
    const mark = core.scratch.mark();
    trsmRight(core, withoutZeroPivots(core, U), B);
    core.scratch.release(mark);
  }),

  // Each names a token as well, which orders the reads and writes of one place in a file.
  load: define((core, _, [Y], scalars) => loadBlock(core, scalars, Y), LANES.disk),
  store: define((core, [X], _, scalars) => storeBlock(core, scalars, X), LANES.disk),
  // The calling thread posts these itself, with `Task.post`.
  message: define(() => check(false), LANES.message),

  // The view of a packed copy gives its address and the shape of the original.
  pack: define((core, [X], [packed], [isLeft]) => void pack(core, isLeft ? "left" : "right", X, packed.address)),
  // One operand is packed, and the other is used once.
  halfPackedGemm: define((core, [once, packed], [C], s) => {
    const [alpha, beta] = [complexAt(s, 0), complexAt(s, 1)];
    const mark = core.scratch.mark();
    const shared = Panels.packed(core.tuning, C.isColumnMajor ? "right" : "left", packed, packed.address);
    if (C.isColumnMajor) multiplyByPanels(core, alpha, once, shared, beta, C);
    else multiplyPanels(core, alpha, shared, panelsOf(core, "right", once, 0), beta, C.T);
    core.scratch.release(mark);
  }),
  packedGemm: define((core, [A, Bt], [C], s) => {
    const left = Panels.packed(core.tuning, "left", A, A.address);
    const right = Panels.packed(core.tuning, "right", Bt, Bt.address);
    multiplyPanels(core, complexAt(s, 0), left, right, complexAt(s, 1), C);
  }),
} as const;
