/** The ways to factor one column of tiles, which are the ways to pivot (Alomairy et al., SLATE Working Note 18). */

import { float64 } from "../../matrix/scalar.js";
import { unitLower, upper } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { heightOf } from "../../tasks/operation.js";
import { blas } from "../../tasks/operations/blas.js";
import { elimination } from "../../tasks/operations/elimination.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { subtractProduct } from "../blas/multiply.js";
import { halfOf, part } from "../blas/panels.js";
import { domainsOf, pick, reduceByTree } from "../blas/trees.js";
import { MATCH_TILES } from "../tuning.js";
import { exchangeRows, swapRows } from "./exchange.js";

/** Rows that are still in a tournament, and their numbers in the whole matrix. */
interface Candidates {
  readonly rows: Tile;
  readonly labels: Tile;
}

export interface PanelMethod {
  readonly exchangesRows: boolean;
  /**
   * The threshold of `thresholdPivoting`, if the method picks its pivots one column at a time. Only such a method can
   * factor a compact band.
   */
  readonly threshold?: number;
  /** Overwrites column k of A, from the diagonal down, with L and U, and writes tile k of the pivots. */
  factor(flow: TaskFlow, A: Tiles, pivots: Tiles, k: number): void;
}

/** The pivot is the largest entry of its column, or the diagonal one if that is at least `threshold` times as large. */
export function thresholdPivoting(threshold: number): PanelMethod {
  return {
    exchangesRows: true,
    threshold,
    factor(flow, A, pivots, k): void {
      // One size for every panel, so that they all reuse one workspace.
      const workspace = flow.workspace(
        A.type,
        Math.min(A.grid.rows, (A.grid.reach.below + 1) * flow.tileSize),
        Math.min(A.width, flow.tileSize),
      );
      factorPanel(flow, A.column(k, k), pivots.at(k, 0), k * flow.tileSize, { threshold, workspace });
      flow.discard(workspace);
    },
  };
}

export const partialPivoting: PanelMethod = thresholdPivoting(1);

export interface Pivoting {
  readonly panels: PanelMethod;
  /** Try random butterflies and no pivoting first, and `panels` only if that fails. */
  readonly triesButterfly: boolean;
}

export const defaultPivoting: Pivoting = { panels: partialPivoting, triesButterfly: false };

export const noPivoting: PanelMethod = { exchangesRows: false, threshold: 0, factor: eliminate };

/** Finds all of a panel's pivot rows by a reduction tree, moves them to the top, and then needs no pivoting (CALU). */
export const tournamentPivoting: PanelMethod = {
  exchangesRows: true,
  factor(flow, A, pivots, k): void {
    const panel = A.column(k, k);
    const origin = k * flow.tileSize;
    const { rows, labels } = reduceByTree(
      domainsOf(flow, panel, MATCH_TILES),
      (positions) => {
        const tops = positions.map((i) => origin + i * flow.tileSize);
        return playMatch(flow, pick(panel, positions), [], tops);
      },
      (a, b) => {
        const winners = playMatch(flow, [a.rows, b.rows], [a.labels, b.labels], []);
        flow.discard(a.rows, b.rows, a.labels, b.labels);
        return winners;
      },
    );
    flow.submit(elimination.pivotsOfWinners, { labels, origin, pivots: pivots.at(k, 0) });
    flow.discard(rows, labels);
    exchangeRows(flow, pivots, k, panel);
    const unused = flow.workspace(float64, flow.tileSize, 1);
    eliminateWith(flow, A, k, unused.slice(0, labels.rows));
    flow.discard(unused);
  },
};

/** P·panel = L·U, as one task, or by Toledo's recursion if the panel is long. */
function factorPanel(
  flow: TaskFlow,
  panel: readonly Tile[],
  pivots: Tile,
  origin: number,
  given: { readonly threshold: number; readonly workspace: Tile },
): void {
  const [h, n] = [halfOf(flow, panel), panel[0].cols];
  if (h === undefined) {
    flow.submit(elimination.getrf, { panel, pivots, origin, ...given });
    return;
  }
  const [first, second] = [pivots.slice(0, h), pivots.slice(h, n)];
  const [L21, A22, U12] = [part(panel, h, 0, h), part(panel, h, h, n), panel[0].slice(0, h, h, n)];
  factorPanel(flow, part(panel, 0, 0, h), first, origin, given);
  swapRows(flow, first, origin, part(panel, 0, h, n));
  flow.submit(blas.trsm, { side: "left", T: panel[0].slice(0, h, 0, h).as(unitLower), B: U12 });
  // The first tile goes last, since the others read it.
  flow.unshared(() => {
    for (let i = A22.length - 1; i >= 0; i--) subtractProduct(flow, L21[i], U12, A22[i]);
  });
  factorPanel(flow, A22, second, origin + h, given);
  swapRows(flow, second, origin + h, L21);
}

function eliminate(flow: TaskFlow, A: Tiles, pivots: Tiles, k: number): void {
  eliminateWith(flow, A, k, pivots.at(k, 0));
}

/** Factors the panel without pivoting. `pivots` gets exchanges that leave every row in place. */
function eliminateWith(flow: TaskFlow, A: Tiles, k: number, pivots: Tile): void {
  const diagonal = A.at(k, k);
  const workspace = flow.workspace(A.type, diagonal.rows, diagonal.cols);
  flow.submit(elimination.getrf, { panel: [diagonal], pivots, origin: k * flow.tileSize, threshold: 0, workspace });
  flow.discard(workspace);
  const U = diagonal.slice(0, pivots.rows, 0, pivots.rows).as(upper);
  for (let i = k + 1; i < A.bottomOf(k); i++) flow.submit(elimination.divideByUpper, { U, B: A.at(i, k) });
}

function playMatch(
  flow: TaskFlow,
  entrants: readonly Tile[],
  labels: readonly Tile[],
  tops: readonly number[],
): Candidates {
  const { type, cols } = entrants[0];
  const count = Math.min(cols, heightOf(entrants));
  const winners = { rows: flow.workspace(type, count, cols), labels: flow.workspace(float64, count, 1) };
  const workspace = flow.workspace(type, MATCH_TILES * flow.tileSize, cols);
  flow.submit(elimination.playMatch, { entrants, labels, tops, winners, workspace });
  flow.discard(workspace);
  return winners;
}
