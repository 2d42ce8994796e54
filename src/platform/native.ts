/** Native code through `koffi`: executable memory, and the addresses of JavaScript's buffers. */

import { createRequire } from "node:module";
import type * as Koffi from "koffi";
import { withLocks } from "./termination-lock.js";
import { workerContext } from "./worker-context.js";

export type Ffi = typeof Koffi;

export interface NativeHost {
  /** Makes machine code callable, as a function of one address. */
  load(code: Uint8Array): (argument: number) => void;
  /** The address of the array, which does not change while the array is alive. */
  addressOf(data: ArrayBufferView): number;
  /**
   * The address of an array that has not been touched yet. This also asks for huge pages, which make the first touch
   * many times faster.
   */
  prepareFresh(data: ArrayBufferView): number;
  /** Has one of Node's own threads fault in a range of memory, which changes no byte of it. */
  prefaultInBackground(address: number, bytes: number): void;
  /** Calls `sched_yield`, which returns at once if no other thread is waiting for the core. */
  readonly yieldCore: () => void;
}

const PROT_READ = 1;
const PROT_WRITE = 2;
const PROT_EXEC = 4;
const MAP_PRIVATE_ANONYMOUS = 0x22;
const MADV_HUGEPAGE = 14;
const MADV_POPULATE_WRITE = 23;
const PAGE_BYTES = 4096;
/** Smaller buffers may not hold even one aligned huge page. */
const HUGE_PAGE_THRESHOLD = 4 * 2 ** 20;

/**
 * Defers this thread's termination while `make` runs. Wrap every call that has `koffi` create an object or a function,
 * because `koffi` aborts the process if its thread is stopped during one.
 */
export function withoutTermination<T>(make: () => T): T {
  return withLocks(workerContext.terminationLocks, make);
}

export function loadFfi(): Ffi {
  try {
    return withoutTermination(() => createRequire(workerContext.origin)("koffi"));
  } catch (cause) {
    throw new Error("the optional dependency koffi could not be loaded", { cause });
  }
}

let host: NativeHost | undefined;

/** Opens the host on the first call. Throws an error that gives the reason if native code cannot run here. */
export function nativeHost(): NativeHost {
  host ??= withoutTermination(openHost);
  return host;
}

function openHost(): NativeHost {
  if (process.arch !== "x64" || process.platform !== "linux") {
    throw new Error(`native kernels need x86-64 Linux, and this is ${process.arch} ${process.platform}`);
  }
  const koffi = loadFfi();
  const libc = koffi.load(null);
  const mmap = libc.func("intptr_t mmap(intptr_t, size_t, int, int, int, int64_t)");
  const munmap = libc.func("int munmap(intptr_t, size_t)");
  const mprotect = libc.func("int mprotect(intptr_t, size_t, int)");
  const madvise = libc.func("int madvise(intptr_t, size_t, int)");
  const memcpy = libc.func("void memcpy(intptr_t, const void *, size_t)");
  const signature = koffi.proto("void", ["intptr_t"]);
  const mappings = new FinalizationRegistry<[address: number, bytes: number]>((mapping) => munmap(...mapping));

  return {
    load(code): (argument: number) => void {
      // The mapping is writable first and executable afterwards, never both.
      const address: number = mmap(0, code.length, PROT_READ | PROT_WRITE, MAP_PRIVATE_ANONYMOUS, -1, 0);
      if (address === -1) throw new Error("the system refused memory for native code");
      memcpy(address, code, code.length);
      if (mprotect(address, code.length, PROT_READ | PROT_EXEC) !== 0) {
        munmap(address, code.length);
        throw new Error("the system refused to make memory executable");
      }
      const run: (argument: number) => void = withoutTermination(() => koffi.decode(BigInt(address), signature));
      mappings.register(run, [address, code.length]);
      return run;
    },
    yieldCore: libc.func("int sched_yield()"),
    addressOf: (data) => Number(koffi.address(data)),
    prepareFresh(data): number {
      const address = Number(koffi.address(data));
      const start = Math.ceil(address / PAGE_BYTES) * PAGE_BYTES;
      const bytes = Math.floor((address + data.byteLength - start) / PAGE_BYTES) * PAGE_BYTES;
      if (data.byteLength >= HUGE_PAGE_THRESHOLD) madvise(start, bytes, MADV_HUGEPAGE);
      return address;
    },
    prefaultInBackground(address, bytes): void {
      const start = Math.ceil(address / PAGE_BYTES) * PAGE_BYTES;
      withoutTermination(() => madvise.async(start, Math.floor(bytes) - 2 * PAGE_BYTES, MADV_POPULATE_WRITE, () => {}));
    },
  };
}
