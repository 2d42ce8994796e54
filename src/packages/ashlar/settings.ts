/** `configure` and `info`: how a user sets and reads the defaults of this thread. */

import { areThreadsPending, threadObstacle } from "../../executors/engine.js";
import { detectBackends } from "../../kernels/selection.js";
import { wasmDialect } from "../../kernels/targets/wasm/features.js";
import type { BackendName } from "../../kernels/tuning.js";
import { checkKeys } from "../../matrix/arguments.js";
import {
  applySettings,
  backendObstacle,
  defaultBackend,
  defaultBlas,
  defaultThreads,
  prepareThreads,
} from "../../planning/machine.js";
import { activeProfile } from "../../planning/profile/profile.js";
import type { Settings } from "../../planning/requested.js";

export interface Info {
  /** "blas" whenever a BLAS library is in use. */
  backend: BackendName | "blas";
  /** The path of that library, if there is one. */
  blas: string | null;
  /** The back end for all the work that a BLAS library does not do. */
  kernels: BackendName;
  /**
   * If `kernels` is "wasm" and can run: whether it uses relaxed SIMD's fused multiply-add, and addresses more than 4
   * GiB.
   */
  wasm: { fma: boolean; memory64: boolean } | null;
  threads: number;
  /** The back ends that can run here without a BLAS library, the fastest first. */
  backends: BackendName[];
  /** The file of `ashlar tune` that is in use. */
  profile: string | null;
  /** Why a faster back end, more threads or a profile are not in use. */
  notes: string[];
}

/** Sets the defaults for later calls from this thread. Settings that are left out stay as they are. */
export function configure(settings: Settings): void {
  checkKeys("configure", settings, ["threads", "backend", "blas"]);
  applySettings(settings);
}

/** Reports the back end and the threads that calls use, and why nothing faster is in use. */
export function info(): Info {
  const { available, reason } = detectBackends();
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
