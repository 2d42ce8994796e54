/** Plans a call: its tile size, its threads and its progress reports. */

import { interruption } from "../executors/interruption.js";
import type { WorkListener } from "../executors/memory/region.js";
import { type Band, covers, DIAGONAL, FULL, isBounded, union, widthOf } from "../matrix/band.js";
import { ArgumentError } from "../matrix/errors.js";
import { formatShape } from "../matrix/format.js";
import { Matrix } from "../matrix/matrix.js";
import type { ScalarType } from "../matrix/scalar.js";
import { general } from "../matrix/structure.js";
import { finished, type Options, type OverwriteOptions, traced } from "../packages/ashlar/arguments/options.js";
import type { StoredMatrix } from "../packages/ashlar/arguments/stored.js";
import type { TaskFlow } from "../tasks/flow.js";
import type { Venue } from "../tasks/store.js";
import type { Tiles } from "../tasks/tiles.js";
import { acceleratorFor } from "./gpu.js";
import { defaultTileSize, type Job } from "./job.js";
import { coreShare, currentEngine, defaultThreads, tileLimitsOf } from "./machine.js";
import type { TileLimits } from "./tuning.js";
import { NARROW_BAND, PRODUCTS_PER_THREAD, PRODUCTS_PER_VISIT, PRODUCTS_TO_START_THREADS } from "./tuning.js";

export type Operand = Matrix | StoredMatrix;

/** @internal Waits for an output of the flow, and returns it as a matrix of the operands' kind. */
export type Keep = (output: Tiles) => Operand;

const DEFAULT_LOOKAHEAD = 1;
const PROGRESS_STEP = 0.005;

/** @internal `passes` visits to each entry of A. */
export function passOver(A: Operand, type: ScalarType, passes: number = 1): Job {
  const bandwidth = bandwidthOf(A);
  return { kind: "pass", type, extents: [A.rows, A.cols], products: 0, visits: passes * entriesOf(A), bandwidth };
}

/** @internal The diagonals of A, if it is stored as a band. */
export function bandwidthOf(A: Operand): number | undefined {
  const band = A instanceof Matrix ? A.band : A.store.band;
  return band && isBounded(band) ? Math.max(widthOf(A.shown), 1) : undefined;
}

/** @internal The band of an entrywise result, if every operand is stored as one. */
export function bandOfResult(...operands: Operand[]): Band | undefined {
  if (operands.some((A) => bandwidthOf(A) === undefined)) return undefined;
  return operands.reduce((band, A) => union(band, A.shown), DIAGONAL);
}

/** @internal About how many entries of A are not known to be zero. */
export function entriesOf(A: Operand): number {
  return Math.min(A.rows * A.cols, Math.min(A.rows, A.cols) * (bandwidthOf(A) ?? Math.max(A.rows, A.cols)));
}

/** @internal Runs `body` where the operands are: in memory, or at the site of the first that is distributed or on disk. */
export function run<T>(
  routine: string,
  operands: readonly Operand[],
  job: Job,
  options: Options | undefined,
  body: (flow: TaskFlow, keep: Keep) => T,
): T {
  const stored = operands.filter((operand): operand is StoredMatrix => !(operand instanceof Matrix));
  const gpu = options?.target === "gpu" ? acceleratorFor(routine, job, operands) : undefined;
  const engine = currentEngine();
  const limits = tileLimitsOf(engine);
  const venue = stored.length > 0 ? venueOf(routine, operands, stored, job, options, limits) : undefined;
  const longest = Math.max(1, ...job.extents);
  const isNarrow = job.bandwidth !== undefined && job.bandwidth <= NARROW_BAND;
  const tileSize =
    venue?.tileSize ??
    job.tileSize ??
    Math.min(
      options?.tileSize ?? (isNarrow ? longest : (gpu?.defaultTileSize(job, limits) ?? defaultTileSize(job, limits))),
      longest,
    );
  const accelerated = gpu?.plan(job, tileSize, venue !== undefined);
  const cost = job.products * job.type.parts ** 2 + job.visits * PRODUCTS_PER_VISIT;
  const threads = tileSize >= longest && !job.isBatch ? 1 : threadsFor(cost, options);
  if (threads > 1) engine.prepareThreads(options?.threads ?? defaultThreads());
  const lookahead = options?.lookahead ?? DEFAULT_LOOKAHEAD;
  const report = options?.onProgress && progressReporter(job, options.onProgress);
  const onWork: WorkListener = (work) => {
    interruption.check?.();
    report?.(work);
  };
  const withKeep = (flow: TaskFlow): T =>
    body(flow, (output) => {
      const entries = flow.keep(output);
      return entries instanceof Matrix ? entries : stored[0].over(entries);
    });
  const plan = { threads, tileSize, lookahead, onWork, venue, accelerated };
  return traced(options, () => finished(options, engine.run(plan, withKeep)));
}

