/** Every tuned constant of the kernels and the tile operations, for each instruction set. */

export type BackendName = "avx512" | "avx2" | "wasm";

export interface Tuning {
  readonly vectorBytes: number;
  /** The vector registers that a kernel can count on. */
  readonly registers: number;
  /** A product and a sum take one rounding. */
  readonly hasFma: boolean;
  /** The micro-tile of a product is this many vectors tall… */
  readonly microVectors: number;
  /** …and this many real columns wide. A complex column takes two. */
  readonly microColumns: number;
  /** Steps of the product's inner loop in one turn. */
  readonly unroll: number;
  /** The longest sum that the micro-kernel takes in one pass (BLIS's KC). */
  readonly depthBlock: number;
  /** The part of the left operand that stays in the level-2 cache (BLIS's MC × KC). */
  readonly leftBlockBytes: number;
  /** Real columns that a single reflector takes at once. */
  readonly reflectedColumns: number;
  /** The narrowest LU and QR panels and the smallest Cholesky block that recursion makes. */
  readonly luLeaf: number;
  readonly qrLeaf: number;
  readonly choleskyLeaf: number;
  /** Sweeps of rotations run along strips of rows that are this many vectors tall. */
  readonly sweepVectors: number;
  /** The largest default tiles of these kinds of job: see `TILING`. */
  readonly productTile: number;
  readonly factorizationTile: number;
  readonly orthogonalTile: number;
}

/** What a profile may change. */
export type Tuned = Partial<
  Pick<
    Tuning,
    | "microVectors"
    | "microColumns"
    | "unroll"
    | "depthBlock"
    | "leftBlockBytes"
    | Extract<keyof Tuning, `${string}Tile`>
  >
>;

export const nativeTunings: Readonly<Record<"avx512" | "avx2", Tuning>> = {
  avx512: {
    vectorBytes: 64,
    registers: 32,
    hasFma: true,
    microVectors: 3,
    microColumns: 8,
    unroll: 4,
    depthBlock: 528,
    leftBlockBytes: 448 * 1024,
    reflectedColumns: 4,
    luLeaf: 8,
    qrLeaf: 8,
    choleskyLeaf: 32,
    sweepVectors: 4,
    productTile: 528,
    factorizationTile: 384,
    orthogonalTile: 288,
  },
  avx2: {
    vectorBytes: 32,
    registers: 16,
    hasFma: true,
    microVectors: 2,
    microColumns: 6,
    unroll: 4,
    depthBlock: 384,
    leftBlockBytes: 160 * 1024,
    reflectedColumns: 4,
    luLeaf: 8,
    qrLeaf: 8,
    choleskyLeaf: 32,
    sweepVectors: 2,
    productTile: 384,
    factorizationTile: 384,
    orthogonalTile: 288,
  },
};

const plainWasm: Tuning = {
  vectorBytes: 16,
  registers: 16,
  hasFma: false,
  microVectors: 2,
  microColumns: 4,
  unroll: 1,
  depthBlock: 384,
  leftBlockBytes: 160 * 1024,
  reflectedColumns: 4,
  luLeaf: 8,
  qrLeaf: 8,
  choleskyLeaf: 16,
  sweepVectors: 2,
  productTile: 384,
  factorizationTile: 384,
  orthogonalTile: 288,
};

/** A fused multiply-add needs no register for the product, which leaves room for twelve sums among sixteen. */
export const wasmTunings: Readonly<Record<"plain" | "fused", Tuning>> = {
  plain: plainWasm,
  fused: { ...plainWasm, hasFma: true, microColumns: 6, unroll: 2 },
};

/** A panel is a leaf, however wide, while rows × columns² is at most this: halving it would cost more in calls. */
export const LEAF_PRODUCTS = { lu: 4e6, qr: 3e5 } as const;

/** Products with at most this many columns run as matrix-vector products, which pack nothing. */
export const THIN_PRODUCT = 2;

/** Packing an operand pays only if the other has more than this many micro-panels. */
export const PANELS_TO_PACK = 8;

/** Columns that a matrix-vector product streams at once. */
export const STREAMED_COLUMNS = 4;

/** Columns in which rows that lie across them are exchanged at once. */
export const SWAPPED_COLUMNS = 8;

/** A triangular operand of a product is cut into steps of about this size, and the zeros beside them are skipped. */
export const TRIANGLE_STEP = 48;

