/** How the benchmark looks into a call. */

import type { Core } from "../kernels/core.js";
import type { Scheduler } from "./memory/region.js";

/** Times the stages of a routine. While it listens, each stage waits for its tasks before it ends. */
export const stageListener: { current?: (stage: string) => void } = {};

/** Takes the place of the schedulers, and so sees the graph that a call has for any number of threads. */
export const schedulerStandIn: { create?: (core: Core) => Scheduler } = {};
