/** What a rank can learn about the `mpirun` that started it. */

import { readFileSync, readlinkSync } from "node:fs";

const LAUNCHERS = /^(mpirun|mpiexec|orterun|prterun)/;

/** A rank's stderr is a pipe to the launcher, which passes it on to its own. Only Linux tells where that leads. */
export function launcherHasTerminal(): boolean {
  try {
    for (let pid = process.ppid; pid > 1; ) {
      const status = readFileSync(`/proc/${pid}/status`, "utf8");
      const field = (name: string): string => new RegExp(`^${name}:\\s*(.*)$`, "m").exec(status)?.[1] ?? "";
      if (LAUNCHERS.test(field("Name"))) return /^\/dev\/(pts|tty)/.test(readlinkSync(`/proc/${pid}/fd/2`));
      pid = Number(field("PPid"));
    }
  } catch {
    // Progress is then written as for a log.
  }
  return false;
}
