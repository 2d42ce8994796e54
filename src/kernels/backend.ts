/** A back end: an instruction set, the memory that its kernels can address, and perhaps a vendor's BLAS. */

import { formatBytes, ResourceError } from "../matrix/errors.js";
import type { Storage } from "../matrix/scalar.js";
import { allocateStorage } from "../matrix/storage.js";
import { Blas } from "../platform/blas.js";
import { type NativeHost, openNativeHost } from "../platform/native.js";
import type { Program } from "./language/program.js";
import { type BackendName, type Tuning, tunings } from "./tuning.js";
import { MAX_PAGES, PAGE_BYTES } from "./wasm/binary.js";
import { emitWasm } from "./wasm/emit.js";
import { emitX86 } from "./x86/emit.js";

/** Memory that both kernels and JavaScript can reach. Byte b of the buffer has the address `origin + b`. */
export interface Chunk {
  readonly address: number;
  readonly bytes: number;
  readonly buffer: ArrayBufferLike;
  readonly origin: number;
}

/** What another thread needs to open the same back end on the same memory. */
export type BackendHandle = { readonly blas?: BlasHandle } & (
  | { readonly name: "wasm"; readonly memory: WebAssembly.Memory }
  | { readonly name: Exclude<BackendName, "wasm">; readonly origin: string }
);

export interface BlasHandle {
  readonly path: string;
  readonly origin: string;
}

/** A BLAS that takes over the level-3 work. It finds the kernels' address a at `base + a`. */
export interface Vendor {
  readonly blas: Blas;
  readonly base: number;
}

export interface Backend {
  readonly handle: BackendHandle;
  readonly tuning: Tuning;
  /** Present if kernels can work on JavaScript's own arrays. Otherwise data is copied to reserved memory. */
  readonly host?: NativeHost;
  readonly vendor?: Vendor;
  link(program: Program): (frame: number) => void;
  reserve(bytes: number): Chunk;
}

/** Smaller buffers may not hold even one aligned huge page. */
const HUGE_PAGE_THRESHOLD = 4 * 2 ** 20;

export function openBackend(handle: BackendHandle): Backend {
  const backend =
    handle.name === "wasm" ? wasmBackend(handle.memory) : nativeBackend(handle, openNativeHost(handle.origin));
  return handle.blas ? withVendor(backend, handle.blas) : backend;
}

export function withVendor(backend: Backend, library: BlasHandle): Backend {
  const { handle } = backend;
  const blas = new Blas(library.path, library.origin);
  // Shared memory grows in place.
  const base = handle.name === "wasm" ? blas.addressOf(new Uint8Array(handle.memory.buffer, 0, 1)) : 0;
  return { ...backend, handle: { ...handle, blas: library }, vendor: { blas, base } };
}

/** The address of an array that has not been touched yet. */
export function prepareFresh(host: NativeHost, data: Storage): number {
  const address = host.addressOf(data);
  if (data.byteLength >= HUGE_PAGE_THRESHOLD) host.adviseHugePages(address, data.byteLength);
  return address;
}

export function nativeBackend(handle: BackendHandle, host: NativeHost): Backend {
  const tuning = tunings[handle.name];
  return {
    handle,
    tuning,
    host,
    link: (program) => host.load(emitX86(program, tuning.vectorBytes)),
    reserve(bytes): Chunk {
      const data = allocateStorage(8, Math.ceil(bytes / 8));
      const address = prepareFresh(host, data);
      return { address, bytes, buffer: data.buffer, origin: address };
    },
  };
}

export function wasmBackend(memory: WebAssembly.Memory = createMemory()): Backend {
  return {
    handle: { name: "wasm", memory },
    tuning: tunings.wasm,
    link(program): (frame: number) => void {
      const { exports } = new WebAssembly.Instance(new WebAssembly.Module(emitWasm(program)), { env: { memory } });
      return exports.run as (frame: number) => void;
    },
    reserve(bytes): Chunk {
      const pages = Math.ceil(bytes / PAGE_BYTES);
      try {
        // Growth is atomic, so each thread can take its own memory this way.
        const address = memory.grow(pages) * PAGE_BYTES;
        return { address, bytes: pages * PAGE_BYTES, buffer: memory.buffer, origin: 0 };
      } catch (cause) {
        throw new ResourceError(
          `This call needs at least ${formatBytes(memory.buffer.byteLength + bytes)} of WebAssembly memory, and there is ` +
            `at most ${formatBytes(MAX_PAGES * PAGE_BYTES)}. Use float32, a smaller matrix, or a native back end ` +
            "(x86-64 Linux with the optional dependency koffi), which has no such limit.",
          { cause },
        );
      }
    },
  };
}

function createMemory(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  } catch (cause) {
    throw new ResourceError(
      "WebAssembly memory could not be created. Enable WebAssembly, and lift any limit on virtual memory (ulimit -v).",
      { cause },
    );
  }
}
