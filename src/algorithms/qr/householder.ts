/**
 * Householder QR by tiles, with lookahead. Each step applies block reflectors I − V·T·Vᴴ: one for the whole panel, or,
 * in the communication-avoiding tree (Demmel et al.; Gates et al., "Performance Tuning SLATE", ch. 3), one for each
 * domain of the panel and then one for each merge of two domains' triangles.
 */

import { ONE, ZERO } from "../../matrix/scalar.js";
import { lower, unitLower, unitUpper, upper } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { blas } from "../../tasks/operations/blas.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { domainsOf, reduceByTree, sumOfProducts } from "../blas/trees.js";
import { DOMAIN_TILES } from "../tuning.js";
import { factorPanel, reflect } from "./panel.js";

/**
 * A block reflector, by the rows of tiles that it mixes. A merge has two such rows, and mixes only the rows of their
 * triangles.
 */
interface Reflector {
  readonly rows: readonly number[];
  readonly isMerge: boolean;
  /** The row of tiles of T that holds this reflector's triangular factor. */
  readonly slot: number;
}

/** For each column of tiles, its reflectors in order. */
export type QrTree = readonly (readonly Reflector[])[];

export interface Reflectors {
  /**
   * The reflectors' vectors. A domain's lie under the diagonal of its first tile and in its other tiles. A merge's lie
   * in the second of its two triangles.
   */
  readonly V: Tiles;
  /** Column k of its tiles holds the triangles of step k. */
  readonly T: Tiles;
  readonly tree: QrTree;
  /** V has its ones written out, and they may lie under the diagonal. */
  readonly isExplicit?: boolean;
}

export function treeFor(flow: TaskFlow, A: Tiles, isTree: boolean): QrTree {
  return Array.from({ length: Math.min(A.rows, A.cols) }, (_, k) => {
    const panel = A.column(k, k);
    if (!isTree) return [{ rows: panel.map((_, i) => k + i), isMerge: false, slot: 0 }];
    const slotBeside = slotsOf(flow, A.column(k));
    const [domains, merges]: Reflector[][] = [[], []];
    // If the matrix has few columns of tiles, the panel is most of the work, so it is cut into smaller domains.
    reduceByTree(
      domainsOf(flow, panel, Math.min(DOMAIN_TILES, 2 * A.cols)),
      (positions) => {
        const rows = positions.map((i) => k + i);
        domains.push({ rows, isMerge: false, slot: slotBeside(rows[0]) });
        return rows[0];
      },
      (a, b) => {
        // The last tile may be too short to take the merged triangle, so the upper one of the two takes it.
        const rows = [Math.min(a, b), Math.max(a, b)];
        merges.push({ rows, isMerge: true, slot: slotBeside(rows[0]) });
        return rows[0];
      },
    );
    return domains.concat(merges);
  });
}

/**
 * Returns a function that assigns a free row of tiles of T to a row of A. T is distributed as A is, and the row is
 * taken from the same memory if possible, so that the triangular factor is not sent anywhere.
 */
function slotsOf(flow: TaskFlow, column: readonly Tile[]): (row: number) => number {
  const freeBeside: number[][] = [];
  for (const group of flow.neighbours(column)) {
    for (const row of group.reverse()) freeBeside[row] = group;
  }
  let spare = column.length;
  return (row) => freeBeside[row].pop() ?? spare++;
}

/** The shape of T for a tree. */
export function shapeOfTriangles(flow: TaskFlow, A: Tiles, tree: QrTree): [rows: number, cols: number] {
  const cols = Math.min(A.height, A.width);
  const last = tree.flat().reduce((most, { slot }) => Math.max(most, slot), 0);
  return [last * flow.tileSize + Math.min(flow.tileSize, cols), cols];
}

/** Overwrites V, which holds A, with R and the reflectors, and writes T. */
export function factorQr(flow: TaskFlow, reflectors: Reflectors): void {
  for (let k = 0; k < reflectors.tree.length; k++) factorStep(flow, reflectors, k);
}

