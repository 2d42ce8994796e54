/** The GPU that `enableGpu` has opened for this thread. Nothing here brings its code into a bundle. */

import { ArgumentError, ResourceError } from "../matrix/errors.js";
import type { Accelerator } from "../runtime/gpu/accelerator.js";
import type { Job } from "../runtime/job.js";

/** @internal All that another thread needs to use the GPU in the same way. */
export interface GpuRequest {
  /** The text of the worker's program. */
  readonly program: string;
  readonly devices: readonly string[];
  readonly memory: number;
  readonly sharing: "static" | "dynamic" | number;
  readonly counters: BigInt64Array;
}

/** @internal */
export interface Gpu {
  readonly request: GpuRequest;
  acceleratorFor(job: Job): Accelerator;
}

/** @internal */
export const gpu: { current?: Gpu } = {};

/** @internal */
export function requireGpu(): Gpu {
  if (gpu.current) return gpu.current;
  throw new ResourceError('No GPU has been opened for target: "gpu". Await enableGpu() of "ashlar/gpu" first.');
}

/** @internal Refuses what a GPU cannot do, and in particular never lowers the precision. */
export function acceleratorFor(routine: string, job: Job, isOnDisk: boolean): Accelerator {
  const { type, isMixed } = job;
  if (type.precision === 8 && !isMixed) {
    throw new ArgumentError(
      `${routine} is in ${type.name} here, but a GPU has no double precision. Convert with astype("${type.single.name}"), ` +
        'use target: "cpu", or solve a linear system with precision: "mixed".',
    );
  }
  if (isOnDisk)
    throw new ArgumentError(`${routine} cannot take a DiskMatrix to the GPU. Load it, or use target: "cpu".`);
  return requireGpu().acceleratorFor(job);
}
