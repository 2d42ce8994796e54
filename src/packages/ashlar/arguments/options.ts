/** The options that every routine takes. */

import { record } from "../../../executors/tracing/record.js";
import type { Trace } from "../../../executors/tracing/trace.js";
import { MAX_THREADS } from "../../../executors/tuning.js";
import { checkBoolean, checkChoice, checkInteger, checkKeys, describe } from "../../../matrix/arguments.js";
import { ArgumentError } from "../../../matrix/errors.js";
import { requireGpu } from "../../../planning/gpu.js";

export interface Options {
  /** The most threads to use, the calling one included. The result does not depend on it. */
  threads?: number;
  /** The rows and columns of a tile. By default it follows from the size of the problem. */
  tileSize?: number;
  /** How many steps a factorization may run ahead of its updates; 1 by default. The result does not depend on it. */
  lookahead?: number;
  /** "gpu" needs `enableGpu` of "ashlar/gpu", and single precision. */
  target?: "cpu" | "gpu";
  /** Records every task, transfer and message: in a .json file that Perfetto opens, in an .svg timeline, or for a function. */
  trace?: string | ((trace: Trace) => void);
  /** Is called on the calling thread with a rising fraction that ends at 1. If it throws, the routine stops. */
  onProgress?: (fraction: number) => void;
}

export interface OverwriteOptions extends Options {
  /** Lets the routine work in A's memory, which saves a copy. A's entries are then lost. */
  overwrite?: boolean;
}

const COMMON_KEYS = ["threads", "tileSize", "lookahead", "target", "trace", "onProgress"];

/** @param keys The routine's own options. */
export function checkOptions(routine: string, options: OverwriteOptions | undefined, keys?: readonly string[]): void {
  if (options === undefined) return;
  checkKeys(routine, options, keys ? [...keys, ...COMMON_KEYS] : COMMON_KEYS);
  const { threads, tileSize, lookahead, target, trace, onProgress, overwrite } = options;
  if (threads !== undefined) checkInteger("threads", threads, 1, MAX_THREADS);
  if (tileSize !== undefined) checkInteger("tileSize", tileSize, 1);
  if (lookahead !== undefined) checkInteger("lookahead", lookahead, 0);
  if (overwrite !== undefined) checkBoolean("overwrite", overwrite);
  if (onProgress !== undefined && typeof onProgress !== "function") {
    throw new ArgumentError(`onProgress must be a function, but is ${describe(onProgress)}.`);
  }
  if (
    trace !== undefined &&
    typeof trace !== "function" &&
    !(typeof trace === "string" && /\.(json|svg)$/i.test(trace))
  ) {
    throw new ArgumentError(
      `trace must be a function, or a path that ends in .json or .svg, but is ${describe(trace)}.`,
    );
  }
  if (target !== undefined && checkChoice("target", target, ["cpu", "gpu"]) === "gpu") requireGpu();
}

/** Whether the options leave a routine free to take the shortcut for tiny matrices. */
export function allowsShortcut(options: OverwriteOptions | undefined): boolean {
  return (
    options === undefined ||
    ((options.tileSize ?? options.trace) === undefined && !options.overwrite && options.target !== "gpu")
  );
}

/** Reports the end of a routine, and passes its result on. */
export function finished<T>(options: Options | undefined, result: T): T {
  if (options?.trace !== undefined) record(options.trace, () => {});
  options?.onProgress?.(1);
  return result;
}

/** Makes one trace of all that `body` runs, if the options ask for one. */
export function traced<T>(options: Options | undefined, body: () => T): T {
  return options?.trace === undefined ? body() : record(options.trace, body);
}
