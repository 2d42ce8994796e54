/**
 * The settings of `configure`. They are apart from machine.ts, so that `ashlar/async` can hold them without an engine.
 */

import type { BackendName } from "../kernels/tuning.js";

export interface Settings {
  /** The most threads that a call uses, the calling one included. "auto" is ASHLAR_THREADS, or one for each core. */
  threads?: number | "auto";
  /**
   * "auto" is ASHLAR_BACKEND, or the fastest that can run here. "blas" is the fastest too, but requires a `blas`
   * library.
   */
  backend?: BackendName | "blas" | "auto";
  /** A BLAS library for products and triangular solves, on top of any back end, or null. "auto" is ASHLAR_BLAS. */
  blas?: string | null;
}

/** All that `configure` has been told on this thread, which `ashlar/async` passes on to its worker. */
export const requested: Required<Settings> = { threads: "auto", backend: "auto", blas: "auto" };

/** Records settings in `requested`, once they have been validated. */
export function remember(settings: Settings | undefined): void {
  const { threads = requested.threads, backend = requested.backend, blas = requested.blas } = settings ?? {};
  Object.assign(requested, { threads, backend, blas });
}
