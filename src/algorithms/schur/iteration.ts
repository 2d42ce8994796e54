/**
 * The multishift QR iteration with aggressive early deflation (Braman, Byers and Mathias, parts I and II). One thread
 * works in a window on the diagonal, while the others apply the similarities of the earlier windows to the rest of the
 * matrix.
 */

import { FULL } from "../../matrix/band.js";
import type { Complex } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { schur } from "../../tasks/operations/schur.js";
import type { Range } from "../../tasks/span.js";
import { span } from "../../tasks/span.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { STALLS } from "../../tile/schur/iteration.js";
import { bulgeSizeOf } from "../../tile/schur/window.js";
import { SCHUR } from "../tuning.js";
import { Report } from "./report.js";
import { directOrder, type Similarity, transformColumns, transformRows } from "./similarity.js";

/** A sweep costs far more than a step with one bulge, so exceptional shifts come sooner. */
const STALLS_TO_EXCEPTIONAL_SWEEP = 3;

/**
 * Takes the Hessenberg matrix H to Schur form, and multiplies Z by the similarity. Without a Z, only the diagonal
 * blocks come out right. Returns how many of the first rows have not converged, which is 0 unless it has failed.
 */
export function iterateToSchurForm(flow: TaskFlow, H: Tiles, Z: Tiles | undefined): number {
  const iteration = new Iteration(flow, H, Z);
  let end = H.height;
  for (let stalls = 0; end > 0 && stalls <= STALLS.limit; ) {
    const block = iteration.findActiveBlock(end, stalls);
    const left = block[1] === 0 ? 0 : iteration.advance(block, stalls);
    if (left === undefined) return block[1];
    stalls = left < end ? 0 : stalls + 1;
    end = left;
  }
  iteration.catchUp();
  return end;
}

class Iteration {
  private readonly report: Report;
  private readonly bulgeSize: number;
  /** Updates that the iteration does not wait for. They are held back to run beside the next deflation window. */
  private readonly postponed: (() => void)[] = [];
  /** One size for every window's U, so that they all reuse the same workspaces. */
  private readonly widest: number;

  constructor(
    private readonly flow: TaskFlow,
    private readonly H: Tiles,
    private readonly Z: Tiles | undefined,
  ) {
    this.report = new Report(flow, H.height);
    this.bulgeSize = bulgeSizeOf(H.type);
    const chain = (shiftsFor(H.height) / (this.bulgeSize - 1)) * this.bulgeSize;
    this.widest = Math.min(Math.max(2 * chain + 1, windowFor(H.height), directOrder(flow)), H.height);
  }

  findActiveBlock(end: number, stalls: number): Range {
    this.flow.submit(schur.findActiveBlock, { H: span(this.H, [0, end], [0, end]), stalls, report: this.report.span });
    const [top, bottom] = this.report.read();
    return [top, bottom];
  }

  /**
   * Deflates, and then sweeps if few eigenvalues were deflated. Returns the row from which on all have converged, or
   * undefined on failure.
   */
  advance(block: Range, stalls: number): number | undefined {
    const [top, end] = block;
    const direct = directOrder(this.flow);
    const size = end - top <= direct ? end - top : Math.min(windowFor(end - top), end - top);
    const window: Range = [end - size, end];
    const kept = this.deflate(block, window);
    if (!kept) return undefined;
    const left = window[0] + kept.length;
    if (end - left >= SCHUR.deflatedToSkipSweep * size || left - top <= direct) return left;
    const isExceptional = left === end && (stalls + 1) % STALLS_TO_EXCEPTIONAL_SWEEP === 0;
    const candidates = isExceptional ? this.exceptionalShifts(window, stalls) : kept;
    const count = shiftsFor(end - top);
    this.sweep([top, left], this.H.type.isComplex ? candidates.slice(0, count) : inPairs(candidates, count));
    return left;
  }

  catchUp(): void {
    this.flow.ahead(Infinity);
    for (const update of this.postponed.splice(0)) update();
  }

  /** Returns the eigenvalues of the window that have not converged. */
  private deflate(block: Range, window: Range): Complex[] | undefined {
    const { flow, H, report } = this;
    const [first, end] = window;
    const U = this.workspaceFor(window);
    const coupling = first > block[0] ? span(H, [first, first + 1], [first - 1, first]) : undefined;
    flow.ahead(0);
    flow.submit(schur.deflate, { block: span(H, window, window), U, report: report.span, coupling });
    this.catchUp();
    const kept = report.readComplex();
    if (report.hasFailed) return undefined;
    if (kept.length < end - first) this.spread(block, { window, U, band: FULL });
    else flow.discard(U);
    return kept;
  }

  private exceptionalShifts(window: Range, turn: number): Complex[] {
    this.flow.submit(schur.exceptionalShifts, { H: span(this.H, window, window), turn, report: this.report.span });
    return this.report.readComplex();
  }

  /** Chases the shifts through the block as a chain of bulges, which moves by its own length in each window. */
  private sweep(block: Range, shifts: readonly Complex[]): void {
    const { flow, H, bulgeSize } = this;
    const [top, end] = block;
    const length = (shifts.length / (bulgeSize - 1)) * bulgeSize;
    const band = { below: shifts.length, above: length + bulgeSize };

    for (let lead = top, tail = lead - length + bulgeSize; tail < end - 1; lead += length, tail += length) {
      const window: Range = [Math.max(tail - 1, top), Math.min(lead + length + bulgeSize, end)];
      const U = this.workspaceFor(window);
      flow.ahead(0);
      flow.submit(schur.chaseChain, { H: span(H, window, window), U, shifts, lead: lead - window[0], steps: length });
      this.spread(block, { window, U, band });
    }
  }

  private workspaceFor([first, end]: Range): Tile {
    return this.flow.workspace(this.H.type, this.widest, this.widest).slice(0, end - first, 0, end - first);
  }

  /** Applies a window's similarity outside it. The next window needs the columns just beside it first. */
  private spread([top, end]: Range, similarity: Similarity): void {
    const { flow, H, Z } = this;
    const { window, U } = similarity;
    flow.ahead(0);
    transformColumns(flow, H, [window[1], end], similarity);
    flow.ahead(Infinity);
    transformRows(flow, H, [top, window[0]], similarity);
    this.postponed.push(() => {
      if (Z) {
        transformColumns(flow, H, [end, H.width], similarity);
        transformRows(flow, H, [0, top], similarity);
        transformRows(flow, Z, [0, Z.height], similarity);
      }
      flow.discard(U);
    });
  }
}

/** The number of shifts for a block of order n, which is even. */
function shiftsFor(n: number): number {
  return 2 * Math.ceil((SCHUR.shiftsPerRoot * Math.sqrt(n)) / 2);
}

function windowFor(n: number): number {
  return Math.ceil(SCHUR.windowPerShift * shiftsFor(n));
}

/** Up to `count` of the first shifts, arranged so that each consecutive pair is conjugate or both real. */
function inPairs(shifts: readonly Complex[], count: number): Complex[] {
  const paired: Complex[] = [];
  const real: Complex[] = [];
  for (const shift of shifts) {
    if (shift.im !== 0) paired.push(shift);
    else if (real.push(shift) === 2) paired.push(...real.splice(0));
  }
  return paired.slice(0, count);
}
