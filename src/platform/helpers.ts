/** Starts the helper threads of a call. In Node their program is one string, which contains every operation. */

import helperProgram from "#programs/helper";
import type { HelperStarter } from "./thread.js";
import { startThread } from "./threads.js";

const start: HelperStarter = (data, listener) => startThread(helperProgram(), data, listener);

/**
 * A function that starts helpers which know every operation that this thread has defined. A different function is
 * returned once further operations have been loaded, which tells a pool that its helpers are out of date.
 */
export function helperStarter(): HelperStarter {
  return start;
}
