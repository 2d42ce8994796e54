/** Chooses how many threads a call uses. */

import type { Job } from "./job.js";
import { coreShare, defaultThreads } from "./machine.js";
import type { Options } from "./options.js";
import { PRODUCTS_PER_THREAD, PRODUCTS_PER_VISIT, PRODUCTS_TO_START_THREADS } from "./tuning.js";

let parallelCostSoFar = 0;

/**
 * The number of threads for a job. Workers are started only once the calls that could have used them have cost as much
 * as starting them will.
 */
export function threadsFor({ type, products, visits }: Job, options: Options | undefined): number {
  const allowed = options?.threads ?? defaultThreads();
  // A caller who sets the tile size has chosen the parallelism too, so the cost is not considered.
  if (options?.tileSize !== undefined) return allowed;
  const cost = products * type.parts ** 2 + visits * PRODUCTS_PER_VISIT;
  // Threads beyond the cores can only take turns, so they are used only where the cost of starting them is negligible.
  const bearable = coreShare() + Math.floor(cost / PRODUCTS_TO_START_THREADS);
  const worthwhile = Math.min(allowed, bearable, 1 + Math.floor(cost / PRODUCTS_PER_THREAD));
  if (worthwhile === 1 || options?.threads !== undefined) return worthwhile;
  parallelCostSoFar += cost;
  return Math.min(worthwhile, 1 + Math.floor(parallelCostSoFar / PRODUCTS_TO_START_THREADS));
}
