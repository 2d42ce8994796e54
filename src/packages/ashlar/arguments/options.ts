/** Checks the options that every routine takes. */

import { MAX_THREADS } from "../../../executors/tuning.js";
import { checkBoolean, checkChoice, checkInteger, checkKeys, describe } from "../../../matrix/arguments.js";
import { ArgumentError } from "../../../matrix/errors.js";
import { requireGpu } from "../../../planning/gpu/opened.js";
import type { OverwriteOptions } from "../../../planning/options.js";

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
