/** Finds out which back ends can run here. */

import { messageOf, ResourceError } from "../matrix/errors.js";
import { Blas, locateLibrary } from "../platform/blas.js";
import { selfTest } from "../platform/blas-self-test.js";
import { packageOrigin } from "../platform/environment.js";
import { type NativeHost, openNativeHost } from "../platform/native.js";
import { type Backend, nativeBackend, wasmBackend, withVendor } from "./backend.js";
import type { BackendName } from "./tuning.js";
import { supportedInstructionSets } from "./x86/features.js";

interface Survey {
  readonly host?: NativeHost;
  /** The fastest first. */
  readonly available: readonly BackendName[];
  /** Why the others are not available. */
  readonly reason: string;
}

let survey: Survey | undefined;

/** Loads the native host on the first call. */
export function surveyBackends(): Survey {
  try {
    if (survey) return survey;
    const host = openNativeHost(packageOrigin);
    const sets = supportedInstructionSets(host);
    const reason = `this processor has no ${sets.length === 0 ? "AVX2 with FMA" : "AVX-512"}`;
    survey = { host, available: [...sets, "wasm"], reason };
  } catch (thrown) {
    survey = { available: ["wasm"], reason: messageOf(thrown) };
  }
  return survey;
}

export function requireBackend(name: BackendName): void {
  if (name === "wasm") return;
  const { available, reason } = surveyBackends();
  if (!available.includes(name)) {
    throw new ResourceError(`The ${name} back end cannot run here: ${reason}. Use ${available.join(" or ")}.`);
  }
}

const soundLibraries = new Set<string>();

/** Loads and tests a vendor's BLAS, and returns the name under which every thread finds it. */
export function requireBlas(given: string): string {
  const path = locateLibrary(given);
  try {
    if (!soundLibraries.has(path)) selfTest(new Blas(path, packageOrigin));
  } catch (cause) {
    throw new ResourceError(
      `The BLAS library ${path} cannot be used: ${messageOf(cause)}. Give the path of a shared library that holds ` +
        "the BLAS, such as libopenblas.so.0, or leave the work to Ashlar's own kernels.",
      { cause },
    );
  }
  soundLibraries.add(path);
  return path;
}

/** @param blas What `requireBlas` has returned. */
export function createBackend(name: BackendName, blas?: string): Backend {
  if (blas) return withVendor(createBackend(name), { path: blas, origin: packageOrigin });
  requireBackend(name);
  const host = name === "wasm" ? undefined : surveyBackends().host;
  return host && name !== "wasm" ? nativeBackend({ name, origin: packageOrigin }, host) : wasmBackend();
}
