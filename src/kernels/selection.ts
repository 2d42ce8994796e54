/** Finds out which back ends can run here. */

import { ResourceError } from "../matrix/errors.js";
import type { Backend } from "./backend.js";
import { detectNative } from "./native.js";
import { openBackend } from "./open.js";
import { createWasmHandle } from "./targets/wasm/features.js";
import type { BackendName, TunedKernels } from "./tuning.js";

interface AvailableBackends {
  /** The fastest first. */
  readonly available: readonly BackendName[];
  /** Why the others are not available. */
  readonly reason: string;
}

let detected: AvailableBackends | undefined;

/** Loads the native host on the first call. */
export function detectBackends(): AvailableBackends {
  if (detected) return detected;
  const { sets, reason } = detectNative();
  detected = { available: [...sets, "wasm"], reason };
  return detected;
}

export function requireBackend(name: BackendName): void {
  if (name === "wasm") return;
  const { available, reason } = detectBackends();
  if (!available.includes(name)) {
    throw new ResourceError(`The ${name} back end cannot run here: ${reason}. Use ${available.join(" or ")}.`);
  }
}

/** @param blas What `requireBlas` has returned. */
export function createBackend(name: BackendName, blas?: string, tuned?: TunedKernels): Backend {
  requireBackend(name);
  return openBackend({ ...(name === "wasm" ? createWasmHandle() : { name }), blas, tuned });
}
