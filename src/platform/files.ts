/** Synchronous access to the host's files. Failures are thrown as the host reports them, with a `code`. */

import {
  accessSync,
  constants,
  fchmodSync,
  fsyncSync,
  ftruncateSync,
  lstatSync,
  openSync,
  readlinkSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { getSystemErrorName } from "node:util";
import { builtin } from "./builtins.js";
import { OpenDescriptor, openFile, openNameless, uniqueName } from "./descriptors.js";
import { loadFfi } from "./native.js";

const AT_FDCWD = -100;
const AT_SYMLINK_FOLLOW = 0x400;

/** Reads and writes are split into pieces of this size, because one system call moves less than 2 GiB. */
const MOST_PER_CALL = 2 ** 30;

export interface OpenFile {
  readonly size: number;
  /** Fills `target` from `position` on, and returns the number of bytes read: fewer only at the end. */
  read(target: Uint8Array, position: number): number;
}

export function pathOfUrl(url: URL): string {
  return fileURLToPath(url);
}

/** Keeps the file open while `use` runs. */
export function withOpenFile<T>(path: string, use: (file: OpenFile) => T): T {
  const { file, size, read } = openForReading(path);
  try {
    return use({ size, read });
  } finally {
    file.close();
  }
}

/** Standard input to its end, in pieces. */
export function* readStandardInput(): Generator<Uint8Array> {
  const buffer = new Uint8Array(2 ** 16);
  for (;;) {
    try {
      const count = readSync(0, buffer);
      if (count === 0) return;
      yield buffer.slice(0, count);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Windows ends a pipe with an error, and a pipe that does not block may have nothing yet.
      if (code === "EOF") return;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

/** Throws what `replaceFile` would, as far as that can be known without writing. */
export function checkReplaceable(path: string): void {
  findTarget(path);
}

/** Writes a new file beside `path` and renames it, so that `path` holds either all of `chunks` or what it held. */
export function replaceFile(path: string, chunks: Iterable<Uint8Array>): void {
  const file = new PendingFile(path);
  try {
    for (const chunk of chunks) {
      for (let done = 0; done < chunk.length; )
        done += writeSync(file.descriptor, chunk.subarray(done, done + MOST_PER_CALL));
    }
    file.commit();
  } finally {
    file.close();
  }
}

/** A file that takes the place of another only when it is whole. */
export class PendingFile {
  readonly descriptor: number;
  /** The name that the file has before it is committed. A nameless file gets it only just before the rename. */
  readonly temporary: string;
  private readonly target: string;
  readonly file: OpenDescriptor;
  private readonly giveName: (() => void) | undefined;

  /**
   * @param mayBeNameless Keep the file nameless until it is committed, where the system allows that, so that not even a
   * killed process leaves it behind.
   */
  constructor(path: string, mayBeNameless: boolean = false) {
    const { target, mode } = findTarget(path);
    const link = mayBeNameless ? linker() : undefined;
    const nameless = link && openNameless(dirname(target), mode ?? 0o666);
    this.target = target;
    this.temporary = resolve(uniqueName(dirname(target)));
    this.descriptor = nameless ?? openSync(this.temporary, "wx+", mode);
    this.file = new OpenDescriptor(this.descriptor);
    this.giveName = nameless === undefined ? undefined : (): void => link?.(nameless, this.temporary);
    // The umask narrowed the mode that the file was opened with.
    if (mode !== undefined) fchmodSync(this.descriptor, mode);
  }

  commit(): void {
    // Some file systems report a full disk only now, and a crash must not leave the name on missing data.
    fsyncSync(this.descriptor);
    this.giveName?.();
    renameSync(this.temporary, this.target);
  }

  /** Closes the file, and removes it unless it was committed. */
  close(): void {
    this.file.close();
    rmSync(this.temporary, { force: true });
  }
}

/**
 * A function that gives a nameless file a name, which Node's own `link` cannot do. Undefined where `linkat` is out of
 * reach.
 */
function linker(): ((descriptor: number, path: string) => void) | undefined {
  try {
    accessSync("/proc/self/fd");
    const koffi = loadFfi();
    const linkat = koffi.load(null).func("int linkat(int, const char *, int, const char *, int)");
    return (descriptor, path) => {
      if (linkat(AT_FDCWD, `/proc/self/fd/${descriptor}`, AT_FDCWD, path, AT_SYMLINK_FOLLOW) === 0) return;
      const code = getSystemErrorName(-koffi.errno());
      throw Object.assign(new Error(code), { code });
    };
  } catch {
    return undefined;
  }
}

export function extendFile(descriptor: number, bytes: number): void {
  ftruncateSync(descriptor, bytes);
}

export function flushFile(descriptor: number): void {
  fsyncSync(descriptor);
}

/** Opens a regular file to read, and keeps it open. */
export function openForReading(path: string): OpenFile & { readonly file: OpenDescriptor } {
  const { size } = checkRegular(statSync(path));
  const file = openFile(path, "r");
  return { file, size, read: (target, position) => readFully(file.descriptor, target, position) };
}

export function temporaryDirectory(): string {
  return builtin("os").tmpdir();
}

/** The file that `path` stands for after symbolic links, and its permissions if it exists. */
function findTarget(path: string): { target: string; mode?: number } {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing) {
    checkRegular(existing);
    // A rename would replace a read-only file without complaint.
    accessSync(path, constants.W_OK);
  }
  const target = followLinks(path);
  accessSync(`${dirname(target)}/.`, constants.W_OK);
  return { target, mode: existing && existing.mode & 0o777 };
}

/** Unlike `realpath`, follows a link whose target does not exist yet. `stat` has already refused a loop. */
function followLinks(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return followLinks(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}

/**
 * Refuses all but a regular file. A pipe or a device has no size to check a header against, and must never be renamed
 * over.
 */
function checkRegular(stats: Stats): Stats {
  if (stats.isFile()) return stats;
  throw Object.assign(new Error("not a regular file"), { code: stats.isDirectory() ? "EISDIR" : "EFTYPE" });
}

function readFully(descriptor: number, target: Uint8Array, position: number): number {
  let done = 0;
  while (done < target.length) {
    const count = readSync(descriptor, target.subarray(done, done + MOST_PER_CALL), { position: position + done });
    if (count === 0) break;
    done += count;
  }
  return done;
}
