/** The ways to factor A = Q·R. */

import { NonFiniteError } from "../../matrix/errors.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { orthogonal } from "../../tasks/operations/orthogonal.js";
import type { Tiles } from "../../tasks/tiles.js";
import { rescale } from "../blas/elementwise.js";
import { maxNorm, normalizer } from "../blas/norms.js";
import { inOnePiece, scatter } from "../blas/pieces.js";
import { factorCholQr } from "./cholqr.js";
import { type QrTiles, qrOf } from "./factors.js";
import { buildTriangles, factorQr, type Reflectors, shapeOfTriangles, treeFor } from "./householder.js";

export const QR_METHODS = ["householder", "tree", "cholqr", "cholqr-dd"] as const;
export type QrMethod = (typeof QR_METHODS)[number];

/** Whether the second matrix of a factorization is to be kept. */
export type Lifetime = "output" | "temporary";

/** Factors A in place. */
export function factorBy(flow: TaskFlow, method: QrMethod, A: Tiles, lifetime: Lifetime): QrTiles {
  if (method === "cholqr" || method === "cholqr-dd") {
    const R = flow[lifetime](A.type, A.width, A.width, "row");
    factorCholQr(flow, A, R, method === "cholqr-dd");
    return { first: A, second: R };
  }
  const reflectors = prepareReflectors(flow, A, method === "tree", lifetime);
  factorQr(flow, reflectors);
  return { first: A, second: reflectors.T, tree: reflectors.tree };
}

/**
 * Runs `factor` on A, whose largest entry is `size`, after scaling A so that no sum over a column overflows. So the
 * call fails only if R itself is out of range.
 */
export function factorWithinRange(flow: TaskFlow, A: Tiles, size: number, factor: () => QrTiles): QrTiles {
  const { type, height } = A;
  const shift = size * height * type.tiny > 1 / 4 ? normalizer(8 * height, type) : 1;
  rescale(flow, { re: shift, im: 0 }, A);
  const tiles = factor();
  const { R } = qrOf(flow, tiles);
  rescale(flow, { re: 1 / shift, im: 0 }, R);
  if (Number.isFinite(maxNorm(flow, R))) return tiles;
  throw new NonFiniteError(`The triangular factor overflows ${type.name}. Scale A down, or use lstsq.`);
}

export function prepareReflectors(flow: TaskFlow, V: Tiles, isTree: boolean, lifetime: Lifetime): Reflectors {
  const tree = treeFor(flow, V, isTree);
  return { V, T: flow[lifetime](V.type, ...shapeOfTriangles(flow, V, tree), "column"), tree };
}

/**
 * Factors A·P in place, where step j exchanges the columns j and pivots(j). Each step looks at every column that is
 * left, so all the steps are one task, on one copy of A in memory.
 */
export function factorWithPivoting(flow: TaskFlow, A: Tiles, pivots: Tiles, lifetime: Lifetime): QrTiles {
  const reflectors = prepareReflectors(flow, A, false, lifetime);
  const tau = flow.temporary(A.type, pivots.height, 1);
  if (pivots.height > 0) {
    const [scalars, steps] = [tau, pivots].map(({ type, height }) => flow.workspace(type, height, 1));
    inOnePiece(flow, A, (whole) => flow.submit(orthogonal.geqp3, { A: whole, tau: scalars, pivots: steps }));
    scatter(flow, scalars, tau);
    scatter(flow, steps, pivots);
    flow.discard(scalars, steps);
  }
  buildTriangles(flow, reflectors, tau);
  return { first: A, second: reflectors.T, tree: reflectors.tree };
}
