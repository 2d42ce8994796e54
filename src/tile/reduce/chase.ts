/**
 * Bulge chasing on compact band storage: a band of `width` becomes one of `target` (Bischof, Lang and Sun).
 *
 * A sweep reduces `target` columns, or rows, to the new width. That makes a bulge further down, and each later step
 * annihilates the bulge's first `target` columns and makes the next bulge. The rest of each bulge is left to the later
 * sweeps.
 */

import type { Core } from "../../kernels/core.js";
import { bidiagonalChaseKernel, hermitianChaseKernel } from "../../kernels/library/chase.js";
import { CACHE_LINE } from "../../kernels/tuning.js";
import { type ScalarType, ZERO } from "../../matrix/scalar.js";
import { hermitianLower, unitLower } from "../../matrix/structure.js";
import { copy, duplicate, fill } from "../elementwise.js";
import { geqrf, reflect } from "../qr.js";
import { check, scratch, View } from "../view.js";

export interface Chase {
  /** The lower triangle of a Hermitian band, or an upper band, from `bandIn`. */
  readonly A: View;
  readonly isHermitian: boolean;
  readonly width: number;
  readonly target: number;
  /**
   * The matrices that record the left and the right reflectors, if they are kept. The sweep that starts at row or
   * column s writes column s − origin.
   */
  readonly records: readonly View[];
  readonly origin: number;
}

/**
 * A part of the chase: `sweeps` sweeps from the one that starts at row or column `sweep`, and `steps` steps of each.
 */
export interface Stretch {
  readonly sweep: number;
  readonly sweeps: number;
  readonly step: number;
  readonly steps: number;
  /** Each sweep keeps this many steps behind the one before it. */
  readonly lag: number;
}

/** The least safe lag when the sweeps run one after the other, and when they all take a step at the same time. */
export const LAGS = { inTurn: 2, atOnce: 3 } as const;

/** The entries that a kernel's whole vectors may reach past the rows of a step. */
export function marginOf(type: ScalarType): number {
  return CACHE_LINE / type.bytes;
}

/**
 * The column stride of the band's storage, in entries. Each column has room for its bulges and two margins, and a given
 * row has the same offset within a cache line in every column.
 */
export function strideFor(type: ScalarType, width: number, isHermitian: boolean): number {
  const margin = marginOf(type);
  return (Math.ceil(((isHermitian ? 2 : 3) * width) / margin + 2) | 1) * margin;
}

/**
 * Views a vector of order·(stride + 1) entries as the square matrix whose band it stores. Entries outside that band
 * alias other entries.
 */
export function bandIn({ type, address, rows }: View, stride: number): View {
  const order = rows / (stride + 1);
  check(Number.isInteger(order));
  return new View(type, address, order, order, type.bytes, stride * type.bytes);
}

/**
 * Visits each sweep of a stretch, with the row or column that its first step annihilates, the index at which that step
 * acts, and the number of steps.
 */
export function forEachRun(
  order: number,
  { width, target }: Pick<Chase, "width" | "target">,
  { sweep, sweeps, step, steps, lag }: Stretch,
  visit: (sweep: number, line: number, first: number, steps: number) => void,
): void {
  for (let i = 0; i < sweeps; i++) {
    const start = sweep + i * target;
    const from = Math.max(step - lag * i, 0);
    const to = Math.min(step + steps - lag * i, Math.ceil((order - start - target) / width));
    const first = start + target + from * width;
    if (from < to) visit(start, from === 0 ? start : first - width, first, to - from);
  }
}

export function chase(core: Core, plan: Chase, stretch: Stretch): void {
  const { A, isHermitian, width, target, records, origin } = plan;
  const { type, cols: order } = A;
  check(A.colStride >= strideFor(type, width, isHermitian) * type.bytes);
  check(records.every((record) => record.rows === order && record.type === type && record.hasContiguousColumns));
  const mark = core.scratch.mark();
  const [v, z, dots, unused] = [0, 1, 2, 3].map(() => scratch(core, type, order + 2 * marginOf(type), 1).address);
  forEachRun(order, plan, stretch, (sweep, line, first, steps) => {
    const columns = records.map((record) => record.columns(sweep - origin, sweep - origin + target));
    if (target === 1) {
      const kernel = isHermitian ? hermitianChaseKernel : bidiagonalChaseKernel;
      const [left, right] = [columns[0]?.address ?? unused, columns[1]?.address ?? unused];
      core.run(kernel, type, order, width, A.address, A.colStride, line, first, steps, left, right, v, z, dots);
      return;
    }
    for (let step = 0, at = first; step < steps; step++, at += width) {
      blockStep(core, plan, step === 0 ? line : at - width, at, columns);
    }
  });
  core.scratch.release(mark);
}

/**
 * One step for a `target` above 1. It does what the chase kernels do, with block reflectors in place of single ones.
 */
function blockStep(
  core: Core,
  { A, isHermitian, width, target }: Chase,
  line: number,
  first: number,
  records: readonly View[],
): void {
  const end = Math.min(first + width, A.rows);
  const beyond = Math.min(end + width, A.rows);
  const mark = core.scratch.mark();
  if (isHermitian) {
    const { V, T } = annihilate(core, A.slice(first, end, line, first), target, records[0]?.slice(first, end));
    const stored = A.slice(first, end, first, end).as(hermitianLower);
    const diagonal = duplicate(core, stored, A.type);
    for (const block of [diagonal, diagonal.H, A.slice(end, beyond, first, end).H]) reflect(core, V, T, block);
    copy(core, diagonal, stored);
  } else {
    annihilate(core, A.slice(line, end, first, end).T, target, records[1]?.slice(first, end));
    annihilate(core, A.slice(first, end, first, beyond), target, records[0]?.slice(first, end));
  }
  core.scratch.release(mark);
}

/** Makes the first `count` columns of a block triangular, and reflects the others likewise. */
function annihilate(core: Core, block: View, count: number, record: View | undefined): { V: View; T: View } {
  const { type, rows, cols } = block;
  const panel = block.columns(0, Math.min(count, cols));
  const size = Math.min(rows, panel.cols);
  const T = scratch(core, type, size, size);
  geqrf(core, [panel], T, scratch(core, type, rows, panel.cols));
  const tails = panel.columns(0, size).as(unitLower);
  const V = duplicate(core, tails, type);
  fill(core, ZERO, tails);
  reflect(core, V, T, block.columns(panel.cols, cols));
  if (record) {
    copy(core, V, record.columns(0, size));
    copy(core, T.diagonal, record.columns(0, size).diagonal);
  }
  return { V, T };
}
