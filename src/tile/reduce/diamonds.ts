/**
 * The back-transformation of a bulge chase, for one column of tiles of sweeps. The tiles of sweeps, and the tiles of
 * vectors that they are applied to, both start at the row of the first sweep.
 */

import type { Core } from "../../kernels/core.js";
import { applyDiamondsKernel, diamondBytes, packDiamondsKernel } from "../../kernels/library/diamonds.js";
import { microCols, microRows } from "../../kernels/library/micro-tile.js";
import type { Tuning } from "../../kernels/tuning.js";
import { type ScalarType, ZERO } from "../../matrix/scalar.js";
import { fill } from "../elementwise.js";
import { stack, unstack } from "../stack.js";
import { check, scratch, View } from "../view.js";

/** Where the reflectors lie. Sweep s has one of `width` rows at row s + shift, and further ones end to end below it. */
export interface Spacing {
  readonly width: number;
  readonly shift: number;
}

/** The length, in entries, of the packed diamonds of `sweeps` sweeps. */
export function packedLength(tuning: Tuning, type: ScalarType, width: number, height: number, sweeps: number): number {
  const diamonds = Math.ceil(height / width) * Math.ceil(sweeps / microCols(tuning, type));
  return (diamonds * diamondBytes(tuning, type, width)) / type.bytes;
}

export function packDiamonds(core: Core, V: readonly View[], spacing: Spacing, packed: View): void {
  const { type, cols: sweeps } = V[0];
  const height = heightOf(V);
  const mark = core.scratch.mark();
  const source = stack(core, V, scratch(core, type, height, sweeps, V[0].isColumnMajor ? "column" : "row"));
  fill(core, ZERO, packed.slice(0, packedLength(core.tuning, type, spacing.width, height, sweeps)));
  const geometry = geometryOf(core, V, sweeps, spacing, packed);
  core.run(packDiamondsKernel, type, ...geometry, source.address, source.rowStride, source.colStride);
  core.scratch.release(mark);
}

/** Z = Q·Z, where Q is the product of the `sweeps` packed sweeps. */
export function applyDiamonds(core: Core, packed: View, spacing: Spacing, sweeps: number, Z: readonly View[]): void {
  const { type } = packed;
  const geometry = geometryOf(core, Z, sweeps, spacing, packed);
  const columns = microRows(core.tuning, type);
  const rows = heightOf(Z) + spacing.width + 2 * microCols(core.tuning, type);
  const mark = core.scratch.mark();
  const strip = View.strided(type, core.scratch.allocate(rows * columns * type.bytes), rows, columns, "row", columns);
  fill(core, ZERO, strip);
  for (let first = 0; first < Z[0].cols; first += columns) {
    const parts = Z.map((tile) => tile.columns(first, Math.min(first + columns, tile.cols)));
    const staged = stack(core, parts, strip);
    core.run(applyDiamondsKernel, type, ...geometry, strip.address);
    unstack(core, staged, parts);
  }
  core.scratch.release(mark);
}

type Geometry = [
  height: number,
  sweeps: number,
  groups: number,
  width: number,
  shift: number,
  at: number,
  bytes: number,
];

function geometryOf(
  { tuning }: Core,
  column: readonly View[],
  sweeps: number,
  { width, shift }: Spacing,
  packed: View,
): Geometry {
  const { type } = packed;
  const height = heightOf(column);
  check(column[0].type === type && packed.rows >= packedLength(tuning, type, width, height, sweeps));
  const groups = Math.ceil(sweeps / microCols(tuning, type));
  return [height, sweeps, groups, width, shift, packed.address, diamondBytes(tuning, type, width)];
}

function heightOf(column: readonly View[]): number {
  return column.reduce((sum, tile) => sum + tile.rows, 0);
}
