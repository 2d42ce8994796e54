/** The plan of a call: from its job, its operands and its options to its executor, its tiles and its threads. */

import type { Engine } from "../executors/engine.js";
import type { WorkListener } from "../executors/memory/scheduler.js";
import type { EnginePlan } from "../executors/plan.js";
import { ArgumentError } from "../matrix/errors.js";
import type { Granularity } from "../tasks/flow.js";
import type { Operand } from "../tasks/operand.js";
import type { Accelerator } from "./gpu/accelerator.js";
import { acceleratorFor } from "./gpu/opened.js";
import type { Job } from "./job.js";
import { currentEngine, defaultThreads, tileLimitsOf } from "./machine.js";
import type { Options } from "./options.js";
import { INSTRUMENTS } from "./options.js";
import type { Placement, PlacementPlan, PlacementRequest } from "./placement.js";
import { placementOf } from "./placement.js";
import { threadsFor } from "./threads.js";
import { defaultTileSize } from "./tile-size.js";
import type { TileLimits } from "./tuning.js";
import { CHAINED_TILES, MERGE_COLUMNS, NARROW_BAND, SPLIT_PANEL } from "./tuning.js";

export interface Plan extends EnginePlan {
  readonly engine: Engine;
  readonly options: Options | undefined;
}

const DEFAULT_LOOKAHEAD = 1;
const PROGRESS_STEP = 0.005;

/** The call runs where its operands are: in memory, unless one of them is distributed or on disk. */
export function planCall(routine: string, operands: readonly Operand[], job: Job, options?: Options): Plan {
  const instruments = options?.[INSTRUMENTS];
  const gpu =
    options?.target === "gpu" ? (instruments?.accelerator ?? acceleratorFor(routine, job, operands)) : undefined;
  const engine = currentEngine();
  const limits = tileLimitsOf(engine);
  const lookahead = options?.lookahead ?? DEFAULT_LOOKAHEAD;
  const stored = operands.filter((A) => "store" in A);
  const stores =
    stored.length > 0
      ? place({
          routine,
          operands,
          stored,
          job,
          options,
          limits,
          lookahead,
          tileSize: job.tileSize ?? options?.tileSize,
        })
      : undefined;

  const longest = Math.max(1, ...job.extents);
  const tileSize =
    stores?.tileSize ?? job.tileSize ?? Math.min(options?.tileSize ?? bestTileSize(job, limits, gpu), longest);
  const accelerated = gpu?.plan(job, tileSize, stores !== undefined);
  const threads = tileSize >= longest && !job.isBatch ? 1 : threadsFor(job, options);
  if (threads > 1) engine.prepareThreads(options?.threads ?? defaultThreads());
  return {
    engine,
    options,
    stores,
    accelerated,
    tileSize,
    threads,
    lookahead,
    granularity: stores || gpu ? coarse(stores?.ranks, gpu?.link.adapters.length) : FINE,
    resultsLike: stored[0],
    onWork: listenerFor(job, options),
    onStage: instruments?.onStage,
    createScheduler: instruments?.createScheduler,
  };
}

function place(request: PlacementRequest): PlacementPlan {
  const [first, ...others] = request.stored.map((A) => placementOf([A]) as Placement);
  if (others.every((placement) => placement === first)) return first.plan(request);
  throw new ArgumentError(
    `${request.routine} cannot mix a DistributedMatrix with a DiskMatrix. Load both in the same way.`,
  );
}

function bestTileSize(job: Job, limits: TileLimits, gpu: Accelerator | undefined): number {
  if (job.bandwidth !== undefined && job.bandwidth <= NARROW_BAND) return Infinity;
  return gpu?.defaultTileSize(job, limits) ?? defaultTileSize(job, limits);
}

/** The granularity in shared memory. Any thread reaches any tile there, so finer tasks cost only their submission. */
export const FINE: Granularity = {
  splitPanel: SPLIT_PANEL,
  chainLength: CHAINED_TILES,
  mergeColumns: MERGE_COLUMNS,
  packsPivotRows: false,
};

/**
 * The granularity when tiles move between memories. Splitting a task would transfer its tiles again, so tasks stay
 * whole. A memory also keeps its copy of a tile until the last use, so with several memories a merge in more than one
 * group of columns would make each of them hold on to the vectors of both halves.
 */
function coarse(ranks: number | undefined, devices: number | undefined): Granularity {
  return {
    splitPanel: undefined,
    chainLength: Infinity,
    mergeColumns: (ranks ?? devices ?? 1) > 1 ? Infinity : MERGE_COLUMNS,
    packsPivotRows: ranks !== undefined,
  };
}

/** Turns finished work into the caller's reports of progress, and is also where a call can be interrupted. */
function listenerFor({ products, visits }: Job, options: Options | undefined): WorkListener | undefined {
  const [onProgress, checkInterrupt] = [options?.onProgress, options?.[INSTRUMENTS]?.checkInterrupt];
  if (!onProgress) return checkInterrupt;
  let reported = 0;
  return (work) => {
    checkInterrupt?.();
    const fraction = Math.min(work / (products + visits), 1 - PROGRESS_STEP);
    if (fraction < reported + PROGRESS_STEP) return;
    reported = fraction;
    onProgress(fraction);
  };
}
