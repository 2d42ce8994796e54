/** Ranges of diagonals. A matrix that is stored as a band is zero outside it, whatever structure it is seen under. */

import type { Structure } from "./structure.js";

/** The diagonals from `below` under the main one to `above` over it. Either may be negative, or infinite. */
export interface Band {
  readonly below: number;
  readonly above: number;
  /** The storage has room for every tile of this size that meets the band, so that each can be written whole. */
  readonly padding?: number;
}

export const FULL: Band = { below: Infinity, above: Infinity };
export const DIAGONAL: Band = { below: 0, above: 0 };
export const EMPTY: Band = { below: 0, above: -1 };

/** The diagonals that a structure stores. */
export function bandOf(structure: Structure): Band {
  return { below: structure.stores(-1) ? Infinity : 0, above: structure.stores(1) ? Infinity : 0 };
}

/** The number of diagonals in a band. It is infinite for a triangle. */
export function widthOf({ below, above }: Band): number {
  return below + above + 1;
}

export function isBounded(band: Band): boolean {
  return widthOf(band) < Infinity;
}

export function contains({ below, above }: Band, i: number, j: number): boolean {
  return i - j <= below && j - i <= above;
}

export function covers(outer: Band, inner: Band): boolean {
  return outer.below >= inner.below && outer.above >= inner.above;
}

export function intersection(a: Band, b: Band): Band {
  return { below: Math.min(a.below, b.below), above: Math.min(a.above, b.above) };
}

export function union(a: Band, b: Band): Band {
  return { below: Math.max(a.below, b.below), above: Math.max(a.above, b.above) };
}

export function productBand(a: Band, b: Band): Band {
  return { below: a.below + b.below, above: a.above + b.above };
}

export function transposedBand({ below, above, padding }: Band): Band {
  return { below: above, above: below, padding };
}

/** The same band with room for whole tiles, because a tile that arrives from another rank is written whole. */
export function padded({ below, above }: Band, tileSize: number): Band {
  return { below, above, padding: tileSize };
}

/** The band in the coordinates of a block whose top left corner lies `down` places under the main diagonal. */
export function shiftedBand({ below, above }: Band, down: number): Band {
  return { below: below - down, above: above + down };
}

/** The diagonals on which a matrix that is stored in `band` and seen under `structure` can be other than zero. */
export function shownBand(band: Band, structure: Structure): Band {
  const stored = intersection(band, bandOf(structure));
  return structure.isMirrored ? union(stored, transposedBand(stored)) : stored;
}

/**
 * The column stride, in entries, of a band that is stored as a skewed matrix. Entry (i, j) is at i + j·stride as usual,
 * but the stride is so short that the parts of a column outside the band overlap the neighbouring columns. Reading
 * outside the band therefore stays within the buffer.
 */
export function skewedStride({ below, above, padding }: Band, rows: number): number {
  const stride = padding ? (Math.ceil(below / padding) + Math.ceil(above / padding) + 1) * padding : below + above;
  return Math.max(Math.min(stride, rows), 1);
}

/** The length, in entries, of the storage for a rows × cols matrix with that stride. */
export function skewedLength(rows: number, cols: number, stride: number): number {
  return rows * cols === 0 ? 0 : rows + (cols - 1) * stride;
}
