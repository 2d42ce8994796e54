/** A back end: an instruction set, the memory that its kernels can address, and perhaps a vendor's BLAS. */

import type { Blas } from "../platform/blas.js";
import type { NativeHost } from "../platform/native.js";
import type { Program } from "./language/program.js";
import type { Dialect } from "./targets/wasm/binary.js";
import type { BackendName, TunedKernels, Tuning } from "./tuning.js";

/** Memory that both kernels and JavaScript can reach. Byte b of the buffer has the address `origin + b`. */
export interface Chunk {
  readonly address: number;
  readonly bytes: number;
  readonly buffer: ArrayBufferLike;
  readonly origin: number;
}

export type NativeName = Exclude<BackendName, "wasm">;

export interface WasmHandle {
  readonly name: "wasm";
  readonly memory: WebAssembly.Memory;
  readonly dialect: Dialect;
}

/** What another thread needs to open the same back end on the same memory. */
export type BackendHandle = { readonly blas?: string; readonly tuned?: TunedKernels } & (
  | WasmHandle
  | { readonly name: NativeName }
);

/** A BLAS that takes over the level-3 work. What the kernels call address a is the native address `base + a`. */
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
