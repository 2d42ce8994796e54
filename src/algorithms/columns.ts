/** The conventions for a matrix of vectors: the order of its columns, and their phases. */

import { float64 } from "../matrix/scalar.js";
import type { TaskFlow } from "../tasks/flow.js";
import { spectral } from "../tasks/operations/spectral.js";
import type { Tiles } from "../tasks/tiles.js";
import { vectorInput } from "./blas/norms.js";
import { permuteRows } from "./lu/exchange.js";

/** Brings column order[j] of Z to position j. The columns that `order` does not name end up behind those. */
export function arrangeColumns(flow: TaskFlow, Z: Tiles, order: readonly number[]): void {
  const columnAt = Array.from({ length: Z.width }, (_, j) => j);
  const positionOf = columnAt.slice();
  const pivots = Float64Array.from(order, (column, j) => {
    const position = positionOf[column];
    columnAt[position] = columnAt[j];
    positionOf[columnAt[j]] = position;
    return position;
  });
  if (pivots.some((position, j) => position !== j)) permuteRows(flow, vectorInput(flow, pivots), Z.T);
}

/** Makes the largest entry of each column of U real and positive, and keeps U·partnerᵀ as it is. */
export function fixPhases(flow: TaskFlow, U: Tiles, partner?: Tiles): void {
  const [rows, re, im] = [0, 1, 2].map(() => flow.temporary(float64, U.width, 1));
  for (let j = 0; j < U.cols; j++) {
    const largest = { rows: rows.at(j, 0), re: re.at(j, 0), im: im.at(j, 0) };
    const column = U.column(j);
    for (const [i, X] of column.entries()) flow.submit(spectral.findLargest, { X, top: i * flow.tileSize, largest });
    for (const [i, X] of column.entries()) flow.submit(spectral.turnColumns, { largest, X, top: i * flow.tileSize });
    for (const X of partner && j < partner.cols ? partner.column(j) : [])
      flow.submit(spectral.turnColumns, { largest, X });
  }
}
