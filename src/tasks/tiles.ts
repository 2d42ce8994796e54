/** A matrix of tiles: the view of a grid that algorithms loop over. */

import {
  type Band,
  bandOf,
  contains,
  FULL,
  intersection,
  shiftedBand,
  shownBand,
  transposedBand,
} from "../matrix/band.js";
import type { ScalarType } from "../matrix/scalar.js";
import { general, type Structure } from "../matrix/structure.js";
import { whole } from "../matrix/whole.js";
import { check } from "../tile/view.js";
import { type Grid, type Reach, Tile } from "./tile.js";

export class Tiles {
  /** The numbers of rows and columns of tiles. */
  readonly rows: number;
  readonly cols: number;
  /** The diagonals of tiles that are not known to be zero. */
  private readonly reach: Reach;

  /**
   * @param height The number of rows of entries, as `width` is of columns.
   * @param top With `left`, the position of the view's first entry in the grid, after any transposition.
   */
  constructor(
    readonly grid: Grid,
    readonly structure: Structure = general,
    readonly transposed: boolean = false,
    readonly conjugated: boolean = false,
    readonly height: number = transposed ? grid.cols : grid.rows,
    readonly width: number = transposed ? grid.rows : grid.cols,
    private readonly top: number = 0,
    private readonly left: number = 0,
  ) {
    this.rows = Math.ceil(height / grid.tileSize);
    this.cols = Math.ceil(width / grid.tileSize);
    this.reach = grid.reach === FULL && structure === general ? FULL : this.shown(grid.reach, grid.tileSize);
  }

  get type(): ScalarType {
    return this.grid.type;
  }

  /** The diagonals of entries that are not known to be zero. */
  get band(): Band {
    return this.shown(this.grid.band, 1);
  }

  /** The diagonals that a copy with the same structure has to store. */
  get storedBand(): Band {
    return intersection(this.band, bandOf(this.structure));
  }

  get T(): Tiles {
    return this.transpose(this.conjugated);
  }

  get H(): Tiles {
    return this.transpose(this.type.isComplex && !this.conjugated);
  }

  as(structure: Structure): Tiles {
    const { grid, transposed, conjugated, height, width, top, left } = this;
    return new Tiles(grid, structure, transposed, conjugated, height, width, top, left);
  }

  /**
   * A submatrix, with bounds in entries. Each range must start at the edge of a tile or lie within one tile. A part
   * that starts on the diagonal keeps the structure.
   */
  slice(r0: number, r1: number, c0: number = 0, c1: number = this.width): Tiles {
    check(0 <= r0 && r0 <= r1 && r1 <= this.height && 0 <= c0 && c0 <= c1 && c1 <= this.width);
    const { grid, transposed, conjugated, top, left } = this;
    const fits = (start: number, count: number): boolean => {
      const skipped = start % grid.tileSize;
      return skipped === 0 || skipped + count <= grid.tileSize;
    };
    check(fits(top + r0, r1 - r0) && fits(left + c0, c1 - c0));
    return new Tiles(
      grid,
      r0 === c0 ? this.structure : general,
      transposed,
      conjugated,
      whole(r1 - r0),
      whole(c1 - c0),
      whole(top + r0),
      whole(left + c0),
    );
  }

  /** The tiles from (i, j) on. */
  from(i: number, j: number = 0): Tiles {
    const { height, width, grid } = this;
    return this.slice(Math.min(i * grid.tileSize, height), height, Math.min(j * grid.tileSize, width), width);
  }

  isStored(i: number, j: number): boolean {
    return this.structure.stores(j - i) && !this.isZero(i, j);
  }

  isZero(i: number, j: number): boolean {
    return !contains(this.reach, i, j);
  }

  get hasZeroTiles(): boolean {
    return this.isZero(0, this.cols - 1) || this.isZero(this.rows - 1, 0);
  }

  /** The tiles of column j that are not zero are those from `topOf(j)` up to `bottomOf(j)`. */
  topOf(j: number): number {
    return Math.max(j - this.reach.above, 0);
  }

  bottomOf(j: number): number {
    return Math.min(j + this.reach.below + 1, this.rows);
  }

  /** The tiles of row i that are not zero are those from `leftOf(i)` up to `rightOf(i)`. */
  leftOf(i: number): number {
    return Math.max(i - this.reach.below, 0);
  }

  rightOf(i: number): number {
    return Math.min(i + this.reach.above + 1, this.cols);
  }

  /**
   * Tile (i, j). A diagonal tile carries the structure, and a tile in the mirrored triangle is a view of the stored
   * one.
   */
  at(i: number, j: number): Tile {
    const { grid, structure, transposed, conjugated, top, left } = this;
    if (!structure.stores(j - i)) {
      check(structure.isMirrored);
      return structure.kind === "hermitian" ? this.at(j, i).H : this.at(j, i).T;
    }
    check(i >= 0 && i < this.rows && j >= 0 && j < this.cols);
    const size = grid.tileSize;
    const down = Math.floor(top / size) + i;
    const across = Math.floor(left / size) + j;
    const block = transposed ? grid.block(across, down) : grid.block(down, across);
    const rows = Math.min(size, this.height - i * size);
    const cols = Math.min(size, this.width - j * size);
    return new Tile(block, rows, cols, transposed, conjugated, i === j ? structure : general, top % size, left % size);
  }

  /** The tiles of column j from row `top` up to row `end`. */
  column(j: number, top: number = 0, end: number = this.bottomOf(j)): Tile[] {
    const tiles: Tile[] = [];
    for (let i = top; i < end; i++) tiles.push(this.at(i, j));
    return tiles;
  }

  /** The tiles of row i from column `left` up to column `end`. */
  row(i: number, left: number = 0, end: number = this.rightOf(i)): Tile[] {
    const tiles: Tile[] = [];
    for (let j = left; j < end; j++) tiles.push(this.at(i, j));
    return tiles;
  }

  /** Calls `visit` for every tile that is not known to be zero, row by row. */
  forEach(visit: (i: number, j: number) => void): void {
    for (let i = 0; i < this.rows; i++) for (let j = this.leftOf(i); j < this.rightOf(i); j++) visit(i, j);
  }

  /**
   * The diagonals of the grid's `stored` band as this view shows them.
   * @param unit The entries in one diagonal step of `stored`: 1, or the tile size.
   */
  private shown(stored: Band, unit: number): Band {
    const seen = this.transposed ? transposedBand(stored) : stored;
    return shownBand(shiftedBand(seen, Math.floor(this.top / unit) - Math.floor(this.left / unit)), this.structure);
  }

  private transpose(conjugated: boolean): Tiles {
    const { grid, structure, transposed, height, width, top, left } = this;
    return new Tiles(grid, structure.transposed, !transposed, conjugated, width, height, left, top);
  }
}
