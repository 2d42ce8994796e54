/** Files that stay open, and that any thread reads and writes by position. Failures are thrown with a `code`. */

import { builtin } from "./builtins.js";

/** Linux's flag for opening a file that has no name in its directory. */
const O_TMPFILE = 0o20000000;

const abandoned = new FinalizationRegistry<number>((descriptor) => builtin("fs").closeSync(descriptor));

/** A file descriptor that the garbage collector closes if `close` is never called. */
export class OpenDescriptor {
  isClosed = false;

  constructor(readonly descriptor: number) {
    abandoned.register(this, descriptor, this);
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    abandoned.unregister(this);
    builtin("fs").closeSync(this.descriptor);
  }
}

export function openFile(path: string, mode: "r" | "r+"): OpenDescriptor {
  return new OpenDescriptor(builtin("fs").openSync(path, mode));
}

/**
 * Opens a file with no name in `directory`. Returns undefined if the system or the file system has no such files, and
 * on any other failure, which the caller meets again when it opens a named file instead.
 */
export function openNameless(directory: string, mode: number): number | undefined {
  const { O_DIRECTORY, O_RDWR } = builtin("fs").constants;
  try {
    return process.platform === "linux"
      ? builtin("fs").openSync(directory, O_TMPFILE | O_DIRECTORY | O_RDWR, mode)
      : undefined;
  } catch {
    return undefined;
  }
}

export function uniqueName(directory: string): string {
  return builtin("path").join(directory, `.ashlar-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

/** A file of zeros that no directory lists, so that it cannot outlive the process. */
export function createScratchFile(directory: string, bytes: number): OpenDescriptor {
  const file = new OpenDescriptor(openNameless(directory, 0o600) ?? openUnlinked(uniqueName(directory)));
  try {
    builtin("fs").ftruncateSync(file.descriptor, bytes);
    return file;
  } catch (error) {
    file.close();
    throw error;
  }
}

function openUnlinked(path: string): number {
  const descriptor = builtin("fs").openSync(path, "wx+", 0o600);
  builtin("fs").unlinkSync(path);
  return descriptor;
}

export function readAt(descriptor: number, bytes: Uint8Array, offset: number, count: number, position: number): void {
  for (let done = 0; done < count; ) {
    const read = builtin("fs").readSync(descriptor, bytes, offset + done, count - done, position + done);
    if (read === 0) throw Object.assign(new Error("its file has shrunk"), { code: "EOF" });
    done += read;
  }
}

export function writeAt(descriptor: number, bytes: Uint8Array, offset: number, count: number, position: number): void {
  for (let done = 0; done < count; )
    done += builtin("fs").writeSync(descriptor, bytes, offset + done, count - done, position + done);
}
