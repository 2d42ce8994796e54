/** The tuned constants of the kernels: first those that depend on the instruction set, and then the others. */

export type BackendName = "avx512" | "avx2" | "wasm";

export interface Tuning {
  readonly vectorBytes: number;
  /** The vector registers that a kernel can count on. */
  readonly registers: number;
  /** A product and a sum take one rounding. */
  readonly hasFma: boolean;
  /** The height of a product's micro-tile, in vectors. */
  readonly microVectors: number;
  /** Its width, in real columns. A complex column takes two. */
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
}

/** What a profile may change. */
export type TunedKernels = Partial<
  Pick<Tuning, "microVectors" | "microColumns" | "unroll" | "depthBlock" | "leftBlockBytes">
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
};

/** A fused multiply-add needs no register for the product, which leaves room for twelve sums among sixteen. */
export const wasmTunings: Readonly<Record<"plain" | "fused", Tuning>> = {
  plain: plainWasm,
  fused: { ...plainWasm, hasFma: true, microColumns: 6, unroll: 2 },
};

/** Columns that a matrix-vector product streams at once. */
export const STREAMED_COLUMNS = 4;

/** Steps of a double-double sum between its renormalizations. */
export const DOUBLED_UNROLL = 8;

/** A product of tall matrices takes at most this many columns of the thinner one at once. */
export const TALL_COLUMNS = 5;

/** The iterations of CG between two checks of its convergence. */
export const CG_BATCH = 64;

/** In bytes. */
export const CACHE_LINE = 64;

/** How far ahead a micro-tile fetches its right operand. */
export const PREFETCH_DISTANCE = 8 * CACHE_LINE;

/** How far ahead the packed diamonds of a back-transformation are fetched. */
export const DIAMOND_PREFETCH = 64 * CACHE_LINE;

/** The QR sweeps that reach the eigenvectors in one pass through the registers. */
export const FUSED_SWEEPS = 4;

/** The widest band whose bulges are chased one reflector at a time. A wider one is narrowed first. */
export const WIDEST_CHASED = 144;
