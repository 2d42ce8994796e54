/** Entrywise operations on matrices of tiles. Only the stored tiles of a target are written. */

import { covers, FULL } from "../../matrix/band.js";
import type { Matrix } from "../../matrix/matrix.js";
import { type Complex, equals, ONE, type ScalarType, type Storage, ZERO } from "../../matrix/scalar.js";
import { general, Structure } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import { retile } from "../../tasks/retile.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";

/** Y = α. */
export function fill(flow: TaskFlow, alpha: Complex, Y: Tiles): void {
  Y.forEach((i, j) => {
    if (Y.isStored(i, j)) flow.submit(entrywise.fill, { alpha, Y: Y.at(i, j) });
  });
}

/** Y = X. */
export function copy(flow: TaskFlow, X: Tiles, Y: Tiles): void {
  map(flow, X, Y, (x, y) => flow.submit(entrywise.copy, { X: x, Y: y }));
}

/** Y = the identity, or as much of it as Y's shape has room for. */
export function fillIdentity(flow: TaskFlow, Y: Tiles): void {
  fill(flow, ZERO, Y);
  fillDiagonal(flow, ONE, Y);
}

export function fillDiagonal(flow: TaskFlow, alpha: Complex, Y: Tiles): void {
  for (let k = 0; k < Math.min(Y.rows, Y.cols); k++) flow.submit(entrywise.fillDiagonal, { alpha, A: Y.at(k, k) });
}

/** Writes out the triangle that the Hermitian or symmetric view A implies. */
export function completeMirror(flow: TaskFlow, A: Tiles): void {
  const whole = A.as(general);
  const mirror = A.structure.kind === "hermitian" ? whole.H : whole.T;
  copy(flow, mirror, whole.as(Structure.of("unit-triangular", A.structure.transposed.uplo)));
}

/** Y = β·Y. A zero β overwrites NaN. */
export function rescale(flow: TaskFlow, beta: Complex, Y: Tiles): void {
  if (equals(beta, 0)) fill(flow, ZERO, Y);
  else if (!equals(beta, 1)) scale(flow, beta, Y, Y);
}

/** Y = α·X. */
export function scale(flow: TaskFlow, alpha: Complex, X: Tiles, Y: Tiles): void {
  map(flow, X, Y, (x, y) => flow.submit(entrywise.scale, { alpha, X: x, Y: y }));
}

/** Y = X + α·Z. Y may be X. */
export function add(flow: TaskFlow, X: Tiles, alpha: Complex, Z: Tiles, Y: Tiles): void {
  Y.forEach((i, j) => {
    if (!Y.isStored(i, j)) return;
    if (X.isZero(i, j)) flow.submit(entrywise.fill, { alpha: ZERO, Y: Y.at(i, j) });
    else if (X !== Y) flow.submit(entrywise.copy, { X: X.at(i, j), Y: Y.at(i, j) });
    if (!Z.isZero(i, j)) flow.submit(entrywise.axpy, { alpha, X: Z.at(i, j), Y: Y.at(i, j) });
  });
}

/** Y = (diag(r)·X)·diag(c). Y may be X. */
export function scaleRowsAndColumns(flow: TaskFlow, r: Tiles, X: Tiles, c: Tiles, Y: Tiles): void {
  map(flow, X, Y, (x, y, i, j) =>
    flow.submit(entrywise.scaleRowsAndColumns, { r: r.at(i, 0), X: x, c: c.at(j, 0), Y: y }),
  );
}

/** X itself if it has this type, and otherwise a converted copy with the same structure. */
export function inType(flow: TaskFlow, X: Tiles, type: ScalarType): Tiles {
  if (X.type === type) return X;
  const band = X.grid.band.padding ? X.grid.band : X.storedBand;
  const Y = flow.temporary(type, X.height, X.width, "column", band).as(X.structure);
  copy(flow, X, Y);
  return Y;
}

/** X itself if it has no structure and no band, and otherwise a copy that has none. */
export function writtenOut(flow: TaskFlow, X: Tiles): Tiles {
  return X.structure === general && covers(X.band, FULL) ? X : duplicate(flow, X);
}

/** A plain copy. */
export function duplicate(flow: TaskFlow, X: Tiles, type: ScalarType = X.type): Tiles {
  const Y = flow.temporary(type, X.height, X.width);
  copy(flow, X, Y);
  return Y;
}

/** Y = X with its rows and columns in reverse order. */
export function reverse(flow: TaskFlow, X: Tiles, Y: Tiles): void {
  retile(flow, writtenOut(flow, X), Y, "reversed");
}

/** The stored diagonal, as a column. */
export function fetchDiagonal(flow: TaskFlow, A: Tiles): Matrix {
  const d = flow.result(A.type, Math.min(A.height, A.width), 1);
  for (let k = 0; k < d.rows; k++) flow.submit(entrywise.copyDiagonal, { A: A.at(k, k), y: d.at(k, 0) });
  return flow.fetch(d);
}

export function realParts(x: Matrix): Storage {
  const numbers = x.toTypedArray();
  return x.type.isComplex ? numbers.filter((_, position) => position % 2 === 0) : numbers;
}

export function fetchTile(flow: TaskFlow, A: Tiles, i: number, j: number): Matrix {
  const tile = A.at(i, j);
  const result = flow.result(tile.type, tile.rows, tile.cols, "column", A.grid.isCompact ? A.band : undefined);
  flow.submit(entrywise.copy, { X: tile, Y: result.at(0, 0) });
  return flow.fetch(result);
}

/** Applies an operation to each tile. It must map zero to zero, because the zero tiles of X are not visited. */
function map(flow: TaskFlow, X: Tiles, Y: Tiles, apply: (x: Tile, y: Tile, i: number, j: number) => void): void {
  Y.forEach((i, j) => {
    if (!Y.isStored(i, j)) return;
    if (X.isZero(i, j)) flow.submit(entrywise.fill, { alpha: ZERO, Y: Y.at(i, j) });
    else apply(X.at(i, j), Y.at(i, j), i, j);
  });
}
