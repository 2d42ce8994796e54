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

/** Infinite for a triangle. */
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

/** The storage for a band whose tiles are written whole, as they are when they come from another rank. */
export function padded({ below, above }: Band, tileSize: number): Band {
  return { below, above, padding: tileSize };
}

/** The band as a block sees it whose corner lies `down` places under the main diagonal. */
export function shiftedBand({ below, above }: Band, down: number): Band {
  return { below: below - down, above: above + down };
}

/** Where a matrix that is stored in `band` and seen under `structure` can be other than zero. */
export function shownBand(band: Band, structure: Structure): Band {
  const stored = intersection(band, bandOf(structure));
  return structure.isMirrored ? union(stored, transposedBand(stored)) : stored;
}

/**
 * The entries between the starts of the columns when a band is stored as a skewed matrix: entry (i, j) is at
 * i + j·stride as usual, but a column's unused ends lie over its neighbours. Any entry can be read without harm.
 */
export function skewedStride({ below, above, padding }: Band, rows: number): number {
  const stride = padding ? (Math.ceil(below / padding) + Math.ceil(above / padding) + 1) * padding : below + above;
  return Math.max(Math.min(stride, rows), 1);
}

/** The entries from the first to the last of a rows × cols matrix with that stride. */
export function skewedLength(rows: number, cols: number, stride: number): number {
  return rows * cols === 0 ? 0 : rows + (cols - 1) * stride;
}
