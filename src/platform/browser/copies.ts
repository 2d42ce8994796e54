/** Stands in for ../helpers.ts in the worker of `ashlar/async`, whose helpers are copies of its own program. */

import type * as Node from "../helpers.js";
import type { HelperStarter } from "../thread.js";
import { threadOf } from "./threads.js";

const NAME = "ashlar helper";

export const isCopy: boolean = self.name === NAME;

const start: HelperStarter = (data, listener) =>
  threadOf(new Worker(self.location.href, { name: NAME }), data, listener);

export const helperStarter: typeof Node.helperStarter = () => start;
