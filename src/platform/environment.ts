/** The process's settings and timers. */

import { builtin } from "./builtins.js";

/** An environment variable, or undefined if it is unset or empty, or Deno's permissions hide it. */
export function environmentVariable(name: string): string | undefined {
  try {
    return process.env[name] || undefined;
  } catch {
    return undefined;
  }
}

/**
 * Returns a function that schedules `action` for `milliseconds` after its latest call. The timer keeps no process
 * alive.
 */
export function debounce(milliseconds: number, action: () => void): () => void {
  let timer: NodeJS.Timeout | undefined;
  return () => {
    timer = timer?.refresh() ?? builtin("timers").setTimeout(action, milliseconds).unref();
  };
}
