/** The size of a call, from which its tiles and its threads follow. */

import type { ScalarType } from "../matrix/scalar.js";
import type { TILING } from "./tuning.js";

/** What a call amounts to. */
export interface Job {
  readonly kind: keyof typeof TILING;
  readonly type: ScalarType;
  /** The sizes of the index ranges. */
  readonly extents: readonly number[];
  /** About how many multiplications, and how many visits to entries besides. */
  readonly products: number;
  readonly visits: number;
  /** The most of a column that one task names, if that is more than a few tiles: so many rows, and tiles besides. */
  readonly span?: { readonly rows: number; readonly tiles: number };
  /** Such columns that workspaces take, besides one for a panel. With any, a task may name two columns. */
  readonly spareColumns?: number;
  /** The diagonals of the matrix, if it is a band. */
  readonly bandwidth?: number;
  /** That of factors whose form depends on it. It goes before the caller's. */
  readonly tileSize?: number;
  /** Its tasks are independent, however few tiles each matrix has. */
  readonly isBatch?: boolean;
  /** The bulk of its work is in single precision, whatever its type. */
  readonly isMixed?: boolean;
}
