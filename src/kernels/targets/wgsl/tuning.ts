/** The tuned constants of the shaders. */

/** The default number of threads in a workgroup, which every adapter supports. */
export const WORKGROUP = 64;

/** A workgroup has `threads` down and across, each of which holds `sums`. It stages `depth` steps at a time. */
export interface GemmTiling {
  readonly threads: readonly [number, number];
  readonly sums: readonly [number, number];
  readonly depth: number;
}

/**
 * The block shapes of a product on a GPU. It takes the first that the adapter allows and that its result fills more
 * than half of, and otherwise the last.
 */
export const GEMM_TILINGS: readonly GemmTiling[] = [
  { threads: [16, 16], sums: [4, 4], depth: 16 },
  { threads: [8, 8], sums: [4, 4], depth: 8 },
  { threads: [8, 8], sums: [2, 1], depth: 8 },
];

/** The side of the squares in which a workgroup solves with a triangle. */
export const TRIANGLE_SIDE = 8;

/** The side of the squares in which a workgroup takes inner products. */
export const DOT_SIDE = 4;

/** The columns of a Hermitian matrix that a workgroup stages at once. */
export const SYMV_COLUMNS = 16;

/** The vectors that a workgroup takes through the reflectors of a bulge chase. */
export const SWEPT_COLUMNS = 8;
