/** The memory budget and the scratch folder of a disk matrix. */

import type { DiskSettings } from "../../executors/disk/executor.js";
import { checkKeys, describe, parseSize } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import { explainingFailure } from "../../matrix/file-errors.js";
import { createScratchFile } from "../../platform/descriptors.js";
import { temporaryDirectory } from "../../platform/files.js";
import { memoryLimit } from "../../platform/memory.js";

export interface DiskOptions {
  /** The memory that a call may use: bytes, or a size such as "2GiB". By default a quarter of the machine's. */
  memory?: number | string;
  /** The folder for results and working copies. By default the system's temporary folder. */
  scratch?: string;
}

/** @internal */
export function settingsOf(
  routine: string,
  options: DiskOptions | undefined,
  keys: readonly string[] = [],
): DiskSettings {
  checkKeys(routine, options, ["memory", "scratch", ...keys]);
  const { memory = memoryLimit() / 4, scratch = temporaryDirectory() } = options ?? {};
  if (typeof scratch !== "string" || scratch === "") {
    throw new ArgumentError(`scratch must be the path of a folder, but is ${describe(scratch)}.`);
  }
  const settings = { memory: parseSize(memory), scratch };
  // A bad folder is better refused now than after the first pass over a large file.
  if (options?.scratch)
    explainingFailure("write", `a scratch file in ${scratch}`, () => createScratchFile(scratch, 0).close());
  return settings;
}
