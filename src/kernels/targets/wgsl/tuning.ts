/** The tuned constants of the shaders. */

/** The threads of a GPU's workgroup, where a shader has no say. Every adapter allows so many. */
export const WORKGROUP = 64;

/** A workgroup has so many `threads` down and across, each with so many `sums`, and stages `depth` steps at a time. */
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
