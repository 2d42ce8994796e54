/** From recorded spans to the events of a trace. */

import type { Span } from "./recording.js";
import type { TraceEvent } from "./trace.js";

const TRACK_ORDER = ["thread", "disk", "messages", "device"];

/**
 * Converts spans to events. Events on one trace track must not overlap, so overlapping spans are spread over several.
 */
export function eventsOf(spans: readonly Span[], origin: number, pid: number, process: string): TraceEvent[] {
  const micros = (time: number): number => Math.round(8000 * (time - origin)) / 8;
  const place = (track: string): number => TRACK_ORDER.indexOf(track.split(" ")[0]);
  const tracks = [...new Set(spans.map(({ track }) => track))].sort(
    (a, b) => place(a) - place(b) || a.length - b.length || (a < b ? -1 : 1),
  );
  const events: TraceEvent[] = [{ name: "process_name", ph: "M", pid, tid: 0, args: { name: process } }];
  let firstTid = 1;
  for (const track of tracks) {
    const ends: number[] = [];
    for (const { name, kind, start, end, details } of spans
      .filter((s) => s.track === track)
      .sort((a, b) => a.start - b.start)) {
      const free = ends.findIndex((time) => time <= start);
      const [lane, ts] = [free < 0 ? ends.length : free, micros(start)];
      const tid = firstTid + lane;
      if (free < 0) events.push({ name: "thread_name", ph: "M", pid, tid, args: { name: track } });
      ends[lane] = end;
      events.push({ name, ph: "X", pid, tid, cat: kind, ts, dur: micros(end) - ts, args: details });
    }
    firstTid += ends.length;
  }
  return events;
}
