/** The tuned constants of the tile algorithms, which are the same for every executor. */

/** Up to these sizes, plain loops finish before the kernels could be set up: see algorithms/tiny.ts. */
export const TINY = { products: 13 ** 3, order: 36, entries: 1024 } as const;

/** A first match of tournament pivoting has at most this many tiles. */
export const MATCH_TILES = 4;

/** A leaf of a QR tree has at most this many tiles. */
export const DOMAIN_TILES = 8;

/** Up to this many entries, two more passes over the matrix cost so little that `lstsq` corrects its solution. */
export const CORRECTED_ENTRIES = 2 ** 16;

/** A task of a bulge chase takes this many `steps` of this many `sweeps`. */
export const CHASE = { sweeps: 8, steps: 8 } as const;

/**
 * The reduction to Hessenberg form: its panel width, and that a matrix-vector product is split into up to `parts`
 * tasks, one for each `partEntries` entries.
 */
export const HESSENBERG = { panel: 48, parts: 4, partEntries: 2 ** 18 } as const;

/** A task of the one-stage tridiagonalization takes this many panels, and progress is reported between tasks. */
export const PANELS_IN_TASK = 4;

/** The width of the band that the first stage of a reduction aims for. */
export const BAND_WIDTH = 48;

/** Divide and conquer solves a problem of up to this order directly. */
export const DIVIDE_LEAF = 64;

/**
 * A task applies up to `batched` QR sweeps to the eigenvectors, and up to `pending` are submitted between two waits.
 */
export const SWEEPS = { batched: 64, pending: 256 } as const;

/** The multishift QR iteration. */
export const SCHUR = {
  /** A block of up to this order is finished in one window. Smaller tiles lower it, as far as `leastDirect`. */
  direct: 96,
  leastDirect: 8,
  /** A sweep takes this many shifts for each √n. */
  shiftsPerRoot: 2.2,
  /** The deflation window has this many rows for each shift. */
  windowPerShift: 1.5,
  /** If this share of the window deflates, another window is cheaper than a sweep. */
  deflatedToSkipSweep: 0.25,
} as const;
