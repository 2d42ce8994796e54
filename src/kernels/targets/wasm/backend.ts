/** Kernels as WebAssembly modules, on one shared memory. */

import { formatBytes, ResourceError } from "../../../matrix/errors.js";
import type { Backend, Chunk, WasmHandle } from "../../backend.js";
import { wasmTunings } from "../../tuning.js";
import { type Dialect, PAGE_BYTES } from "./binary.js";
import { emitWasm } from "./emit.js";

/** A count of pages as JavaScript must give it to a memory: a bigint for memory64, which TypeScript does not know. */
export function pageCount({ addressBits }: Dialect, pages: number): number {
  return (addressBits === 64 ? BigInt(pages) : pages) as number;
}

export function wasmBackend(handle: WasmHandle): Backend {
  const { memory, dialect } = handle;
  return {
    handle,
    tuning: wasmTunings[dialect.hasFma ? "fused" : "plain"],
    link(program): (frame: number) => void {
      const module = new WebAssembly.Module(emitWasm(program, dialect));
      return new WebAssembly.Instance(module, { env: { memory } }).exports.run as (frame: number) => void;
    },
    reserve(bytes): Chunk {
      const pages = Math.ceil(bytes / PAGE_BYTES);
      try {
        // Growth is atomic, so each thread can take its own memory this way.
        const address = Number(memory.grow(pageCount(dialect, pages))) * PAGE_BYTES;
        return { address, bytes: pages * PAGE_BYTES, buffer: memory.buffer, origin: 0 };
      } catch (cause) {
        throw new ResourceError(
          `This call needs at least ${formatBytes(memory.buffer.byteLength + bytes)} of WebAssembly memory, which is ` +
            "more than this engine grants. Use float32, a smaller matrix, or a native back end (Node on x86-64 " +
            "Linux with the optional dependency koffi), which has no such limit.",
          { cause },
        );
      }
    },
  };
}
