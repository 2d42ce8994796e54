/** Where the threads that help with a call get their program. In Node it is one text, which has every operation. */

import helperProgram from "#programs/helper";
import type { HelperStarter } from "./thread.js";
import { startThread } from "./threads.js";

const start: HelperStarter = (data, listener) => startThread(helperProgram(), data, listener);

/** Its helpers know every operation that this thread has defined. It stays the same for as long as that holds. */
export function helperStarter(): HelperStarter {
  return start;
}
