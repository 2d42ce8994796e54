/** Spans: rectangles of a matrix in memory that ignore the edges of its tiles. */

import type { Tile } from "./tile.js";
import type { Tiles } from "./tiles.js";

/** A half-open range of indices. */
export type Range = readonly [from: number, to: number];

export interface Span {
  readonly rows: number;
  readonly cols: number;
  /** The parts of the tiles that the rectangle covers, row by row. A task's span must have at least one. */
  readonly tiles: readonly Tile[];
}

export function span(A: Tiles, rows: Range = [0, A.height], cols: Range = [0, A.width]): Span {
  const size = A.grid.tileSize;
  const tiles: Tile[] = [];
  const across = cutAtTiles(A, cols);
  for (const [r0, r1] of cutAtTiles(A, rows)) {
    for (const [c0, c1] of across) {
      const [i, j] = [Math.floor(r0 / size), Math.floor(c0 / size)];
      tiles.push(A.at(i, j).slice(r0 - i * size, r1 - i * size, c0 - j * size, c1 - j * size));
    }
  }
  return { rows: rows[1] - rows[0], cols: cols[1] - cols[0], tiles };
}

/** Cuts a range at the edges of tiles. Tasks on different pieces share no tile, and so can run at once. */
export function cutAtTiles({ grid: { tileSize } }: Tiles, [from, to]: Range): Range[] {
  const pieces: Range[] = [];
  for (let start = from; start < to; start = pieces[pieces.length - 1][1]) {
    pieces.push([start, Math.min(start - (start % tileSize) + tileSize, to)]);
  }
  return pieces;
}
