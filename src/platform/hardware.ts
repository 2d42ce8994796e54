/** What the tuner and its profile need to know of this machine. */

import { builtin } from "./builtins.js";
import { environmentVariable } from "./environment.js";

/** The sizes in bytes of one core's L1 data cache and L2 cache. */
export interface Caches {
  readonly first: number;
  readonly second: number;
}

/**
 * These sizes stand in where the system reports none. They are generous, so that the tuner rules out few choices
 * untried.
 */
const ASSUMED_CACHES: Caches = { first: 64 * 1024, second: 2048 * 1024 };

export function caches(): Caches {
  // Linux lists the L1 data cache at index 0, the L1 instruction cache at 1, and the L2 cache at 2.
  const size = (index: number): number =>
    1024 *
    Number.parseInt(builtin("fs").readFileSync(`/sys/devices/system/cpu/cpu0/cache/index${index}/size`, "utf8"), 10);
  try {
    return { first: size(0), second: size(2) };
  } catch {
    return ASSUMED_CACHES;
  }
}

/**
 * The key of this machine in a profile. It includes the cache sizes, because virtual machines give several generations
 * of processor one name.
 */
export function hardwareKey(): string {
  const { first, second } = caches();
  const model = builtin("os").cpus()[0]?.model.trim() ?? "unknown";
  return `${model}, ${process.arch}, L1 ${first / 1024} KiB, L2 ${second / 1024} KiB`;
}

/** The key of the JavaScript engine in a profile, since the best WebAssembly kernels depend on its compiler too. */
export function engineKey(): string {
  return `V8 ${Number.parseInt(process.versions.v8, 10)}`;
}

/**
 * The path of the tuning profile: ASHLAR_PROFILE, or else a file among the user's settings. Undefined if that variable
 * is "none".
 */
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

/** The text of a small file, or undefined if the file does not exist or this process may not look for it. */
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
