/**
 * Bulge chasing on compact band storage: a band of `width` becomes one of `target` (Bischof, Lang and Sun).
 *
 * A sweep takes `target` columns, or rows, to the new width. That makes a bulge further down, and each later step takes
 * the bulge's first `target` columns away and makes the next. The rest of each bulge is left to the later sweeps.
 */

import type { Core } from "../../kernels/core.js";
import { bidiagonalChaseKernel, hermitianChaseKernel } from "../../kernels/library/chase.js";
import { ZERO } from "../../matrix/scalar.js";
import { hermitianLower, unitLower } from "../../matrix/structure.js";
import { copy, duplicate, fill } from "../elementwise.js";
import { geqrf, reflect } from "../qr.js";
import { check, scratch, View } from "../view.js";

export interface Chase {
  /** Each column holds that column of the band, with room for bulges. */
  readonly storage: View;
  /** The rows of `storage` over the diagonal: none for a Hermitian band. */
  readonly above: number;
  readonly width: number;
  readonly target: number;
  /** Where the left and the right reflectors go, if anywhere: those of line s to column s − origin. */
  readonly records: readonly View[];
  readonly origin: number;
}

/** Some sweeps, from the one that starts at line `sweep`, and so many steps of each. */
export interface Stretch {
  readonly sweep: number;
  readonly sweeps: number;
  readonly step: number;
  readonly steps: number;
}

/** A sweep keeps this many steps behind the one before it. */
export const LAG = 2;

/** The rows of storage, and those over the diagonal, that a band needs. */
export function roomForBulges(width: number, isHermitian: boolean): { rows: number; above: number } {
  return isHermitian ? { rows: 2 * width, above: 0 } : { rows: 3 * width, above: 2 * width };
}

/** The square matrix whose band `storage` holds. Only the entries in that band are its own. */
export function skewed({ type, address, cols, colStride }: View, above: number): View {
  return new View(type, address + above * type.bytes, cols, cols, type.bytes, colStride - type.bytes);
}

/** For each sweep of a stretch: the line that its first step annihilates, where that step acts, and the steps. */
export function forEachRun(
  order: number,
  { width, target }: Pick<Chase, "width" | "target">,
  { sweep, sweeps, step, steps }: Stretch,
  visit: (sweep: number, line: number, first: number, steps: number) => void,
): void {
  for (let i = 0; i < sweeps; i++) {
    const start = sweep + i * target;
    const from = Math.max(step - LAG * i, 0);
    const to = Math.min(step + steps - LAG * i, Math.ceil((order - start - target) / width));
    const first = start + target + from * width;
    if (from < to) visit(start, from === 0 ? start : first - width, first, to - from);
  }
}

export function chase(core: Core, plan: Chase, stretch: Stretch): void {
  const { storage, above, width, target, records, origin } = plan;
  const { type, cols: order } = storage;
  const room = roomForBulges(width, above === 0);
  check(storage.hasContiguousColumns && above >= room.above && storage.rows - above >= room.rows - room.above);
  check(records.every((record) => record.rows === order && record.type === type && record.hasContiguousColumns));
  const A = skewed(storage, above);
  const mark = core.scratch.mark();
  const v = scratch(core, type, width, 1).address;
  const z = scratch(core, type, 2 * width, 1).address;
  const unused = scratch(core, type, order, 1);
  forEachRun(order, plan, stretch, (sweep, line, first, steps) => {
    const columns = records.map((record) => record.columns(sweep - origin, sweep - origin + target));
    if (target === 1) {
      const kernel = above === 0 ? hermitianChaseKernel : bidiagonalChaseKernel;
      const [left, right] = [(columns[0] ?? unused).address, (columns[1] ?? unused).address];
      core.run(kernel, type, order, width, A.address, A.colStride, line, first, steps, left, right, v, z);
      return;
    }
    for (let step = 0, at = first; step < steps; step++, at += width) {
      blockStep(core, plan, A, step === 0 ? line : at - width, at, columns);
    }
  });
  core.scratch.release(mark);
}

/** The kernels' step, with block reflectors for single ones. */
function blockStep(
  core: Core,
  { above, width, target }: Chase,
  A: View,
  line: number,
  first: number,
  records: readonly View[],
): void {
  const end = Math.min(first + width, A.rows);
  const beyond = Math.min(end + width, A.rows);
  const mark = core.scratch.mark();
  if (above === 0) {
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
