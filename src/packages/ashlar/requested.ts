import type { Settings } from "./settings.js";

/** All that `configure` has been told on this thread, which `ashlar/async` passes on to its worker. */
export const requested: Required<Settings> = { threads: "auto", backend: "auto", blas: "auto" };

/** For settings that have been found valid. */
export function remember(settings: Settings | undefined): void {
  const { threads = requested.threads, backend = requested.backend, blas = requested.blas } = settings ?? {};
  Object.assign(requested, { threads, backend, blas });
}
