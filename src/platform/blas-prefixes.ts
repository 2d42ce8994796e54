/**
 * The first letters of BLAS and LAPACK names, in the order of `ScalarType.id`: real before complex, single before
 * double.
 */
export const PREFIXES = ["s", "d", "c", "z"] as const;
export type Prefix = (typeof PREFIXES)[number];
