/**
 * Decides which calls belong to a trace. All the calls that a traced routine makes do, even those from the user's own
 * callbacks, so the current recording follows the call stack.
 */

import { deliver, startRecording, type TraceTarget } from "../executors/tracing/deliver.js";
import type { Recording } from "../executors/tracing/recording.js";
import type { Options } from "./options.js";

let innermost: { readonly target: TraceTarget; readonly recording: Recording } | undefined;

export function currentRecording(): Recording | undefined {
  return innermost?.recording;
}

/** Makes one trace of all that `body` runs, if the options ask for one. */
export function traced<T>(options: Options | undefined, body: () => T): T {
  const [target, outer] = [options?.trace, innermost];
  if (target === undefined || target === outer?.target) return body();
  const recording = startRecording(target);
  innermost = { target, recording };
  let result: T;
  try {
    result = body();
  } finally {
    innermost = outer;
  }
  deliver(recording, target);
  return result;
}
