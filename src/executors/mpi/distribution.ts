/** Which rank owns each tile, and where a rank keeps its own. */

import { CACHE_LINE } from "../../kernels/tuning.js";
import { type Band, contains, FULL } from "../../matrix/band.js";
import type { Order } from "../../matrix/matrix.js";
import { type Reach, rescaled, type Shape } from "../../tasks/tile.js";

export interface Distribution {
  readonly tileSize: number;
  /** Defined for every tile of a matrix of any size, so that results can follow their operands. */
  owner(i: number, j: number): number;
  /** The process grid, if the distribution is block-cyclic. */
  readonly grid?: readonly [p: number, q: number];
}

/** Ranks fill the grid row by row, as in ScaLAPACK by default. */
export function blockCyclic(tileSize: number, [p, q]: readonly [number, number]): Distribution {
  return { tileSize, grid: [p, q], owner: (i, j) => (i % p) * q + (j % q) };
}

/** A pattern of owners, given row by row, that repeats beyond its edges. */
export function tabulated(tileSize: number, owners: Int32Array, width: number): Distribution {
  const height = owners.length / width;
  return { tileSize, owner: (i, j) => owners[(i % height) * width + (j % width)] };
}

export function transposedDistribution({ tileSize, owner }: Distribution): Distribution {
  return { tileSize, owner: (i, j) => owner(j, i) };
}

/** The most nearly square grid, with no more rows than columns. */
export function squarestGrid(ranks: number): [p: number, q: number] {
  let p = Math.floor(Math.sqrt(ranks));
  while (ranks % p !== 0) p--;
  return [p, ranks / p];
}

export interface Layout extends Shape {
  readonly distribution: Distribution;
  readonly order: Order;
  readonly reach: Reach;
  /** The entries that can be other than zero, if they are fewer than its tiles hold. */
  readonly band?: Band;
}

export function bandOfLayout({ reach, distribution, band }: Layout): Band {
  return band ?? rescaled(reach, distribution.tileSize, 1);
}

/** The layout that has only the tiles that meet `band`. */
export function layoutFor(
  { type, rows, cols, order, band = FULL }: Shape & { readonly order: Order; readonly band?: Band },
  distribution: Distribution,
): Layout {
  const reach = rescaled(band, 1, distribution.tileSize);
  return { type, rows, cols, order, distribution, reach, band: { below: band.below, above: band.above } };
}

/** A tile in a rank's array. The offset and the distance between its rows or columns count entries. */
export interface TileSlot {
  readonly i: number;
  readonly j: number;
  readonly rows: number;
  readonly cols: number;
  readonly offset: number;
  readonly stride: number;
}

/** One rank's tiles, and the length of the array that holds them. */
export interface Share {
  readonly slots: readonly TileSlot[];
  readonly length: number;
}

/**
 * The default layout of a rank's tiles. Each is contiguous, so that it can be sent without a copy, and is aligned to a
 * cache line.
 */
export function contiguousShare(layout: Layout, rank: number): Share {
  const line = CACHE_LINE / layout.type.bytes;
  let length = 0;
  const slots = tilesOf(layout, rank).map((tile) => {
    const offset = length;
    length += Math.ceil((tile.rows * tile.cols) / line) * line;
    return { ...tile, offset, stride: layout.order === "row" ? tile.cols : tile.rows };
  });
  return { slots, length };
}

/** ScaLAPACK's layout: a rank's tiles form one column-major matrix, whose columns are `stride` entries apart. */
export function scalapackShare(layout: Layout, rank: number, stride: number): Share {
  const { tileSize, grid: [p, q] = [1, 1] } = layout.distribution;
  const slots = tilesOf(layout, rank).map((tile) => {
    const offset = (Math.floor(tile.i / p) + Math.floor(tile.j / q) * stride) * tileSize;
    return { ...tile, offset, stride };
  });
  const last = slots.at(-1);
  return { slots, length: last ? last.offset + (last.cols - 1) * stride + last.rows : 0 };
}

/** How many of `count` indices process `at` of `period` owns in a block-cyclic distribution (ScaLAPACK's NUMROC). */
export function cyclicCount(count: number, tileSize: number, at: number, period: number): number {
  const round = tileSize * period;
  return Math.floor(count / round) * tileSize + Math.min(Math.max((count % round) - at * tileSize, 0), tileSize);
}

function tilesOf({ rows, cols, distribution, reach }: Layout, rank: number): Omit<TileSlot, "offset" | "stride">[] {
  const size = distribution.tileSize;
  const tiles: Omit<TileSlot, "offset" | "stride">[] = [];
  for (let i = 0; i * size < rows; i++) {
    for (let j = Math.max(0, i - reach.below); j * size < cols && contains(reach, i, j); j++) {
      if (distribution.owner(i, j) !== rank) continue;
      tiles.push({ i, j, rows: Math.min(size, rows - i * size), cols: Math.min(size, cols - j * size) });
    }
  }
  return tiles;
}
