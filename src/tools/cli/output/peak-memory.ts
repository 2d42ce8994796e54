/** The most memory that a command has held. */

import { readFileSync } from "node:fs";
import { formatBytes } from "../../../matrix/errors.js";
import type { ProcessGroup } from "../processes/group.js";
import { type Fact, fact } from "../text/facts.js";

export function peakMemoryFact(group: ProcessGroup): Fact {
  const peaks = group.allGather(peakResidentBytes());
  const most = Math.max(...peaks);
  return fact("peak memory", most, `${formatBytes(most)}${peaks.length > 1 ? " on the largest rank" : ""}`);
}

export function peakResidentBytes(): number {
  // On Linux, `maxRSS` starts from the size of the parent process.
  const kibibytes = /^VmHWM:\s*(\d+)/m.exec(processStatus())?.[1] ?? process.resourceUsage().maxRSS;
  return 1024 * Number(kibibytes);
}

function processStatus(): string {
  try {
    return readFileSync("/proc/self/status", "utf8");
  } catch {
    return "";
  }
}
