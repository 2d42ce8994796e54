/** The options that every routine takes, by which the caller influences its plan. */

import type { EnginePlan } from "../executors/plan.js";
import type { Trace } from "../executors/tracing/trace.js";
import type { Accelerator } from "./gpu/accelerator.js";

export interface Options {
  /** The most threads to use, the calling one included. The result does not depend on it. */
  threads?: number;
  /** The rows and columns of a tile. By default it follows from the size of the problem. */
  tileSize?: number;
  /** How many steps a factorization may run ahead of its updates; 1 by default. The result does not depend on it. */
  lookahead?: number;
  /** "gpu" needs `enableGpu` of "ashlar/gpu", and single precision. */
  target?: "cpu" | "gpu";
  /**
   * Records every task, transfer and message: in a .json file that Perfetto opens, in an .svg timeline, or for a
   * function.
   */
  trace?: string | ((trace: Trace) => void);
  /** A callback on the calling thread, which gets a rising fraction that ends at 1. If it throws, the routine stops. */
  onProgress?: (fraction: number) => void;
  /** @internal */
  [INSTRUMENTS]?: Instruments;
}

export interface OverwriteOptions extends Options {
  /** Lets the routine work in A's memory, which saves a copy. A's entries are then lost. */
  overwrite?: boolean;
}

/** @internal The key of the options that only Ashlar's own code passes. */
export const INSTRUMENTS: unique symbol = Symbol();

/** @internal */
export interface Instruments extends Pick<EnginePlan, "onStage" | "createScheduler"> {
  /** A callback between tasks, which throws to stop the call. */
  readonly checkInterrupt?: () => void;
  /** Takes the place of the GPU that `enableGpu` has opened. */
  readonly accelerator?: Accelerator;
}

/** @internal The options for a step that is a small part of a routine, and so reports no progress of its own. */
export function quietly({ threads, tileSize, lookahead, target, [INSTRUMENTS]: instruments }: Options = {}): Options {
  return { threads, tileSize, lookahead, target, [INSTRUMENTS]: instruments };
}

/** @internal Whether the options leave a routine free to take the shortcut for tiny matrices. */
export function allowsShortcut(options: OverwriteOptions | undefined): boolean {
  return (
    options === undefined ||
    ((options.tileSize ?? options.trace) === undefined && !options.overwrite && options.target !== "gpu")
  );
}
