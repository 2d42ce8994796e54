/** What the tuner and its profile need to know of this machine. */

import { builtin } from "./builtins.js";
import { environmentVariable } from "./environment.js";

/** The bytes of one core's data caches. */
export interface Caches {
  readonly first: number;
  readonly second: number;
}

/** Generous, so that where the system does not tell, little is ruled out untried. */
const ASSUMED_CACHES: Caches = { first: 64 * 1024, second: 2048 * 1024 };

export function caches(): Caches {
  // Linux lists the first level's data, its instructions, and the second level.
  const size = (index: number): number =>
    1024 *
    Number.parseInt(builtin("fs").readFileSync(`/sys/devices/system/cpu/cpu0/cache/index${index}/size`, "utf8"), 10);
  try {
    return { first: size(0), second: size(2) };
  } catch {
    return ASSUMED_CACHES;
  }
}

/** Virtual machines give several generations one name, which their caches tell apart. */
export function hardwareKey(): string {
  const { first, second } = caches();
  const model = builtin("os").cpus()[0]?.model.trim() ?? "unknown";
  return `${model}, ${process.arch}, L1 ${first / 1024} KiB, L2 ${second / 1024} KiB`;
}

/** The best WebAssembly kernels depend on the compiler too. */
export function engineKey(): string {
  return `V8 ${Number.parseInt(process.versions.v8, 10)}`;
}

/** ASHLAR_PROFILE, which may be "none", or else a file among the user's settings. */
export function profilePath(): string | undefined {
  const given = environmentVariable("ASHLAR_PROFILE");
  if (given) return given === "none" ? undefined : given;
  const { join } = builtin("path");
  try {
    return join(
      environmentVariable("XDG_CONFIG_HOME") ?? join(builtin("os").homedir(), ".config"),
      "ashlar",
      "profile.json",
    );
  } catch {
    return undefined;
  }
}

/** The text of a small file, unless there is none that this process may look for. */
export function readIfThere(path: string): string | undefined {
  const { existsSync, readFileSync, statSync } = builtin("fs");
  try {
    if (!existsSync(path)) return undefined;
  } catch {
    return undefined;
  }
  if (!statSync(path).isFile()) throw new Error("it is not a regular file");
  const bytes = readFileSync(path);
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

export function warn(message: string): void {
  process.emitWarning(message, "AshlarWarning");
}