/** A band of at most this many diagonals is one tile, and has kernels of its own… */
export const NARROW_BAND = 128;

/** …or, where it has none, is taken in dense blocks of this size. */
export const BAND_BLOCK = 48;

/** Columns that QR with column pivoting factors before it updates the rest. */
export const PIVOTED_BLOCK = 32;

/** QR sweeps reach the eigenvectors so many in one pass through the registers, in one task, and between two waits. */
export const SWEEPS = { fused: 4, batched: 64, pending: 256 } as const;
/** The reduction to Hessenberg form. A matrix-vector product is up to `parts` tasks of at least `partEntries`. */
export const HESSENBERG = { panel: 48, parts: 4, partEntries: 2 ** 18 } as const;

/** The QR iteration and the eigenvectors. */
export const SCHUR = {
  /** A block of up to this order is finished in one window. Smaller tiles lower it, as far as `leastDirect`. */
  direct: 96,
  leastDirect: 8,
  /** A sweep takes this many shifts for each √n… */
  shiftsPerRoot: 2.2,
  /** …and the deflation window has this many rows for each shift. */
  windowPerShift: 1.5,
  /** If this share of the window deflates, another window is cheaper than a sweep. */
  deflatedToSkipSweep: 0.25,
  /** A sweep's similarity is a band, and is multiplied by so many columns at a time. */
  bandStep: 48,
  /** Rows of a back substitution between its products. */
  substitutionBlock: 32,
} as const;

/** Steps of a double-double sum between its renormalizations. */
export const DOUBLED_UNROLL = 8;

/** Rows that a double-double Gram matrix takes at once. */
export const DOUBLED_DEPTH = 256;

/** The rows of a sparse problem are cut into about `count` blocks, of `least` to `most` entries and rows together. */
export const SPARSE_BLOCKS = { count: 8, least: 2 ** 15, most: 2 ** 18, rowsOnGpu: 2 ** 20 } as const;

/** A slice of a sparse matrix has at most `most` times its entries, with the zeros that pad it. */
export const SLICE_PADDING = {
  most: 2,
  /** Sliced ELL beats CSR up to this many times the entries, and this many zeros for each row besides. */
  gathered: 1.25,
  perRow: 4,
  /** Diagonals beat sliced ELL up to this many times its entries. */
  diagonal: 1.5,
} as const;

/** A slice may share its values with one of about so many before it. */
export const REMEMBERED_SLICES = 256;

/** A product of tall matrices takes at most so many columns of the thinner at once. */
export const TALL_COLUMNS = 5;

/** The most steps of Lanczos's recurrence between two passes over its basis. */
export const LANCZOS_BLOCK = 10;

/** The iterations of CG between two looks at its state. */
export const CG_BATCH = 64;

export const CACHE_LINE = 64;

/** How far ahead a micro-tile fetches its right operand. */
export const PREFETCH_DISTANCE = 8 * CACHE_LINE;

/** How far ahead the packed diamonds of a back-transformation are fetched. */
export const DIAMOND_PREFETCH = 64 * CACHE_LINE;

/** A product that fills a triangle computes diagonal blocks of at least this size whole. */
export const LEAST_DIAGONAL_BLOCK = 16;

/** The lines of a default tile are a multiple of this: whole cache lines, and mostly whole micro-tiles. */
export const TILE_GRAIN_BYTES = 192;

/**
 * By default a matrix has about `count` tiles a side, of `least` to `most` rows. Factorizations take more, so that
 * their panels are a small part of the work. A pass over a narrow matrix takes tiles of `least`² entries.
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

/** A QR factorization of up to so many columns has one column of tiles. */
export const ONE_PANEL = 144;

/** Complex tiles are smaller by this factor. */
export const COMPLEX_TILE_SHARE = 2 / 3;

/** A visit to an entry in memory takes as long as this many multiplications in a product. */
export const PRODUCTS_PER_VISIT = 16;

export const MAX_THREADS = 1024;

/** Each further thread needs this many real multiplications to be worth waking… */
export const PRODUCTS_PER_THREAD = 5e6;

/** …and this many, over all calls so far, to be worth starting. */
export const PRODUCTS_TO_START_THREADS = 2e8;

/** Up to these sizes, plain loops finish before the kernels could be set up: see algorithms/tiny.ts. */
export const TINY = { products: 13 ** 3, order: 36, entries: 1024 } as const;