/** @internal The tiles of A itself if the caller gave them up and they can hold a factorization in `type`. */
export function reusable(
  A: Operand,
  tiles: Tiles,
  type: ScalarType,
  options: OverwriteOptions | undefined,
): Tiles | undefined {
  const isPlain = A.structure === general && !tiles.transposed && !tiles.conjugated && covers(tiles.band, FULL);
  return options?.overwrite && A.type === type && isPlain && tiles.grid.isWritable ? tiles : undefined;
}

function venueOf(
  routine: string,
  operands: readonly Operand[],
  stored: readonly StoredMatrix[],
  job: Job,
  options: Options | undefined,
  limits: TileLimits,
): Venue {
  const stores = stored.map(({ store }) => store);
  if (stores.some(({ site }) => site !== stores[0].site)) {
    throw new ArgumentError(`${routine} cannot mix a DistributedMatrix with a DiskMatrix. Load both in the same way.`);
  }
  const { threads: _threads, lookahead = DEFAULT_LOOKAHEAD, ...decisive } = options ?? {};
  const shapes = operands.map((A) => {
    const structure = A.structure === general ? [] : [A.structure.uplo, A.structure.kind];
    const views = "store" in A ? [A.transposed && "transposed", A.conjugated && "conjugated"] : [];
    return [formatShape(A), A.dtype, ...structure, ...views].filter(Boolean).join(" ");
  });
  const sorted = Object.fromEntries(
    Object.entries({ ...decisive, trace: decisive.trace && true }).sort(([a], [b]) => (a < b ? -1 : 1)),
  );
  const signature = `${routine}(${shapes.join(", ")}, ${JSON.stringify(sorted)})`;
  const plain = operands.filter((A) => A instanceof Matrix);
  return stores[0].venue({
    job,
    stores,
    isTransposed: stored[0].transposed,
    plain,
    limits,
    tileSize: job.tileSize ?? options?.tileSize,
    lookahead,
    signature,
  });
}

let parallelCostSoFar = 0;

/** Workers are started once the calls that could have used them have cost as much as starting them will. */
function threadsFor(cost: number, options: Options | undefined): number {
  const allowed = options?.threads ?? defaultThreads();
  // Whoever picks the tiles has picked the parallelism too.
  if (options?.tileSize !== undefined) return allowed;
  // Threads beyond the cores can only take turns, so they are for calls beside which their start is nothing.
  const bearable = coreShare() + Math.floor(cost / PRODUCTS_TO_START_THREADS);
  const worthwhile = Math.min(allowed, bearable, 1 + Math.floor(cost / PRODUCTS_PER_THREAD));
  if (worthwhile === 1 || options?.threads !== undefined) return worthwhile;
  parallelCostSoFar += cost;
  return Math.min(worthwhile, 1 + Math.floor(parallelCostSoFar / PRODUCTS_TO_START_THREADS));
}

function progressReporter({ products, visits }: Job, onProgress: (fraction: number) => void): WorkListener {
  let reported = 0;
  return (work) => {
    const fraction = Math.min(work / (products + visits), 1 - PROGRESS_STEP);
    if (fraction < reported + PROGRESS_STEP) return;
    reported = fraction;
    onProgress(fraction);
  };
}
