/** The size of a call, from which its tiles and its threads follow. */

import type { ScalarType } from "../matrix/scalar.js";
import type { TILING } from "./tuning.js";

/** An estimate of a call's work and of the memory that its tasks need. */
export interface Job {
  readonly kind: keyof typeof TILING;
  readonly type: ScalarType;
  /** The sizes of the index ranges. */
  readonly extents: readonly number[];
  /** About how many multiplications, and how many visits to entries besides. */
  readonly products: number;
  readonly visits: number;
  /**
   * The tallest part of a column that one task uses, if that is more than a few tiles: `rows` rows plus `tiles` tiles.
   */
  readonly span?: { readonly rows: number; readonly tiles: number };
  /**
   * How many columns of that height the workspaces take, besides one for a panel. If there are any, a task may use two
   * columns.
   */
  readonly spareColumns?: number;
  /** The number of diagonals of the matrix, if it is a band. */
  readonly bandwidth?: number;
  /** A tile size that the form of the factors depends on. It overrides the caller's. */
  readonly tileSize?: number;
  /** The job is a batch, whose tasks are independent however few tiles each matrix has. */
  readonly isBatch?: boolean;
  /** Most of the job's work is in single precision, whatever its type. */
  readonly isMixed?: boolean;
}
