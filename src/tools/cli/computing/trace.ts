/** `--trace`: what each thread, rank and device did in the call that a command is about. */

import { Option } from "commander";
import { explainingFailure } from "../../../matrix/file-errors.js";
import { ArgumentError } from "../../../packages/ashlar/index.js";
import { checkReplaceable } from "../../../platform/files.js";
import type { ProcessGroup } from "../processes/group.js";

export interface TraceFlag {
  trace?: string;
}

export function traceFlag(): Option {
  return new Option("--trace <file>", "record every task: .json for Perfetto, or .svg for a timeline");
}

/** Refuses a bad path for the trace. Call this before any input is read, so that no computation is wasted. */
export function checkTrace(group: ProcessGroup, { trace }: TraceFlag): void {
  if (trace === undefined) return;
  if (!/\.(json|svg)$/i.test(trace)) throw new ArgumentError(`--trace writes .json or .svg, not "${trace}".`);
  group.together(() => explainingFailure("write", trace, () => checkReplaceable(trace)));
}
