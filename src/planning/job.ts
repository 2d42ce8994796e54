/** The size of a call, and the tiles that suit it. */

import { BAND_WIDTH } from "../algorithms/tuning.js";
import type { ScalarType } from "../matrix/scalar.js";
import type { TileLimits } from "./tuning.js";
import { COMPLEX_TILE_SHARE, ONE_PANEL, TILE_GRAIN_BYTES, TILING } from "./tuning.js";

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

/** The length that is to be cut into so many tiles. */
export function sideOf(kind: Job["kind"], longest: number, shortest: number): number {
  return kind === "product" ? longest : kind === "orthogonal" ? Math.sqrt(longest * shortest) : shortest;
}

/** Equal tiles along the longest index. The number of threads has no say, so that it cannot change a result. */
export function defaultTileSize(
  { kind, type, extents, bandwidth }: Pick<Job, "kind" | "type" | "extents" | "bandwidth">,
  limits: TileLimits,
): number {
  const longest = Math.max(1, ...extents);
  const shortest = Math.max(1, Math.min(...extents));
  const { count, least, most } = TILING[bandwidth === undefined ? kind : "band"];
  const largest =
    Math.min(typeof most === "string" ? limits[most] : most, limits.depthBlock) *
    (type.isComplex ? COMPLEX_TILE_SHARE : 1);
  const side = bandwidth ?? sideOf(kind, longest, shortest);
  const isOneColumn = kind === "pass" ? bandwidth === undefined : kind === "orthogonal" && shortest <= ONE_PANEL;
  const wanted = isOneColumn
    ? Math.max(TILING.pass.least ** 2 / shortest, largest)
    : Math.min(Math.max(side / count, least), largest);
  const grain =
    kind === "eigenvalues" || kind === "eigenvectors" ? BAND_WIDTH : TILE_GRAIN_BYTES / Math.min(type.bytes, 8);
  return Math.ceil(longest / Math.ceil(longest / wanted) / grain) * grain;
}
