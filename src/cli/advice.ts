/** The library's errors end in advice for programs. A command has other advice, in terms of its flags. */

import { AshlarError, type ErrorCode } from "../index.js";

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
