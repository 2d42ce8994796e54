/** Turns the failures of the file system into errors that say what to do. */

import { ArgumentError, AshlarError, messageOf, ResourceError } from "./errors.js";

type Access = "read" | "write";

const DENIED = "permission is denied";

/** Error codes that blame the path. The caller chose it, so they become an `ArgumentError`. */
const BAD_PATHS: Record<string, string | undefined> = {
  EACCES: DENIED,
  EPERM: DENIED,
  EROFS: "the file system is read-only",
  EISDIR: "it is a directory",
  EFTYPE: "it is a pipe or a device, not a regular file",
  ENOTDIR: "a part of the path is not a directory",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "the name is too long",
  ERR_INVALID_ARG_VALUE: "the name is not valid",
};

/** Error codes for a resource that has run out, which become a `ResourceError`. */
const SHORTAGES: Record<string, string | undefined> = {
  ENOSPC: "the disk is full. Free some space, or write to another disk",
  EDQUOT: "the disk quota is used up. Free some space, or write to another disk",
  EFBIG: "the file would be larger than this disk or process allows",
  EMFILE: "too many files are open",
  ENFILE: "too many files are open",
};

/** Runs `action`, which reads or writes `path`, and turns a failure of the file system into an Ashlar error. */
export function explainingFailure<T>(access: Access, path: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw explain(access, path, cause);
  }
}

function explain(access: Access, path: string, cause: unknown): unknown {
  const code = (cause as { code?: unknown } | undefined)?.code;
  if (cause instanceof AshlarError || typeof code !== "string") return cause;
  const missing = access === "read" ? "there is no such file" : "its directory does not exist";
  const fault = code === "ENOENT" ? missing : BAD_PATHS[code];
  const message = `Cannot ${access} ${path}: ${fault ?? SHORTAGES[code] ?? messageOf(cause)}.`;
  return fault ? new ArgumentError(message, { cause }) : new ResourceError(message, { cause });
}
