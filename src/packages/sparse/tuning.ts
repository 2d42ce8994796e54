/** The tuned constants of sparse storage and of Lanczos's method. */

/** A slice of a sparse matrix has at most `most` times its entries, with the zeros that pad it. */
export const SLICE_PADDING = {
  most: 2,
  /** Sliced ELL beats CSR while it stores at most `gathered` times the entries, plus `perRow` zeros for each row. */
  gathered: 1.25,
  perRow: 4,
  /** Diagonals beat sliced ELL up to this many times its entries. */
  diagonal: 1.5,
} as const;

/** A slice may share its values with one of about this many slices before it. */
export const REMEMBERED_SLICES = 256;

/** The most steps of Lanczos's recurrence between two passes over its basis. */
export const LANCZOS_BLOCK = 10;
