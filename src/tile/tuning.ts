/** The tuned constants of the serial routines. Those that depend on the instruction set are in kernels/tuning.ts. */

/** A panel is a leaf, however wide, while rows × columns² is at most this: halving it would cost more in calls. */
export const LEAF_PRODUCTS = { lu: 4e6, qr: 3e5 } as const;

/** Products with at most this many columns run as matrix-vector products, which pack nothing. */
export const THIN_PRODUCT = 2;

/** Packing an operand pays only if the other has more than this many micro-panels. */
export const PANELS_TO_PACK = 8;

/** Columns in which rows that lie across them are exchanged at once. */
export const SWAPPED_COLUMNS = 8;

/** A triangular operand of a product is cut into steps of about this size, and the zeros beside them are skipped. */
export const TRIANGLE_STEP = 48;

/** A product that fills a triangle computes diagonal blocks of at least this size whole. */
export const LEAST_DIAGONAL_BLOCK = 16;

/** Columns that QR with column pivoting factors before it updates the rest. */
export const PIVOTED_BLOCK = 32;

/** Rows that a double-double Gram matrix takes at once. */
export const DOUBLED_DEPTH = 256;

/** Columns that the one-stage tridiagonalization reduces before it updates the rest. */
export const TRIDIAGONAL_PANEL = 24;

/** An operation that has no band kernel takes a compact band in dense blocks of this size. */
export const BAND_BLOCK = 48;

/** The similarity of a QR sweep is a band, which is multiplied by this many columns at a time. */
export const SIMILARITY_STEP = 48;

/** The rows that a back substitution for eigenvectors takes between two products. */
export const SUBSTITUTION_BLOCK = 32;
