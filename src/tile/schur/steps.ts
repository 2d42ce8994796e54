/**
 * The tasks of the nonsymmetric eigenproblem. Their operands are rectangles that cross the edges of tiles. A task
 * names every tile that it touches, and the tiles of a matrix in memory are joined here into one view again.
 */

import type { Core } from "../../kernels/core.js";
import { type Complex, ONE, ZERO } from "../../matrix/scalar.js";
import { writeVector } from "../elementwise.js";
import { gemm } from "../gemm.js";
import { reflect } from "../qr.js";
import { swapRows } from "../swap.js";
import { check, View } from "../view.js";
import { equalizeLengths, isolateEigenvalues } from "./balance.js";
import { eigenvaluesOf } from "./blocks.js";
import { deflate, exceptionalShifts, findActiveBlock } from "./deflation.js";
import { reduceColumn, reflectRows, updateColumns } from "./hessenberg.js";
import { Staged } from "./staged.js";
import { chaseChain, multiplyInPlace } from "./sweep.js";
import { iterateInversely, writeEigenvectors } from "./vectors.js";
import { Window } from "./window.js";

type Step = (core: Core, reads: readonly View[], writes: readonly View[], scalars: readonly number[]) => void;

export function interleaved(values: readonly Complex[]): number[] {
  return values.flatMap(({ re, im }) => [re, im]);
}

export function complexList(numbers: ArrayLike<number>): Complex[] {
  return Array.from({ length: numbers.length / 2 }, (_, i) => ({ re: numbers[2 * i], im: numbers[2 * i + 1] }));
}

/** Tells the algorithm some numbers, after their count. A count of −1 says that the step has failed. */
function tell(core: Core, numbers: readonly number[] | undefined, report: View): void {
  const entries = numbers ? [numbers.length, ...numbers] : [-1];
  writeVector(core, entries, report.slice(0, entries.length));
}

const steps = {
  isolateEigenvalues(core, [A], [report]): void {
    const { top, end, order } = isolateEigenvalues(core, A);
    tell(core, [top, end, ...order], report);
  },
  equalizeLengths: (core, _, [A, report], [top, end]) => tell(core, [...equalizeLengths(core, A, top, end)], report),
  swapRows: (core, [pivots], [A], [isBackward]) => swapRows(core, pivots, 0, [A], isBackward === 1),
  swapColumns: (core, [pivots], [A]) => swapRows(core, pivots, 0, [A.T], false),

  reduceColumn: (core, [W], [a, V, T]) => reduceColumn(core, a, V, T, W),
  multiply: (core, [A, x], [y]) => gemm(core, ONE, A, x, ZERO, y),
  updateColumns: (core, [V, T, W], [C], [first]) => updateColumns(core, C, V, T, W, first),
  reflectColumns: (core, [V, T], [C]) => reflect(core, V, T, C),
  reflectRows: (core, [V, T], [C]) => reflectRows(core, C, V, T),
  reduceWindow(core, _, [block, U]): void {
    const window = new Window(core, block);
    window.reduce(window.order);
    window.commit(U);
  },

  findActiveBlock: (core, _, [H, report], [stalls]) => tell(core, findActiveBlock(core, H, stalls), report),
  deflate(core, _, [block, U, report, coupling]): void {
    const kept = deflate(core, block, U, coupling);
    tell(core, kept && interleaved(kept), report);
  },
  exceptionalShifts: (core, [H], [report], [turn]) => tell(core, interleaved(exceptionalShifts(core, H, turn)), report),
  chaseChain: (core, _, [H, U], [lead, count, ...shifts]) => chaseChain(core, H, U, complexList(shifts), lead, count),
  transformRows: (core, [U], [C], [below, above]) => multiplyInPlace(core, C, U, { below, above }),
  transformColumns: (core, [U], [C], [below, above]) => multiplyInPlace(core, C.T, U.conjugate, { below, above }),

  readEigenvalues(core, [T], [report]): void {
    tell(core, interleaved(eigenvaluesOf(Staged.diagonalsOf(core, T), T.rows)), report);
  },
  writeEigenvectors: (core, [T, Z, scales], [V], [_, ...values]) =>
    writeEigenvectors(core, T, Z, scales, complexList(values), V),
  iterateInversely: (core, [T, Z, scales], [V], [seed, ...values]) =>
    iterateInversely(core, T, Z, scales, complexList(values), V, seed),
} satisfies Record<string, Step>;

export type StepName = keyof typeof steps;
export const STEP_NAMES = Object.keys(steps) as readonly StepName[];

/** The scalars are the step's number; the tiles, rows and columns of each operand; and then the step's own. */
export function runSchurStep(core: Core, reads: readonly View[], writes: readonly View[], s: readonly number[]): void {
  let at = 1;
  const operandsIn = (tiles: readonly View[]): View[] => {
    const operands: View[] = [];
    for (let first = 0; first < tiles.length; first += s[at], at += 3) {
      operands.push(join(tiles[first], tiles[first + s[at] - 1], s[at + 1] | 0, s[at + 2] | 0));
    }
    return operands;
  };
  const mark = core.scratch.mark();
  steps[STEP_NAMES[s[0]]](core, operandsIn(reads), operandsIn(writes), s.slice(at));
  core.scratch.release(mark);
}

/** The rectangle that has these two tiles in its corners. */
function join(first: View, last: View, rows: number, cols: number): View {
  const whole = new View(first.type, first.address, rows, cols, first.rowStride, first.colStride);
  check(whole.slice(rows - last.rows, rows, cols - last.cols, cols).address === last.address);
  return whole;
}
