/**
 * The steps of the nonsymmetric eigenproblem. Their windows cross the edges of tiles, so most operands are spans. A
 * step whose outcome decides what the algorithm does next writes it to a `report`, which holds a count followed by that
 * many numbers, or −1 if the step has failed.
 */

import type { Core } from "../../kernels/core.js";
import { type Complex, ONE, ZERO } from "../../matrix/scalar.js";
import { writeVector } from "../../tile/elementwise.js";
import { gemm } from "../../tile/gemm.js";
import { reflect } from "../../tile/qr.js";
import { equalizeLengths, isolateEigenvalues } from "../../tile/schur/balance.js";
import { eigenvaluesOf } from "../../tile/schur/blocks.js";
import { deflate, exceptionalShifts, findActiveBlock } from "../../tile/schur/deflation.js";
import { reduceColumn, reflectRows, updateColumns } from "../../tile/schur/hessenberg.js";
import { Staged } from "../../tile/schur/staged.js";
import { chaseChain, multiplyInPlace } from "../../tile/schur/sweep.js";
import { iterateInversely, writeEigenvectors } from "../../tile/schur/vectors.js";
import { Window } from "../../tile/schur/window.js";
import { swapRows } from "../../tile/swap.js";
import type { View } from "../../tile/view.js";
import { entries, family } from "../operation.js";
import { complex, flag, integer, list, optional, read, real, record, spanning, write } from "../parameters.js";
import type { Span } from "../span.js";

const readSpan = spanning(read);
const writeSpan = spanning(write);
const band = record({ below: real, above: real });

/**
 * The parameters for computing the eigenvectors V that belong to the eigenvalues `values` of T = Zᴴ·D⁻¹·A·D·Z, where D
 * has the `scales` on its diagonal.
 */
const eigenvectors = { T: readSpan, Z: readSpan, scales: readSpan, values: list(complex), V: writeSpan };

function productsOfVectors({ T, V }: { readonly T: Span; readonly V: Span }): number {
  return V.cols * T.rows * (V.rows + T.rows / 2);
}

function tell(core: Core, numbers: readonly number[] | undefined, report: View): void {
  const told = numbers ? [numbers.length, ...numbers] : [-1];
  writeVector(core, told, report.slice(0, told.length));
}

function interleaved(values: readonly Complex[]): number[] {
  return values.flatMap(({ re, im }) => [re, im]);
}

