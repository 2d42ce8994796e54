/** Entrywise work, level-3 BLAS, and the panels of LU and Cholesky: all that linear systems need. */

import { times } from "../../kernels/language/builder.js";
import { type Complex, ZERO } from "../../matrix/scalar.js";
import { potrf } from "../../tile/cholesky.js";
import {
  axpy,
  copy,
  copyReversed,
  fill,
  readVector,
  scale,
  scaleRowsAndColumns,
  symmetrize,
  writeVector,
} from "../../tile/elementwise.js";
import { gemm, multiplyByPanels, multiplyPanels } from "../../tile/gemm.js";
import { reduceDifference, reduceRows, reductions } from "../../tile/level2.js";
import { gbtrf, getrf } from "../../tile/lu.js";
import { Panels, pack, panelsOf } from "../../tile/panels.js";
import { rotateRows } from "../../tile/rotate.js";
import { substitute } from "../../tile/substitute.js";
import { Parcel, swapRows, tradeRows } from "../../tile/swap.js";
import { pivotsOfWinners, playMatch, withoutZeroPivots } from "../../tile/tournament.js";
import { lauum, trmm, trtri } from "../../tile/triangular.js";
import { trsmLeft, trsmRight } from "../../tile/trsm.js";
import { family } from "../operation.js";

export const complexAt = (scalars: readonly number[], i: number): Complex => ({
  re: scalars[2 * i],
  im: scalars[2 * i + 1],
});

export const basic = family("basic", {
  fill: (core, _, [Y], s) => fill(core, complexAt(s, 0), Y),
  setColumn: (core, _, [y], values) => {
    const mark = core.scratch.mark();
    writeVector(core, values, y);
    core.scratch.release(mark);
  },
  copy: (core, [X], [Y]) => copy(core, X, Y),
  copyDiagonal: (core, [A], [y]) => copy(core, A.diagonal, y),
  copyReversed: (core, [X], [Y]) => copyReversed(core, X, Y),
  fillDiagonal: (core, _, [A], s) => fill(core, complexAt(s, 0), A.diagonal),
  setDiagonal: (core, [x], [A]) => copy(core, x, A.diagonal),
  symmetrize: (core, _, [A], [isConjugate]) => symmetrize(core, A, isConjugate === 1),
  scale: (core, [X], [Y], s) => scale(core, complexAt(s, 0), X, Y),
  axpy: (core, [X], [Y], s) => axpy(core, complexAt(s, 0), X, Y),
  scaleRowsAndColumns: (core, [X, r, c], [Y]) => scaleRowsAndColumns(core, r, X, c, Y),
  reduceRows: (core, [A, weights], [y], [kind, isFirst]) => {
    if (isFirst) fill(core, ZERO, y);
    reduceRows(core, reductions[kind], A, weights, y);
  },
  reduceDifference: (core, [A, B, weights], [y]) => reduceDifference(core, A, B, weights, y),
  gemm: (core, [A, B], [C], s) => gemm(core, complexAt(s, 0), A, B, complexAt(s, 1), C),
  gemmBatch: (core, reads, writes, s) => {
    const [alpha, beta] = [complexAt(s, 0), complexAt(s, 1)];
    for (let i = 0; i < writes.length; i++) gemm(core, alpha, reads[2 * i], reads[2 * i + 1], beta, writes[i]);
  },
  trmm: (core, [T], [B], s) => trmm(core, complexAt(s, 0), T, B),
  trtri: (core, _, [T]) => trtri(core, T),
  lauum: (core, _, [A]) => lauum(core, A),
  trsm: (core, [T], [B]) => trsmLeft(core, T, B),
  potrf: (core, _, [A]) => potrf(core, A),
  getrf: (core, _, writes, [origin, threshold]) => {
    const [pivots, workspace] = writes.slice(-2);
    getrf(core, writes.slice(0, -2), pivots, origin, threshold, workspace);
  },
  gbtrf: (core, _, [A, pivots], [above, threshold]) => gbtrf(core, A, above, pivots, threshold),
  eliminate: (core, [L, pivots], [B]) => substitute(core, L, B, pivots),
  rotateRows: (core, [cos, sin], [X, Y]) => rotateRows(core, cos, sin, X, Y),
  fence: () => {},
  // The last scalars give each tile of the column the position of its holder among the writes.
  swapRows: (core, [pivots], writes, [origin, isReversed, parcelsFrom, ...positions]) => {
    const holders = writes.map((view, i) => (i < parcelsFrom ? view : new Parcel(view)));
    swapRows(
      core,
      pivots,
      origin,
      positions.map((i) => holders[i]),
      isReversed === 1,
    );
  },
  tradeRows: (core, [pivots], writes, [origin, height, ...positions]) => {
    tradeRows(
      core,
      pivots,
      origin,
      height,
      positions.map((i) => writes[i]),
      writes[writes.length - 1],
    );
  },
  // The entrants of a first match are tiles, whose first rows the scalars number; later ones come with labels.
  playMatch: (core, reads, [winners, winnerLabels, workspace], tops) => {
    const mark = core.scratch.mark();
    const entrants = tops.length > 0 ? reads : reads.slice(0, reads.length / 2);
    const labels = entrants.flatMap(({ rows }, i) =>
      Array.from(tops.length > 0 ? times(rows, (row) => tops[i] + row) : readVector(core, reads[entrants.length + i])),
    );
    playMatch(core, entrants, labels, winners, workspace);
    writeVector(core, labels.slice(0, winners.rows), winnerLabels);
    core.scratch.release(mark);
  },
  pivotsOfWinners: (core, [labels], [pivots], [origin]) => pivotsOfWinners(core, labels, origin, pivots),
  divideByUpper: (core, [U], [B]) => {
    const mark = core.scratch.mark();
    trsmRight(core, withoutZeroPivots(core, U), B);
    core.scratch.release(mark);
  },
  // The view of a packed copy gives its address and the shape of the original.
  pack: (core, [X], [packed], [isLeft]) => void pack(core, isLeft ? "left" : "right", X, packed.address),
  // One operand is packed, and the other is used once.
  halfPackedGemm: (core, [once, packed], [C], s) => {
    const [alpha, beta] = [complexAt(s, 0), complexAt(s, 1)];
    const mark = core.scratch.mark();
    const shared = Panels.packed(core.tuning, C.isColumnMajor ? "right" : "left", packed, packed.address);
    if (C.isColumnMajor) multiplyByPanels(core, alpha, once, shared, beta, C);
    else multiplyPanels(core, alpha, shared, panelsOf(core, "right", once, 0), beta, C.T);
    core.scratch.release(mark);
  },
  packedGemm: (core, [A, Bt], [C], s) => {
    const left = Panels.packed(core.tuning, "left", A, A.address);
    const right = Panels.packed(core.tuning, "right", Bt, Bt.address);
    multiplyPanels(core, complexAt(s, 0), left, right, complexAt(s, 1), C);
  },
});
