/** Hands the trace of a call to its caller: to a function, or in a file. */

import { explainingFailure } from "../../matrix/file-errors.js";
import { checkReplaceable, replaceFile } from "../../platform/files.js";
import { eventsOf } from "./events.js";
import { now, type Recording } from "./recording.js";
import { formatTimeline } from "./timeline.js";
import type { Trace } from "./trace.js";

export type TraceTarget = string | ((trace: Trace) => void);

/** A path is checked first, so that a bad one does not waste the call. */
export function startRecording(target: TraceTarget): Recording {
  if (typeof target === "string") explainingFailure("write", target, () => checkReplaceable(target));
  return { origin: now(), spans: [] };
}

export function deliver({ origin, spans, ranks }: Recording, target: TraceTarget): void {
  // Hosts have clocks of their own, so each rank counts from its own start.
  const events = eventsOf(spans, origin, ranks?.rank ?? 0, ranks ? `rank ${ranks.rank}` : "ashlar");
  const trace: Trace = { traceEvents: ranks?.share("trace", events).flat() ?? events, displayTimeUnit: "ms" };
  if (typeof target !== "string") target(trace);
  else if (!ranks?.rank) {
    const text = /\.svg$/i.test(target) ? formatTimeline(trace) : JSON.stringify(trace);
    explainingFailure("write", target, () => replaceFile(target, [new TextEncoder().encode(text)]));
  }
}
