/** The process-wide defaults: `configure`, the environment variables, and `info`. */

import { areThreadsPending, engineFor, threadObstacle } from "../../executors/engine.js";
import { requireBlas } from "../../kernels/native.js";
import { requireBackend, surveyBackends } from "../../kernels/selection.js";
import { wasmDialect, wasmObstacle } from "../../kernels/targets/wasm/features.js";
import { type BackendName, MAX_THREADS } from "../../kernels/tuning.js";
import { checkChoice, checkInteger, checkKeys, describe } from "../../matrix/arguments.js";
import { ArgumentError, ResourceError } from "../../matrix/errors.js";
import { activeProfile } from "../../planning/profile/profile.js";
import { environmentVariable } from "../../platform/environment.js";
import { coreCount, helperObstacle, STARTS_UNATTENDED } from "../../platform/threads.js";
import { remember } from "./requested.js";

export interface Settings {
  /** The most threads that a call uses, the calling one included. "auto" is ASHLAR_THREADS, or one for each core. */
  threads?: number | "auto";
  /** "auto" is ASHLAR_BACKEND, or the fastest that can run here. "blas" is the fastest too, and insists on a `blas`. */
  backend?: BackendName | "blas" | "auto";
  /** A BLAS library for products and triangular solves, on top of any back end, or null. "auto" is ASHLAR_BLAS. */
  blas?: string | null;
}

export interface Info {
  /** "blas" whenever a BLAS library is in use. */
  backend: BackendName | "blas";
  /** That library. */
  blas: string | null;
  /** The back end for all that no BLAS library does. */
  kernels: BackendName;
  /** If that is "wasm" and can run: whether its kernels use relaxed SIMD's fused multiply-add, and more than 4 GiB of addresses. */
  wasm: { fma: boolean; memory64: boolean } | null;
  threads: number;
  /** The back ends that can run here without a BLAS library, the fastest first. */
  backends: BackendName[];
  /** The file of `ashlar tune` that is in use. */
  profile: string | null;
  /** Why a faster back end, more threads or a profile are not in use. */
  notes: string[];
}

const BACKENDS = ["auto", "avx512", "avx2", "wasm", "blas"] as const;

let threads: number | undefined;
let isAutomatic = false;
let cores: number | undefined;
let processesOnCores = 1;
let backend: BackendName | undefined;
/** Undefined until the environment has been read. */
let blas: string | null | undefined;
let isBlasRefused = false;

/** Sets the defaults for later calls from this thread. Settings that are left out stay as they are. */
export function configure(settings: Settings): void {
  checkKeys("configure", settings, ["threads", "backend", "blas"]);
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

/** What calls use, and why not more. */
export function info(): Info {
  const { available, reason } = surveyBackends();
  const name = defaultBackend();
  const library = defaultBlas();
  const refusal = backendObstacle();
  const notes: string[] = [];
  if (name !== available[0]) notes.push(`The ${name} back end was asked for; ${available[0]} is faster.`);
  else if (name !== "avx512" && !library) notes.push(`No faster back end can run: ${reason}.`);
  if (refusal) notes.push(refusal);
  const dialect = name === "wasm" && !refusal ? wasmDialect() : undefined;
  if (dialect?.hasFma === false) notes.push("This engine's WebAssembly has no fused multiply-add.");
  if (dialect?.addressBits === 32)
    notes.push("This engine's WebAssembly has no memory64, so a call has at most 4 GiB.");
  prepareThreads();
  const obstacle = threadObstacle(name, library);
  if (obstacle) notes.push(`Worker threads cannot run: ${obstacle}`);
  else if (areThreadsPending(name, library))
    notes.push("Worker threads are starting. They cannot help until this thread has returned to its event loop.");
  const { path, notice } = activeProfile();
  if (notice) notes.push(notice);
  return {
    backend: library ? "blas" : name,
    blas: library ?? null,
    kernels: name,
    wasm: dialect ? { fma: dialect.hasFma, memory64: dialect.addressBits === 64 } : null,
    threads: obstacle || refusal ? 1 : defaultThreads(),
    backends: available.filter((other) => other !== name || !refusal),
    profile: path ?? null,
    notes,
  };
}

/** See `Engine.prepareThreads`. */
export function prepareThreads(): Promise<unknown> | undefined {
  if (STARTS_UNATTENDED || helperObstacle() || backendObstacle()) return undefined;
  return engineFor(defaultBackend(), defaultBlas()).prepareThreads(defaultThreads());
}

/** WebAssembly is the last resort, so it is chosen even where it cannot run. */
function backendObstacle(): string | undefined {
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

/** @internal The cores that are left to this process by the other ranks on its machine. */
export function coreShare(): number {
  cores ??= coreCount();
  return Math.min(Math.max(Math.floor(cores / processesOnCores), 1), MAX_THREADS);
}

/** Makes the default this process's share of cores that `processes` run on. */
export function shareCores(processes: number): void {
  processesOnCores = processes;
  cores = undefined;
  if (isAutomatic) threads = undefined;
}

/** Whose kernels do the work that is not a vendor's. */
export function defaultBackend(): BackendName {
  if (backend) return backend;
  // `configure` overrides the environment, also where it has switched the library off.
  const hasBlas = (): boolean => isBlasRefused || defaultBlas() !== undefined;
  backend = parseBackend("ASHLAR_BACKEND", environmentVariable("ASHLAR_BACKEND") ?? "auto", hasBlas);
  backend ??= surveyBackends().available[0];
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
    if (hasBlas()) return surveyBackends().available[0];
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
