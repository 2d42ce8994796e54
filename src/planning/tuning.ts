/** The tuned constants by which a call gets its method, its tiles and its threads. */

import type { BackendName, TunedKernels, Tuning } from "../kernels/tuning.js";
import { nativeTunings } from "../kernels/tuning.js";

/** The largest default tiles of three kinds of job: see `TILING`. A profile may change them. */
export interface LargestTiles {
  readonly productTile: number;
  readonly factorizationTile: number;
  readonly orthogonalTile: number;
}

/** All that a default tile size depends on, besides the job. No tile is deeper than the kernels' `depthBlock`. */
export type TileLimits = LargestTiles & Pick<Tuning, "depthBlock">;

/** What a profile may change. */
export type Tuned = TunedKernels & Partial<LargestTiles>;

export const LARGEST_TILES: Readonly<Record<BackendName, LargestTiles>> = {
  avx512: { productTile: 528, factorizationTile: 384, orthogonalTile: 288 },
  avx2: { productTile: 384, factorizationTile: 384, orthogonalTile: 288 },
  wasm: { productTile: 384, factorizationTile: 384, orthogonalTile: 288 },
};

/**
 * The limits for the tiles in which a matrix is stored. They are fixed, since ranks on different processors must agree.
 */
export const PORTABLE_LIMITS: TileLimits = { ...LARGEST_TILES.avx2, depthBlock: nativeTunings.avx2.depthBlock };

/**
 * The default tiles of each kind of job: about `count` tiles a side, of `least` to `most` rows. Factorizations take
 * more tiles, so that their panels are a small part of the work. A pass over a narrow matrix takes tiles of `least`²
 * entries.
 */
export const TILING = {
  product: { count: 4, least: 192, most: "productTile" },
  factorization: { count: 10, least: 144, most: "factorizationTile" },
  orthogonal: { count: 12, least: 120, most: "orthogonalTile" },
  indefinite: { count: 24, least: 48, most: 240 },
  // Larger tiles are a little faster, but with vectors their buffers would add a matrix to the memory in use.
  eigenvectors: { count: 8, least: 168, most: 192 },
  eigenvalues: { count: 8, least: 168, most: 384 },
  bidiagonal: { count: 16, least: 48, most: 96 },
  schur: { count: 6, least: 144, most: 384 },
  band: { count: 4, least: 48, most: 240 },
  pass: { count: 1, least: 256, most: 384 },
} as const;

/** `TILING` on a GPU, where the panels must be a smaller part of the work, and tiles are whole blocks of a product. */
export const GPU_TILING = {
  product: { count: 6, least: 64, most: 1024 },
  factorization: { count: 16, least: 16, most: 512 },
  orthogonal: { count: 16, least: 16, most: 512 },
} as const;

/**
 * A default tile's side is a multiple of this many bytes, which makes whole cache lines and mostly whole micro-tiles.
 */
export const TILE_GRAIN_BYTES = 192;

/** A QR factorization of up to this many columns has one column of tiles. */
export const ONE_PANEL = 144;

/** Complex tiles are smaller by this factor. */
export const COMPLEX_TILE_SHARE = 2 / 3;

/** `ldl` takes at least this many steps. */
export const AASEN_STEPS = 8;

/** A band of at most this many diagonals is one tile, for which there are band kernels. */
export const NARROW_BAND = 128;

/** The rows of a sparse problem are cut into about `count` blocks, of `least` to `most` entries and rows together. */
export const SPARSE_BLOCKS = { count: 8, least: 2 ** 15, most: 2 ** 18, rowsOnGpu: 2 ** 20 } as const;

/** A visit to an entry in memory takes as long as this many multiplications in a product. */
export const PRODUCTS_PER_VISIT = 16;

/** Each further thread needs this many real multiplications to be worth waking. */
export const PRODUCTS_PER_THREAD = 5e6;

/** Each further thread needs this many real multiplications, over all calls so far, to be worth starting. */
export const PRODUCTS_TO_START_THREADS = 2e8;

/** A panel of at least this many tiles and multiplications is split into halves, at a multiple of `grain` columns. */
export const SPLIT_PANEL = { tiles: 6, products: 6e7, grain: 24 } as const;

/** A sum on the critical path is split into chains of this many tiles. */
export const CHAINED_TILES = 4;

/** A merge of divide and conquer forms this many columns of tiles of its vectors at once. */
export const MERGE_COLUMNS = 2;

/** QR uses a reduction tree by default if the ratio of rows to columns is at least this. */
export const TALL_RATIO = 4;

/** The SVD starts with a QR factorization if the ratio of rows to columns is at least this. */
export const QR_FIRST_RATIO = 1.6;

/**
 * From these orders on, two stages reduce a matrix faster than one. The orders are higher with vectors, which need a
 * second back-transformation.
 */
export const TWO_STAGES_FROM = {
  hermitian: { values: 1400, vectors: 1600 },
  bidiagonal: { values: 900, vectors: 1400 },
} as const;

/** An MPI rank sets buffers for receiving aside for at most this many steps, however far the lookahead reaches. */
export const MOST_STEPS_AHEAD = 2;

/** The least file size that gets an I/O thread. Smaller files are read before the thread could start. */
export const BYTES_FOR_IO_THREAD = 2 ** 22;
