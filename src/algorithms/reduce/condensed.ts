/** What a reduction to tridiagonal or bidiagonal form leaves. */

import type { TaskFlow } from "../../tasks/flow.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { realParts } from "../blas/elementwise.js";
import { scatter } from "../blas/pieces.js";
import { applyQ, buildTriangles } from "../qr/householder.js";
import { prepareReflectors } from "../qr/methods.js";

export type Reduction = "one-stage" | "two-stage";

/** Z = Q·Z. */
export type BackTransform = (Z: Tiles) => void;

/** A = Q·T·Qᴴ with a real tridiagonal T, or A = Q·B·Pᵀ with a real upper bidiagonal B. */
export interface Condensed {
  readonly d: Float64Array;
  readonly e: Float64Array;
  /** The back-transformations by Q and by P. They may be used only if the vectors were asked for. */
  readonly transforms: readonly BackTransform[];
}

/** The real parts of a column in a workspace. */
export function fetchReal(flow: TaskFlow, column: Tile): Float64Array {
  const result = flow.result(column.type, column.rows, 1);
  flow.withAffinity({ number: 0 }, () => scatter(flow, column, result));
  return Float64Array.from(realParts(flow.fetch(result)));
}

/**
 * The back-transformation by the reflectors in the lower triangle of V. Each column of tiles is merged into one WY
 * block (Wang et al., §4.3).
 */
export function transformOf(flow: TaskFlow, V: Tiles, tau: Tiles, isExplicit: boolean): BackTransform {
  return (Z) => {
    const reflectors = { ...prepareReflectors(flow, V, false, "temporary"), isExplicit };
    buildTriangles(flow, reflectors, tau);
    applyQ(flow, reflectors, Z, false);
    flow.endStage("back-transformation");
  };
}
