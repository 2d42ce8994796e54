/** Tiles: what algorithms name and tasks operate on. A tile says which entries, and not where they are. */

import { type Band, FULL, transposedBand, widthOf } from "../matrix/band.js";
import type { Order } from "../matrix/matrix.js";
import type { ScalarType } from "../matrix/scalar.js";
import { general, type Structure } from "../matrix/structure.js";
import { whole } from "../matrix/whole.js";
import { bandOfBlock, check, View } from "../tile/view.js";

export interface Shape {
  readonly type: ScalarType;
  readonly rows: number;
  readonly cols: number;
}

/** The unit of dependency tracking and of data movement, like a StarPU data handle. Each executor has its own kind. */
export interface Block extends Shape {
  /** The matrix that the block is part of, if any. */
  readonly grid?: Grid;
  readonly order: Order;
}

/** How many diagonals of blocks a matrix has under and over the main one. The other blocks take no space. */
export type Reach = Band;

/** The reach, in tiles of size `to`, that covers a triangle or a band with `reach` in tiles of size `from`. */
export function rescaled({ below, above }: Reach, from: number, to: number): Reach {
  const cover = (tiles: number): number => (from === to ? tiles : Math.ceil((tiles * from) / to));
  return { below: cover(below), above: cover(above) };
}

/** A matrix that an executor holds as square blocks, ragged in the last row and column. */
export abstract class Grid<B extends Block = Block> implements Shape {
  readonly type: ScalarType;
  readonly rows: number;
  readonly cols: number;
  readonly blockRows: number;
  readonly blockCols: number;
  readonly reach: Reach;
  /**
   * The blocks that have been asked for. The array has holes, and engines store it sparsely if they are many. It starts
   * with room for one, since most grids have no more and growing an array is slow.
   */
  private readonly blocks: (B | undefined)[] = [undefined];

  /** @param band The stored diagonals, counted in entries and not in blocks. */
  constructor(
    { type, rows, cols }: Shape,
    readonly tileSize: number,
    readonly band: Band = FULL,
  ) {
    this.reach = band === FULL ? FULL : rescaled(band, 1, tileSize);
    this.type = type;
    this.rows = whole(rows);
    this.cols = whole(cols);
    this.blockRows = Math.ceil(rows / tileSize);
    this.blockCols = Math.ceil(cols / tileSize);
  }

  /** Whether `overwrite` may put a result here. */
  get isWritable(): boolean {
    return false;
  }

  /** Whether the grid is a single block of which only the band is stored. */
  get isCompact(): boolean {
    return false;
  }

  /**
   * The largest number of local blocks that an update multiplies by the same operand, and so can share a packed copy.
   */
  get sharers(): number {
    return Math.min(this.blockRows, this.blockCols, widthOf(this.reach));
  }

  block(i: number, j: number): B {
    check(i >= 0 && i < this.blockRows && j >= 0 && j < this.blockCols);
    const key = i * this.blockCols + j;
    let block = this.blocks[key];
    if (!block) {
      const { type, rows, cols, tileSize: size } = this;
      block = this.createBlock(i, j, {
        type,
        rows: Math.min(size, rows - i * size),
        cols: Math.min(size, cols - j * size),
      });
      this.blocks[key] = block;
    }
    return block;
  }

  protected abstract createBlock(i: number, j: number, shape: Shape): B;
}

/** A view of a rectangle in a block. */
export class Tile<B extends Block = Block> implements Shape {
  constructor(
    readonly block: B,
    readonly rows: number = block.rows,
    readonly cols: number = block.cols,
    readonly transposed: boolean = false,
    readonly conjugated: boolean = false,
    readonly structure: Structure = general,
    readonly top: number = 0,
    readonly left: number = 0,
  ) {}

  get type(): ScalarType {
    return this.block.type;
  }

  get order(): Order {
    return (this.block.order === "row") === this.transposed ? "column" : "row";
  }

  get T(): Tile<B> {
    return this.transpose(this.conjugated);
  }

  get H(): Tile<B> {
    return this.transpose(this.type.isComplex && !this.conjugated);
  }

  as(structure: Structure): Tile<B> {
    return new Tile(this.block, this.rows, this.cols, this.transposed, this.conjugated, structure, this.top, this.left);
  }

  /** The same view of a copy of the block. */
  on<C extends Block>(copy: C): Tile<C> {
    return new Tile(copy, this.rows, this.cols, this.transposed, this.conjugated, this.structure, this.top, this.left);
  }

  /**
   * A rectangle of this tile. It keeps the structure if it starts on the diagonal, and is otherwise read as it is
   * stored.
   */
  slice(r0: number, r1: number, c0: number = 0, c1: number = this.cols): Tile<B> {
    check(0 <= r0 && r0 <= r1 && r1 <= this.rows && 0 <= c0 && c0 <= c1 && c1 <= this.cols);
    const { block, transposed, conjugated, top, left } = this;
    const structure = r0 === c0 ? this.structure : general;
    return new Tile(
      block,
      (r1 - r0) | 0,
      (c1 - c0) | 0,
      transposed,
      conjugated,
      structure,
      (top + r0) | 0,
      (left + c0) | 0,
    );
  }

  /** The kernel view of this tile's entries, given the view of its whole block. */
  within(block: View): View {
    const { rows, cols, transposed, conjugated, structure, top, left } = this;
    const down = transposed ? block.colStride : block.rowStride;
    const across = transposed ? block.rowStride : block.colStride;
    check(
      top + rows <= (transposed ? block.cols : block.rows) && left + cols <= (transposed ? block.rows : block.cols),
    );
    const address = block.address + top * down + left * across;
    const band =
      block.band && bandOfBlock(transposed ? transposedBand(block.band) : block.band, top - left, rows, cols);
    return new View(block.type, address, rows, cols, down, across, conjugated !== block.conjugated, structure, band);
  }

  private transpose(conjugated: boolean): Tile<B> {
    const { block, rows, cols, transposed, structure, top, left } = this;
    return new Tile(block, cols, rows, !transposed, conjugated, structure.transposed, left, top);
  }
}
