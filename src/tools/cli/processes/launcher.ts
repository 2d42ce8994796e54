/** What a rank can learn about the `mpirun` that started it. */

import { readFileSync, readlinkSync } from "node:fs";

const LAUNCHERS = /^(mpirun|mpiexec|orterun|prterun)/;

/**
 * Whether the launcher's stderr is a terminal. A rank's own stderr is only a pipe to the launcher, so this looks the
 * launcher up in /proc, which only Linux has.
 */
export function launcherHasTerminal(): boolean {
  try {
    for (let pid = process.ppid; pid > 1; ) {
      const status = readFileSync(`/proc/${pid}/status`, "utf8");
      const field = (name: string): string => new RegExp(`^${name}:\\s*(.*)$`, "m").exec(status)?.[1] ?? "";
      if (LAUNCHERS.test(field("Name"))) return /^\/dev\/(pts|tty)/.test(readlinkSync(`/proc/${pid}/fd/2`));
      pid = Number(field("PPid"));
    }
  } catch {
    // Without /proc the answer is no, and progress is written as lines for a log.
  }
  return false;
}
