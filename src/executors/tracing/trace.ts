/** The Trace Event Format, which Perfetto and Chrome's tools open. */

/** A task, a transfer or a message ("X"), or the name of a rank or a track ("M"). */
export interface TraceEvent {
  name: string;
  ph: "X" | "M";
  /** The rank, and the track within it. */
  pid: number;
  tid: number;
  /** "task", "transfer" or "message". */
  cat?: string;
  /** The start and the duration, in microseconds from the start of the call. */
  ts?: number;
  dur?: number;
  args?: Record<string, number | string>;
}

/** A trace of one call. Written as JSON, it is a file that Perfetto opens. */
export interface Trace {
  traceEvents: TraceEvent[];
  displayTimeUnit: "ms";
}
