/** The size of the tiles that suits a job. */

import { BAND_WIDTH } from "../algorithms/tuning.js";
import type { Job } from "./job.js";
import type { TileLimits } from "./tuning.js";
import { COMPLEX_TILE_SHARE, ONE_PANEL, TILE_GRAIN_BYTES, TILING } from "./tuning.js";

/** The length that a kind of job divides into the `count` tiles of `TILING`. */
export function sideOf(kind: Job["kind"], longest: number, shortest: number): number {
  return kind === "product" ? longest : kind === "orthogonal" ? Math.sqrt(longest * shortest) : shortest;
}

/**
 * A size that cuts the longest index into equal tiles. It ignores the number of threads, so that they cannot change a
 * result.
 */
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
