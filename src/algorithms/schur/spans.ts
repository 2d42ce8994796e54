/** Rectangles of a matrix in memory that ignore the edges of its tiles, and tasks on them. */

import { float64, type Storage } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { schur } from "../../tasks/operations/schur.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { STEP_NAMES, type StepName } from "../../tile/schur/steps.js";

/** The indices from the first up to the second. */
export type Range = readonly [from: number, to: number];

/** It has the parts of the tiles that it covers, from one corner to the other. */
export interface Span {
  readonly rows: number;
  readonly cols: number;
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

/** Tasks on different pieces share no tile, and so can run at once. */
export function cutAtTiles({ grid: { tileSize } }: Tiles, [from, to]: Range): Range[] {
  const pieces: Range[] = [];
  for (let start = from; start < to; start = pieces[pieces.length - 1][1]) {
    pieces.push([start, Math.min(start - (start % tileSize) + tileSize, to)]);
  }
  return pieces;
}

/** Submits a step of tile/schur/steps.ts. No operand may be empty. */
export function submit(
  flow: TaskFlow,
  step: StepName,
  reads: readonly (Span | Tile)[],
  writes: readonly (Span | Tile)[],
  scalars: readonly number[] = [],
  work: number = 0,
): void {
  const header = [STEP_NAMES.indexOf(step)];
  const tilesIn = (operands: readonly (Span | Tile)[]): Tile[] => {
    const named: Tile[] = [];
    for (const operand of operands) {
      const tiles = "tiles" in operand ? operand.tiles : [operand];
      header.push(tiles.length, operand.rows, operand.cols);
      for (const tile of tiles) named.push(tile);
    }
    return named;
  };
  flow.submit(schur.step, tilesIn(reads), tilesIn(writes), header.concat(scalars), work);
}

/** Where steps on a matrix of order n leave the numbers that decide what comes next. */
export class Report {
  readonly span: Span;
  /** Says so of the last step that was read. */
  hasFailed = false;
  private readonly numbers: Tiles;

  constructor(
    private readonly flow: TaskFlow,
    n: number,
  ) {
    this.numbers = flow.result(float64, 2 * n + 3, 1);
    this.span = span(this.numbers);
  }

  /** Waits for every task so far. A step that has failed reports nothing. */
  read(): Storage {
    const numbers = this.flow.fetchVector(this.numbers);
    this.hasFailed = numbers[0] < 0;
    return numbers.slice(1, 1 + numbers[0]);
  }
}
