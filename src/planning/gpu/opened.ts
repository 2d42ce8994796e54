/** The GPU that `enableGpu` has opened for this thread. Nothing here brings its code into a bundle. */

import { ArgumentError, ResourceError } from "../../matrix/errors.js";
import { Matrix } from "../../matrix/matrix.js";
import { modulus } from "../../matrix/scalar.js";
import type { Operand } from "../../tasks/operand.js";
import type { Job } from "../job.js";
import { placementOf } from "../placement.js";
import type { Accelerator } from "./accelerator.js";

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

let opened: Gpu | undefined;

/** @internal */
export function openedGpu(): Gpu | undefined {
  return opened;
}

/** @internal */
export function setOpenedGpu(gpu: Gpu | undefined): void {
  opened = gpu;
}

/** @internal */
export function requireGpu(): Gpu {
  if (opened) return opened;
  throw new ResourceError('No GPU has been opened for target: "gpu". Await enableGpu() of "ashlar/gpu" first.');
}

/** A GPU may flush subnormal numbers to zero. That is below the rounding errors of results of at least this size. */
const LEAST_SIZE = 2 ** -96;
const SAMPLED_ENTRIES = 1024;

/**
 * @internal The accelerator for a call, which throws if a GPU cannot do the job. It returns undefined for operands so
 * small that a GPU's underflow would cost accuracy, which leaves them to the processor.
 */
export function acceleratorFor(routine: string, job: Job, operands: readonly Operand[]): Accelerator | undefined {
  const { kind, type, isMixed } = job;
  if (kind === "schur") throw new ArgumentError(`${routine} cannot run on a GPU. Use target: "cpu".`);
  if (type.precision === 8 && !isMixed) {
    const hint = operands.some((A) => A.type.precision === 4)
      ? " One operand is enough for that, even a number[]."
      : "";
    throw new ArgumentError(
      `This call is in ${type.name}, but a GPU has no double precision.${hint} Convert with astype("${type.single.name}"), ` +
        'use target: "cpu", or solve a linear system with precision: "mixed".',
    );
  }
  const unreachable = operands.map((A) => placementOf([A])).find((placement) => placement?.reachesGpu === false);
  if (unreachable) {
    throw new ArgumentError(
      `${routine} cannot take a ${unreachable.className} to the GPU. Load it, or use target: "cpu".`,
    );
  }
  const [least = 1, next = least] = operands.map(sizeOf).sort((a, b) => a - b);
  const isTiny = !isMixed && least * (kind === "product" ? next : 1) < LEAST_SIZE;
  return isTiny ? undefined : requireGpu().acceleratorFor(job);
}

/** The largest modulus in a sample of A's diagonal and other entries, if that is between 0 and 1, and otherwise 1. */
function sizeOf(A: Operand): number {
  if (!(A instanceof Matrix)) return 1;
  const [{ rows, cols }, count] = [A, Math.min(A.rows * A.cols, SAMPLED_ENTRIES)];
  let size = 0;
  for (let k = 0; k < count; k++) {
    const [at, d] = [Math.floor((k * rows * cols) / count), Math.floor((k * Math.min(rows, cols)) / count)];
    size = Math.max(size, modulus(A.read(at % rows, Math.floor(at / rows))), modulus(A.read(d, d)));
  }
  return size > 0 && size < 1 ? size : 1;
}
