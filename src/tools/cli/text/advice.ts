/** The library's errors end in advice for programs. A command has other advice, in terms of its flags. */

import { AshlarError, type ErrorCode } from "../../../packages/ashlar/index.js";

/** Runs `action`. An error with one of these codes keeps its first sentence, the diagnosis, and gets the advice. */
export function advising<T>(advice: Partial<Record<ErrorCode, string>>, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof AshlarError && advice[error.code]) {
      error.message = `${error.message.split(/\.(?: |$)/)[0]}. ${advice[error.code]}`;
    }
    throw error;
  }
}

/** Pairs of how the library's messages about the GPU name an option, and the flag to name instead. */
const GPU_WORDINGS: readonly (readonly [RegExp, string])[] = [
  [/astype\("(\w+)"\), use target: "cpu", (.*)precision: "mixed"/, "--dtype $1, use --target cpu, $2--precision mixed"],
  [/target: "cpu"/, "--target cpu"],
  [/enableGpu (more|a lower) "memory"/, "$1 --gpu-memory"],
  [/Lower tileSize/, "Lower --tile-size"],
];

export function inTermsOfGpuFlags(message: string): string {
  return GPU_WORDINGS.reduce((text, [words, flag]) => text.replace(words, flag), message);
}
