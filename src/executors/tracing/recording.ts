/** What happened when in a traced call (YarKhan et al., "Updates to Cholesky and LU", §2.1). */

import type { Operation } from "../../tasks/task.js";
import { LANES } from "../../tasks/task.js";

/** One timed event. Tasks and a device's commands follow one another on their track, but messages may overlap. */
export interface Span {
  readonly name: string;
  readonly kind: "task" | "transfer" | "message";
  /** The thread or the device. */
  readonly track: string;
  /** In milliseconds, by `now`. */
  readonly start: number;
  readonly end: number;
  readonly details?: Readonly<Record<string, number>>;
}

/** The processes that take part in a call. */
export interface Ranks {
  readonly rank: number;
  share<T>(signature: string, value: T): T[];
}

export interface Recording {
  /** When the call started, by `now`. */
  readonly origin: number;
  readonly spans: Span[];
  ranks?: Ranks;
}

/** The same clock on every thread. */
export function now(): number {
  return performance.timeOrigin + performance.now();
}

export function taskSpan({ name = "task", lane }: Operation, track: string, start: number, end: number): Span {
  return { name, kind: lane === LANES.compute ? "task" : "transfer", track, start, end };
}