/** A panel of so many tiles and multiplications is split into halves, at a multiple of `grain` columns. */
export const SPLIT_PANEL = { tiles: 6, products: 6e7, grain: 24 } as const;

/** A sum on the critical path is taken in chains of so many tiles. */
export const CHAINED_TILES = 4;

/** A first match of tournament pivoting has at most this many tiles. */
export const MATCH_TILES = 4;

/** A leaf of a QR tree has at most this many tiles. */
export const DOMAIN_TILES = 8;

/** From this many rows to a column on, QR takes the tree by default. */
export const TALL_RATIO = 4;

/** Up to this many entries, two more passes over the matrix cost so little that `lstsq` corrects its solution. */
export const CORRECTED_ENTRIES = 2 ** 16;

/** `ldl` takes at least this many steps. */
export const AASEN_STEPS = 8;

/** From these orders on, two stages reduce a matrix faster than one. Vectors cost two stages more. */
export const TWO_STAGES_FROM = {
  hermitian: { values: 1400, vectors: 1600 },
  bidiagonal: { values: 900, vectors: 1400 },
} as const;

/** Columns that the one-stage tridiagonalization reduces before it updates the rest. */
export const TRIDIAGONAL_PANEL = 24;
/** A task takes this many such panels, and progress is reported between tasks. */
export const PANELS_IN_TASK = 4;

/** The band that a reduction aims for. One that is wider than the second number is narrowed before it is chased. */
export const BAND_WIDTH = 48;
export const WIDEST_CHASED = 144;

/** A task of a bulge chase takes so many steps of so many sweeps. */
export const CHASE = { sweeps: 8, steps: 8 } as const;

/** Divide and conquer ends at this order… */
export const DIVIDE_LEAF = 64;

/** …and forms this many columns of tiles of a merge's vectors at once. */
export const MERGE_COLUMNS = 2;

/** From this many rows to a column on, the SVD starts with a QR factorization. */
export const QR_FIRST_RATIO = 1.6;

/**
 * A task of a batch has about this many multiplications, and at most this many products. A long batch takes several
 * calls, so that its bookkeeping dies young and its copies for WebAssembly stay few.
 */
export const BATCH = { products: 2 ** 20, items: 64, itemsInCall: 1024 } as const;

/** A thread that waits for messages polls this often, and then between naps, which frees its core for others. */
export const POLLS_BEFORE_NAP = 500;
export const POLL_NAP_MS = 0.05;

/** Workspaces of a tile's size that each further thread keeps free, so that reusing one holds no task up. */
export const SPARE_WORKSPACES = 6;

/** Buffers beyond the least that would do, where memory is tight: they let the next tasks start early. */
export const SPARE_BUFFERS = 8;

/** The threads of a GPU's workgroup, where a shader has no say. Every adapter allows so many. */
export const WORKGROUP = 64;

/** A workgroup has so many `threads` down and across, each with so many `sums`, and stages `depth` steps at a time. */
export interface GemmTiling {
  readonly threads: readonly [number, number];
  readonly sums: readonly [number, number];
  readonly depth: number;
}

/** A product on a GPU takes the first that the adapter allows, and that its result fills more than half of, or the last. */
export const GEMM_TILINGS: readonly GemmTiling[] = [
  { threads: [16, 16], sums: [4, 4], depth: 16 },
  { threads: [8, 8], sums: [4, 4], depth: 8 },
  { threads: [8, 8], sums: [2, 1], depth: 8 },
];

/** The sides of the squares in which a workgroup solves with a triangle, and takes inner products. */
export const TRIANGLE_SIDE = 8;
export const DOT_SIDE = 4;

/** The columns of a Hermitian matrix that a workgroup stages at once, and the vectors that it takes through a chase. */
export const SYMV_COLUMNS = 16;
export const SWEPT_COLUMNS = 8;

/** The first stage of a sum on a GPU has a workgroup for every so many `rows`, and at `most` so many. */
export const REDUCTION_GROUPS = { rows: 1024, most: 256 } as const;

/** `TILING` on a GPU, where the panels must be a smaller part of the work, and tiles are whole blocks of a product. */
export const GPU_TILING = {
  product: { count: 6, least: 64, most: 1024 },
  factorization: { count: 16, least: 16, most: 512 },
  orthogonal: { count: 16, least: 16, most: 512 },
} as const;

/** A GPU's commands are submitted once they have so much `work`, and so many submissions may be under way. */
export const SUBMISSIONS = { work: 2 ** 28, inFlight: 2 } as const;
