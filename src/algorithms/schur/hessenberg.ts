/**
 * The blocked reduction to Hessenberg form (Dongarra, Hammarling and Sorensen). Each column needs a product with all
 * that is left of the matrix, which is bound by memory. The updates above the panel and of Q run beside it.
 */

import { FULL } from "../../matrix/band.js";
import { ONE } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import { schur } from "../../tasks/operations/schur.js";
import type { Range } from "../../tasks/span.js";
import { cutAtTiles, span } from "../../tasks/span.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { HESSENBERG } from "../tuning.js";
import { directOrder, transformColumns, transformRows } from "./similarity.js";

/** The reflectors I − V·T·Vᴴ of the columns from `first` on. They act on `rows`, and W = A·V there. */
interface Panel {
  readonly first: number;
  readonly rows: Range;
  readonly V: Tile;
  readonly T: Tile;
  readonly W: Tile;
}

/** A = Pᴴ·A·P and Q = Q·P. Outside `block`, A is upper triangular already and Q is the identity. */
export function reduceToHessenberg(flow: TaskFlow, A: Tiles, Q: Tiles | undefined, block: Range): void {
  const end = block[1];
  const width = Math.min(HESSENBERG.panel, directOrder(flow) >> 1);
  let first = block[0];
  for (; end - first > directOrder(flow); first += width) {
    // One size for every panel, so that they all reuse the same workspaces.
    const [V, W, T] = [A.height, A.height, width].map((rows) => flow.workspace(A.type, rows, width));
    const height = end - first - 1;
    const panel: Panel = { first, rows: [first + 1, end], V: V.slice(0, height), T, W: W.slice(0, height) };
    flow.ahead(0);
    reducePanel(flow, A, panel);
    updateBeside(flow, A, panel);
    flow.ahead(Infinity);
    reflectRows(flow, A, [0, first + 1], panel);
    if (Q) reflectRows(flow, Q, block, panel);
    flow.discard(V, W, T);
  }
  if (end - first <= 2) return;
  const window: Range = [first, end];
  const U = flow.workspace(A.type, end - first, end - first);
  flow.submit(schur.reduceWindow, { block: span(A, window, window), U });
  const similarity = { window, U, band: FULL };
  transformColumns(flow, A, [end, A.width], similarity);
  transformRows(flow, A, [0, first], similarity);
  if (Q) transformRows(flow, Q, block, similarity);
  flow.discard(U);
}

function reducePanel(flow: TaskFlow, A: Tiles, { first, rows, V, T, W }: Panel): void {
  const height = V.rows;
  const parts = Math.min(Math.ceil(height ** 2 / HESSENBERG.partEntries), HESSENBERG.parts);
  const terms = Array.from({ length: parts - 1 }, () => flow.workspace(A.type, A.height, 1));
  const partials = terms.map((term) => term.slice(0, height));
  for (let j = 0; j < V.cols; j++) {
    const column = span(A, rows, [first + j, first + j + 1]);
    flow.submit(schur.reduceColumn, { W, column, V: V.slice(0, height, 0, j + 1), T: T.slice(0, j + 1, 0, j + 1) });
    const w = W.slice(0, height, j, j + 1);
    for (const [p, sum] of [w, ...partials].entries()) {
      const [from, to] = [p, p + 1].map((edge) => j + Math.floor(((height - j) * edge) / parts));
      const part = span(A, rows, [rows[0] + from, rows[0] + to]);
      flow.submit(schur.multiply, { A: part, x: V.slice(from, to, j, j + 1), y: sum });
    }
    for (const partial of partials) flow.submit(entrywise.axpy, { alpha: ONE, X: partial, Y: w });
  }
  flow.discard(...terms);
}

function updateBeside(flow: TaskFlow, A: Tiles, { first, rows, V, T, W }: Panel): void {
  for (const cols of cutAtTiles(A, [first + V.cols, rows[1]])) {
    flow.submit(schur.updateColumns, { V, T, W, C: span(A, rows, cols), first: cols[0] - rows[0] });
  }
  for (const cols of cutAtTiles(A, [rows[1], A.width])) {
    flow.submit(schur.reflectColumns, { V, T, C: span(A, rows, cols) });
  }
}

function reflectRows(flow: TaskFlow, A: Tiles, range: Range, { rows, V, T }: Panel): void {
  for (const piece of cutAtTiles(A, range)) flow.submit(schur.reflectRows, { V, T, C: span(A, piece, rows) });
}
