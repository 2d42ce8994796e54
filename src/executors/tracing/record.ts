/** Records a call, and hands its trace over. */

import { explainingFailure } from "../../matrix/file-errors.js";
import { checkReplaceable, replaceFile } from "../../platform/files.js";
import { eventsOf } from "./events.js";
import { now, type Recording, recording } from "./recording.js";
import { formatTimeline } from "./timeline.js";
import type { Trace } from "./trace.js";

export type TraceTarget = string | ((trace: Trace) => void);

let currentTarget: TraceTarget | undefined;

/** The calls that `body` makes belong to its trace, unless they have another. */
export function record<T>(target: TraceTarget, body: () => T): T {
  if (target === currentTarget) return body();
  if (typeof target === "string") explainingFailure("write", target, () => checkReplaceable(target));
  const [outer, outerTarget, origin] = [recording.current, currentTarget, now()];
  const own: Recording = { spans: [] };
  [recording.current, currentTarget] = [own, target];
  let result: T;
  try {
    result = body();
  } finally {
    [recording.current, currentTarget] = [outer, outerTarget];
  }

  // Hosts have clocks of their own, so each rank counts from its own start.
  const { spans, ranks } = own;
  const events = eventsOf(spans, origin, ranks?.rank ?? 0, ranks ? `rank ${ranks.rank}` : "ashlar");
  const trace: Trace = { traceEvents: ranks?.share("trace", events).flat() ?? events, displayTimeUnit: "ms" };
  if (typeof target !== "string") target(trace);
  else if (!ranks?.rank) {
    const text = /\.svg$/i.test(target) ? formatTimeline(trace) : JSON.stringify(trace);
    explainingFailure("write", target, () => replaceFile(target, [new TextEncoder().encode(text)]));
  }
  return result;
}
