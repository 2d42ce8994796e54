/**
 * Bidiagonalization in two stages. The first takes a QR step and an LQ step in turn, and leaves a band one tile wide.
 */

import { lower, upper } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { applyQ, factorStep } from "../qr/householder.js";
import { prepareReflectors } from "../qr/methods.js";
import { CompactBand } from "./band.js";
import type { Condensed } from "./condensed.js";

/** Reduces an A with no fewer rows than columns. */
export function bidiagonalizeInTwoStages(flow: TaskFlow, A: Tiles, hasVectors: boolean, isTree: boolean): Condensed {
  const { type, width: n } = A;
  const size = flow.tileSize;
  const band = new CompactBand(flow, type, n, Math.min(size, n), false);
  // The LQ steps are QR steps on the transpose of the columns after the first tile.
  const left = prepareReflectors(flow, A, isTree, "temporary");
  const right = prepareReflectors(flow, A.from(0, 1).T, isTree, "temporary");
  for (let k = 0; k < A.cols; k++) {
    factorStep(flow, left, k);
    const diagonal = A.at(k, k);
    band.place(diagonal.slice(0, diagonal.cols).as(upper), k * size, k * size);
    if (k + 1 === A.cols) break;
    factorStep(flow, right, k);
    band.place(A.at(k, k + 1).as(lower), k * size, (k + 1) * size);
  }
  flow.endStage("band reduction");
  const { d, e, transforms } = band.condense(hasVectors);
  const both = [left, right].map((reflectors, side) => (Z: Tiles) => {
    // Columns of a full U past the n-th are still zero in the first n rows.
    transforms[side](Z.slice(0, n, 0, Math.min(Z.width, n)));
    applyQ(flow, reflectors, Z.from(side), false);
    flow.endStage("back-transformation");
  });
  return { d, e, transforms: both };
}
