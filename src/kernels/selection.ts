/** Finds out which back ends can run here. */

import { ResourceError } from "../matrix/errors.js";
import type { Backend } from "./backend.js";
import { detectNative } from "./native.js";
import { openBackend } from "./open.js";
import { createWasmHandle } from "./targets/wasm/features.js";
import type { BackendName, TunedKernels } from "./tuning.js";

interface AvailableBackends {
  /** The back ends that can run here, the fastest first. */
  readonly available: readonly BackendName[];
  /** Why the others are not available. */
  readonly reason: string;
}

let detected: AvailableBackends | undefined;

/** The first call loads the native host, and later calls return the same answer. */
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

/** @param blas A name that `requireBlas` has returned. */
export function createBackend(name: BackendName, blas?: string, tuned?: TunedKernels): Backend {
  requireBackend(name);
  return openBackend({ ...(name === "wasm" ? createWasmHandle() : { name }), blas, tuned });
}
