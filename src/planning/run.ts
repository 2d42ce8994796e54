/** Runs a plan: opens the executor that the plan has chosen, and hands its task flow to an algorithm. */

import type { TaskFlow } from "../tasks/flow.js";
import type { Options } from "./options.js";
import type { Plan } from "./plan.js";
import { currentRecording, traced } from "./trace.js";

/** When this returns or throws, no thread touches the call's memory any more. */
export function run<Given extends readonly unknown[], Result>(
  plan: Plan,
  algorithm: (flow: TaskFlow, ...given: Given) => Result,
  ...given: NoInfer<Given>
): Result {
  return traced(plan.options, () => {
    const call = plan.engine.open(plan, currentRecording()?.spans);
    let result: Result;
    try {
      result = algorithm(call.flow, ...given);
    } catch (thrown) {
      call.abandon(thrown);
      throw thrown;
    } finally {
      call.close();
    }
    return finished(plan.options, result);
  });
}

/**
 * Reports the end of a routine, and returns its result. A routine that has run no task still delivers an empty trace.
 */
export function finished<T>(options: Options | undefined, result: T): T {
  if (options?.trace !== undefined) traced(options, () => {});
  options?.onProgress?.(1);
  return result;
}