/** Factors column k of tiles, and updates those beside it. */
export function factorStep(flow: TaskFlow, reflectors: Reflectors, k: number): void {
  const { V: A, tree } = reflectors;
  flow.ahead(0);
  for (const [r, { rows, isMerge }] of tree[k].entries()) {
    // The workspaces come in few sizes, so that the panels can reuse them.
    const height = Math.min(A.height, (tree[0].length > 1 ? DOMAIN_TILES : A.rows) * flow.tileSize);
    const workspace = flow.workspace(A.type, height, Math.min(A.width, flow.tileSize));
    const panel = rows.map((i) => (isMerge ? triangleOf(A.at(i, k)) : A.at(i, k)));
    factorPanel(flow, panel, partsOf(reflectors, k, r).T, workspace);
    flow.discard(workspace);
  }
  applyStep(flow, reflectors, k, A, k + 1, true);
}

/** C = Q·C or Qᴴ·C. */
export function applyQ(flow: TaskFlow, reflectors: Reflectors, C: Tiles, isAdjoint: boolean): void {
  const { length } = reflectors.tree;
  for (let step = 0; step < length; step++) {
    applyStep(flow, reflectors, isAdjoint ? step : length - 1 - step, C, 0, isAdjoint);
  }
}

/**
 * Overwrites columns of the identity with those of Q. From the last step back, each leaves the earlier columns alone.
 */
export function formQ(flow: TaskFlow, reflectors: Reflectors, Q: Tiles): void {
  for (let k = reflectors.tree.length - 1; k >= 0; k--) applyStep(flow, reflectors, k, Q, k, false);
}

/**
 * Writes T for reflectors that are known only by V and their scalars τ, with one block reflector for each panel. T⁻¹ is
 * diag(1/τ) plus the strict upper triangle of Vᴴ·V. That equation is multiplied through by τ, to allow τ = 0.
 */
export function buildTriangles(flow: TaskFlow, reflectors: Reflectors, tau: Tiles): void {
  for (let k = 0; k < reflectors.tree.length; k++) {
    const { V, T } = partsOf(reflectors, k, 0);
    flow.submit(entrywise.fill, { alpha: ZERO, Y: T });
    flow.submit(entrywise.setDiagonal, { x: tau.at(k, 0), A: T });
    const gram = sumOfProducts(
      flow,
      V.map(({ H }) => H),
      V,
    );
    flow.submit(blas.trmm, { side: "left", alpha: ONE, T: T.as(upper), B: gram });
    flow.submit(blas.trsm, { side: "left", T: gram.as(unitUpper), B: T });
    flow.discard(gram);
  }
}

/** Writes the scalars τ, for a factorization with one block reflector for each panel. */
export function extractScalars(flow: TaskFlow, reflectors: Reflectors, tau: Tiles): void {
  for (let k = 0; k < reflectors.tree.length; k++)
    flow.submit(entrywise.copyDiagonal, { A: partsOf(reflectors, k, 0).T, y: tau.at(k, 0) });
}

/** Applies step k to the columns of tiles of C from `first` on. */
function applyStep(
  flow: TaskFlow,
  reflectors: Reflectors,
  k: number,
  C: Tiles,
  first: number,
  isAdjoint: boolean,
): void {
  const step = reflectors.tree[k];
  for (let turn = 0; turn < step.length; turn++) {
    const r = isAdjoint ? turn : step.length - 1 - turn;
    const { rows, isMerge } = step[r];
    const { V, T } = partsOf(reflectors, k, r);
    const triangle = isAdjoint ? T.as(upper) : T.as(upper).H;
    for (let j = first; j < C.cols; j++) {
      flow.ahead(C === reflectors.V ? j - k : Infinity);
      const column = rows.map((i) => C.at(i, j));
      if (isMerge) reflect(flow, V, triangle, [column[1].slice(0, V[0].rows)], false, column[0].slice(0, T.rows));
      else
        reflect(
          flow,
          V,
          triangle,
          column,
          C === reflectors.V && j === first && column.length >= 2 * flow.granularity.chainLength,
        );
    }
  }
}

function partsOf({ V, T, tree, isExplicit }: Reflectors, k: number, r: number): { V: Tile[]; T: Tile } {
  const { rows, isMerge, slot } = tree[k][r];
  const [head, ...rest] = rows.map((i) => V.at(i, k));
  const count = Math.min(head.rows, head.cols);
  return {
    V: isMerge
      ? [triangleOf(rest[0])]
      : [head.slice(0, head.rows, 0, count).as(isExplicit ? lower : unitLower), ...rest],
    T: T.at(slot, k).slice(0, count, 0, count),
  };
}

function triangleOf(tile: Tile): Tile {
  return tile.slice(0, Math.min(tile.rows, tile.cols)).as(upper);
}
