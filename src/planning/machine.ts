/** What a call may use of this machine: the back end and the threads, from `configure` or else the environment. */

import type { Engine } from "../executors/engine.js";
import { engineFor } from "../executors/engine.js";
import { MAX_THREADS } from "../executors/tuning.js";
import { requireBlas } from "../kernels/native.js";
import { detectBackends, requireBackend } from "../kernels/selection.js";
import { wasmObstacle } from "../kernels/targets/wasm/features.js";
import type { BackendName } from "../kernels/tuning.js";
import { checkChoice, checkInteger, describe } from "../matrix/arguments.js";
import { ArgumentError, ResourceError } from "../matrix/errors.js";
import { environmentVariable } from "../platform/environment.js";
import { coreCount, helperObstacle, STARTS_WHILE_PARENT_BLOCKS } from "../platform/threads.js";
import { tunedConstants } from "./profile/profile.js";
import type { Settings } from "./requested.js";
import { remember } from "./requested.js";
import type { TileLimits } from "./tuning.js";
import { LARGEST_TILES } from "./tuning.js";

const BACKENDS = ["auto", "avx512", "avx2", "wasm", "blas"] as const;

let threads: number | undefined;
let isAutomatic = false;
let cores: number | undefined;
let processesOnCores = 1;
let backend: BackendName | undefined;
/** The path of the vendor's BLAS, or null for none. It is undefined until the environment has been read. */
let blas: string | null | undefined;
let isBlasRefused = false;

/** Changes nothing if any of the settings is invalid. */
export function applySettings(settings: Settings | undefined): void {
  const newThreads = settings?.threads === undefined ? threads : parseThreads("threads", settings.threads);
  const newBlas = settings?.blas === undefined ? blas : parseBlas(settings.blas);
  const hasBlas = (): boolean => (newBlas === undefined ? blasFromEnvironment() : newBlas) !== null;
  backend = settings?.backend === undefined ? backend : parseBackend("backend", settings.backend, hasBlas);
  blas = newBlas;
  if (settings?.blas !== undefined) isBlasRefused = newBlas === null;
  threads = newThreads;
  isAutomatic &&= settings?.threads === undefined;
  remember(settings);
}

/** The engine of the default back end, with the kernels that a profile has chosen for it. */
export function currentEngine(): Engine {
  const name = defaultBackend();
  return engineFor(name, defaultBlas(), tunedConstants(name));
}

/** The bounds on the default tiles of an engine, which a profile may have changed. */
export function tileLimitsOf({ backend }: Engine): TileLimits {
  const { name } = backend.handle;
  const [tuned, largest] = [tunedConstants(name), LARGEST_TILES[name]];
  return {
    productTile: tuned?.productTile ?? largest.productTile,
    factorizationTile: tuned?.factorizationTile ?? largest.factorizationTile,
    orthogonalTile: tuned?.orthogonalTile ?? largest.orthogonalTile,
    depthBlock: backend.tuning.depthBlock,
  };
}

/** See `Engine.prepareThreads`. */
export function prepareThreads(): Promise<unknown> | undefined {
  if (STARTS_WHILE_PARENT_BLOCKS || helperObstacle() || backendObstacle()) return undefined;
  return currentEngine().prepareThreads(defaultThreads());
}

/** Why the default back end cannot run, if it cannot. WebAssembly is the last resort, so it is chosen even then. */
export function backendObstacle(): string | undefined {
  return defaultBackend() === "wasm" ? wasmObstacle() : undefined;
}

export function defaultThreads(): number {
  if (threads !== undefined) return threads;
  const text = environmentVariable("ASHLAR_THREADS") ?? "auto";
  threads = parseThreads("ASHLAR_THREADS", /^\s*\d+\s*$/.test(text) ? Number(text) : text);
  isAutomatic = threads === undefined;
  threads ??= coreShare();
  return threads;
}

/** The cores that are left to this process by the other ranks on its machine. */
export function coreShare(): number {
  cores ??= coreCount();
  return Math.min(Math.max(Math.floor(cores / processesOnCores), 1), MAX_THREADS);
}

/** Says that `processes` processes share this machine's cores, so that the default thread count is this one's share. */
export function shareCores(processes: number): void {
  processesOnCores = processes;
  cores = undefined;
  if (isAutomatic) threads = undefined;
}

/** The back end whose kernels do all the work that a vendor's BLAS does not. */
export function defaultBackend(): BackendName {
  if (backend) return backend;
  // `configure` overrides the environment, also where it has switched the library off.
  const hasBlas = (): boolean => isBlasRefused || defaultBlas() !== undefined;
  backend = parseBackend("ASHLAR_BACKEND", environmentVariable("ASHLAR_BACKEND") ?? "auto", hasBlas);
  backend ??= detectBackends().available[0];
  return backend;
}

export function defaultBlas(): string | undefined {
  if (blas === undefined) blas = blasFromEnvironment();
  return blas ?? undefined;
}

function blasFromEnvironment(): string | null {
  return parseBlas(environmentVariable("ASHLAR_BLAS") ?? null) ?? null;
}

function parseThreads(name: string, value: unknown): number | undefined {
  return value === "auto" ? undefined : checkInteger(name, value, 1, MAX_THREADS);
}

function parseBackend(name: string, value: unknown, hasBlas: () => boolean): BackendName | undefined {
  const choice = checkChoice(name, value, BACKENDS);
  if (choice === "auto") return undefined;
  if (choice === "blas") {
    if (hasBlas()) return detectBackends().available[0];
    throw new ResourceError("The blas back end needs a library. Give its path in ASHLAR_BLAS or configure({ blas }).");
  }
  requireBackend(choice);
  return choice;
}

function parseBlas(value: unknown): string | null | undefined {
  if (value === "auto") return undefined;
  if (value === null) return null;
  if (typeof value === "string" && /^[^\0]+$/.test(value)) return requireBlas(value);
  throw new ArgumentError(`blas must be the path of a library, null or "auto", but is ${describe(value)}.`);
}
