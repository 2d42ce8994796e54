/** The values that each member of a `GemmTiling` may take. The tuner searches them, and shaders.ts numbers them. */

export const TILING_CHOICES = { threads: [4, 8, 16, 32], sums: [1, 2, 4, 8], depth: [4, 8, 16, 32] } as const;
