/** The plan of a sparse call. Its matrices are each one tile, and its tasks are blocks of rows. */

import { CACHE_LINE } from "../kernels/tuning.js";
import { float32 } from "../matrix/scalar.js";
import type { Job } from "./job.js";
import type { Options } from "./options.js";
import { quietly } from "./options.js";
import type { Plan } from "./plan.js";
import { planCall } from "./plan.js";
import { SPARSE_BLOCKS } from "./tuning.js";

/**
 * Blocks start at multiples of this many rows, so that no slice of the packed sparse format straddles two, whatever the
 * type.
 */
const GRAIN = CACHE_LINE / float32.bytes;

/** The row boundaries of blocks of about equal work, or of `tileSize` rows. There is at least one block. */
export function cutRows(rows: number, rowStarts: Int32Array | undefined, options: Options | undefined): number[] {
  const tileSize = options?.tileSize ?? (options?.target === "gpu" ? SPARSE_BLOCKS.rowsOnGpu : undefined);
  const workBefore = (i: number): number => i + (rowStarts?.[i] ?? 0);
  const { count, least, most } = SPARSE_BLOCKS;
  const total = workBefore(rows);
  const share = total / Math.max(Math.min(count, Math.floor(total / least)), Math.ceil(total / most), 1);
  const cuts = [0];
  for (let i = GRAIN; i < rows; i += GRAIN) {
    if (tileSize ? i - cuts[cuts.length - 1] >= tileSize : workBefore(i) >= cuts.length * share) cuts.push(i);
  }
  return [...cuts, rows];
}

/** @param work The job's size, of which `visits` decides whether threads are worth using. */
export function planOnBlocks(
  routine: string,
  work: Pick<Job, "type" | "visits" | "isMixed">,
  blocks: number,
  options: Options | undefined,
): Plan {
  const job = { ...work, kind: "pass", extents: [], products: 0, tileSize: 2 ** 32, isBatch: blocks > 1 } as const;
  return planCall(routine, [], job, quietly(options));
}
