/** The back-transformation of a bulge chase, for one column of tiles of sweeps and one of vectors. */

import type { Core } from "../../kernels/core.js";
import { applyDiamondsKernel, diamondBytes, packDiamondsKernel } from "../../kernels/library/diamonds.js";
import { microCols, microRows } from "../../kernels/library/micro-tile.js";
import { ZERO } from "../../matrix/scalar.js";
import { fill } from "../elementwise.js";
import { stack, unstack } from "../stack.js";
import { check, scratch, View } from "../view.js";

/**
 * Z = Q·Z, where Q is the product of the sweeps that the columns of V record. Both are columns of tiles that start at
 * the row of V's first sweep.
 */
export function applyDiamonds(core: Core, V: readonly View[], width: number, shift: number, Z: readonly View[]): void {
  const { tuning } = core;
  const { type, cols: sweeps } = V[0];
  const height = V.reduce((sum, tile) => sum + tile.rows, 0);
  check(Z[0].type === type && Z.reduce((sum, tile) => sum + tile.rows, 0) === height);
  const size = microCols(tuning, type);
  const groups = Math.ceil(sweeps / size);
  const bytes = diamondBytes(tuning, type, width);
  const start = core.scratch.mark();
  const packed = scratch(core, type, (Math.ceil(height / width) * groups * bytes) / type.bytes, 1);
  const geometry = [height, sweeps, groups, width, shift, packed.address, bytes] as const;
  const mark = core.scratch.mark();
  const source = stack(core, V, scratch(core, type, height, sweeps, V[0].isColumnMajor ? "column" : "row"));
  fill(core, ZERO, packed);
  core.run(packDiamondsKernel, type, ...geometry, source.address, source.rowStride, source.colStride);
  core.scratch.release(mark);

  const columns = microRows(tuning, type);
  const rows = height + width + size;
  const strip = View.strided(type, core.scratch.allocate(rows * columns * type.bytes), rows, columns, "row", columns);
  fill(core, ZERO, strip);
  for (let first = 0; first < Z[0].cols; first += columns) {
    const parts = Z.map((tile) => tile.columns(first, Math.min(first + columns, tile.cols)));
    const staged = stack(core, parts, strip);
    core.run(applyDiamondsKernel, type, ...geometry, strip.address);
    unstack(core, staged, parts);
  }
  core.scratch.release(start);
}
