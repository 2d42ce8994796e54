/**
 * Random butterfly transformation (Parker; Baboulin et al.): G·A·Hᵀ, for random orthogonal G and H, can almost always
 * be factored without pivoting. Each butterfly is two levels of plane rotations between tiles and two within them, so
 * any order works without padding, and the determinant is unchanged. A sparse matrix may still need pivoting.
 */

import { allocate } from "../../matrix/matrix.js";
import { randomRow } from "../../matrix/random.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy } from "../blas/elementwise.js";
import type { Factors } from "../solving/factors.js";
import { factorLu } from "./factor.js";
import type { PanelMethod } from "./panels.js";
import { luFactors } from "./solve.js";

/** The seeds of G and H. They are fixed, so that results can be reproduced. */
const LEFT = 1;
const RIGHT = 2;
const LEVELS = [
  { isWithinTiles: false, quarters: 2 },
  { isWithinTiles: false, quarters: 1 },
  { isWithinTiles: true, quarters: 2 },
  { isWithinTiles: true, quarters: 1 },
];

/** Writes the LU factors of G·A·Hᵀ to F. */
export function factorTransformed(flow: TaskFlow, A: Tiles, F: Tiles, pivots: Tiles, panels: PanelMethod): void {
  copy(flow, A, F);
  applyButterfly(flow, LEFT, F, "forward");
  applyButterfly(flow, RIGHT, F.T, "forward");
  factorLu(flow, F, pivots, panels);
}

/** The factors of A that `factorTransformed` has made. */
export function transformedFactors(flow: TaskFlow, F: Tiles, pivots: Tiles): Factors {
  const inner = luFactors(flow, F, pivots);
  const between =
    (first: number, solve: (B: Tiles) => void, last: number) =>
    (B: Tiles): void => {
      applyButterfly(flow, first, B, "forward");
      solve(B);
      applyButterfly(flow, last, B, "transposed");
    };
  return { tiles: F, solve: between(LEFT, inner.solve, RIGHT), solveAdjoint: between(RIGHT, inner.solveAdjoint, LEFT) };
}

/** X = G·X or Gᵀ·X, for the butterfly G of `seed`. */
function applyButterfly(flow: TaskFlow, seed: number, X: Tiles, direction: "forward" | "transposed"): void {
  const levels = LEVELS.map((level, index) => ({ ...level, ...angles(flow, seed, index, X, direction) }));
  if (direction === "transposed") levels.reverse();
  for (let j = 0; j < X.cols; j++) {
    for (const { isWithinTiles, quarters, cos, sin } of levels) {
      const spanOf = (count: number): number => quarters * Math.ceil(count / 4);
      for (let i = 0; i < X.rows; i++) {
        const tile = X.at(i, j);
        const rotate = (top: number, partner: typeof tile): void => {
          const end = top + partner.rows;
          flow.submit(entrywise.rotateRows, {
            cos: cos.at(i, 0).slice(top, end),
            sin: sin.at(i, 0).slice(top, end),
            X: tile.slice(top, end),
            Y: partner,
          });
        };
        const span = spanOf(isWithinTiles ? tile.rows : X.rows);
        if (isWithinTiles) {
          for (let top = 0; top + span < tile.rows; top += 2 * span) {
            rotate(top, tile.slice(top + span, Math.min(top + 2 * span, tile.rows)));
          }
        } else if (i % (2 * span) < span && i + span < X.rows) rotate(0, X.at(i + span, j));
      }
    }
  }
}

/** A random angle for each row, near enough to 45° that a rotation mixes both rows of a pair well. */
function angles(flow: TaskFlow, seed: number, level: number, X: Tiles, direction: string): { cos: Tiles; sin: Tiles } {
  const [cos, sin] = [allocate(X.type.real, X.height, 1), allocate(X.type.real, X.height, 1)];
  const uniform = randomRow(seed, level, 8);
  for (let i = 0; i < X.height; i++) {
    const angle = (Math.PI / 8) * (1 + 2 * uniform(i));
    cos.write(i, 0, Math.cos(angle));
    sin.write(i, 0, direction === "forward" ? Math.sin(angle) : -Math.sin(angle));
  }
  return { cos: flow.input(cos), sin: flow.input(sin) };
}