export const schur = family("schur", {
  /**
   * Finds the permutation that isolates eigenvalues. It reports the rows `top` and `end` of the block that remains, and
   * then the permutation.
   */
  isolateEigenvalues: {
    parameters: { A: readSpan, report: writeSpan },
    run(core, { A, report }): void {
      const { top, end, order } = isolateEigenvalues(core, A);
      tell(core, [top, end, ...order], report);
    },
  },
  /** Scales the rows and columns from `top` up to `end`, and reports the factors. */
  equalizeLengths: {
    parameters: { A: writeSpan, top: integer, end: integer, report: writeSpan },
    run: (core, { A, top, end, report }) => tell(core, [...equalizeLengths(core, A, top, end)], report),
  },
  permuteRows: {
    parameters: { pivots: readSpan, isReversed: flag, A: writeSpan },
    run: (core, { pivots, isReversed, A }) => swapRows(core, pivots, 0, [A], isReversed),
  },
  permuteColumns: {
    parameters: { pivots: readSpan, A: writeSpan },
    run: (core, { pivots, A }) => swapRows(core, pivots, 0, [A.T], false),
  },

  /** Adds the reflector of a column to a panel's I − V·T·Vᴴ, where W = A·V. */
  reduceColumn: {
    parameters: { W: read, column: writeSpan, V: write, T: write },
    run: (core, { column, V, T, W }) => reduceColumn(core, column, V, T, W),
  },
  /** y = A·x. */
  multiply: {
    parameters: { A: readSpan, x: read, y: write },
    products: ({ A }) => entries(A),
    run: (core, { A, x, y }) => gemm(core, ONE, A, x, ZERO, y),
  },
  /** Applies a panel from both sides to columns C, the first of which belongs to row `first` of V. */
  updateColumns: {
    parameters: { V: read, T: read, W: read, C: writeSpan, first: integer },
    products: ({ V, C }) => 3 * C.cols * entries(V),
    run: (core, { V, T, W, C, first }) => updateColumns(core, C, V, T, W, first),
  },
  /** Applies a panel from the left. */
  reflectColumns: {
    parameters: { V: read, T: read, C: writeSpan },
    products: ({ V, C }) => 2 * C.cols * entries(V),
    run: (core, { V, T, C }) => reflect(core, V, T, C),
  },
  /** Applies a panel from the right. */
  reflectRows: {
    parameters: { V: read, T: read, C: writeSpan },
    products: ({ V, C }) => 2 * entries(C) * V.cols,
    run: (core, { V, T, C }) => reflectRows(core, C, V, T),
  },
  /** Takes a small block to Hessenberg form, and writes the similarity U. */
  reduceWindow: {
    parameters: { block: writeSpan, U: write },
    products: ({ U }) => U.rows ** 3,
    run(core, { block, U }): void {
      const window = new Window(core, block);
      window.reduce(window.order);
      window.commit(U);
    },
  },

  /** Reports the last block of H that has not converged. */
  findActiveBlock: {
    parameters: { H: writeSpan, stalls: integer, report: writeSpan },
    run: (core, { H, stalls, report }) => tell(core, findActiveBlock(core, H, stalls), report),
  },
  /** Aggressive early deflation in a block. It writes the similarity U, and reports the eigenvalues that are left. */
  deflate: {
    parameters: { block: writeSpan, U: write, report: writeSpan, coupling: optional(writeSpan) },
    products: ({ U }) => U.rows ** 3,
    run(core, { block, U, report, coupling }): void {
      const kept = deflate(core, block, U, coupling);
      tell(core, kept && interleaved(kept), report);
    },
  },
  exceptionalShifts: {
    parameters: { H: readSpan, turn: integer, report: writeSpan },
    run: (core, { H, turn, report }) => tell(core, interleaved(exceptionalShifts(core, H, turn)), report),
  },
  /** Chases a chain of bulges down the window H by `steps` rows. The first bulge starts at row `lead`. */
  chaseChain: {
    parameters: { H: writeSpan, U: write, shifts: list(complex), lead: integer, steps: integer },
    run: (core, { H, U, shifts, lead, steps }) => chaseChain(core, H, U, shifts, lead, steps),
  },
  /** C = C·U, where U is zero outside its band. */
  transformRows: {
    parameters: { U: read, band, C: writeSpan },
    products: ({ U, C }) => entries(C) * U.rows,
    run: (core, { U, band, C }) => multiplyInPlace(core, C, U, band),
  },
  /** C = Uᴴ·C. */
  transformColumns: {
    parameters: { U: read, band, C: writeSpan },
    products: ({ U, C }) => entries(C) * U.rows,
    run: (core, { U, band, C }) => multiplyInPlace(core, C.T, U.conjugate, band),
  },

  readEigenvalues: {
    parameters: { T: readSpan, report: writeSpan },
    run: (core, { T, report }) => tell(core, interleaved(eigenvaluesOf(Staged.diagonalsOf(core, T), T.rows)), report),
  },
  /** Computes eigenvectors by back substitution, for the last eigenvalues on T's diagonal. */
  writeEigenvectors: {
    parameters: eigenvectors,
    products: productsOfVectors,
    run: (core, { T, Z, scales, values, V }) => writeEigenvectors(core, T, Z, scales, values, V),
  },
  /** Computes eigenvectors by inverse iteration, for values that only approximate the eigenvalues of T. */
  iterateInversely: {
    parameters: { ...eigenvectors, seed: integer },
    products: productsOfVectors,
    run: (core, { T, Z, scales, values, V, seed }) => iterateInversely(core, T, Z, scales, values, V, seed),
  },
});
