/** What needs a foreign function interface: the x86-64 back ends, and a vendor's BLAS on top of any. */

import { messageOf, ResourceError } from "../matrix/errors.js";
import { allocateStorage } from "../matrix/storage.js";
import { Blas, locateLibrary } from "../platform/blas.js";
import { selfTest } from "../platform/blas-self-test.js";
import { nativeHost } from "../platform/native.js";
import type { Backend, Chunk, NativeName } from "./backend.js";
import { emitX86 } from "./targets/x86/emit.js";
import { supportedInstructionSets } from "./targets/x86/features.js";
import { nativeTunings } from "./tuning.js";

export interface NativeSupport {
  /** The instruction sets that can run here, the fastest first. */
  readonly sets: readonly NativeName[];
  /** Why no other instruction set can run. */
  readonly reason: string;
}

export function detectNative(): NativeSupport {
  try {
    const sets = supportedInstructionSets(nativeHost());
    return { sets, reason: `this processor has no ${sets.length === 0 ? "AVX2 with FMA" : "AVX-512"}` };
  } catch (thrown) {
    return { sets: [], reason: messageOf(thrown) };
  }
}

export function openNative(name: NativeName): Backend {
  const [host, tuning] = [nativeHost(), nativeTunings[name]];
  return {
    handle: { name },
    tuning,
    host,
    link: (program) => host.load(emitX86(program, tuning.vectorBytes)),
    reserve(bytes): Chunk {
      const data = allocateStorage(8, Math.ceil(bytes / 8));
      const address = host.prepareFresh(data);
      return { address, bytes, buffer: data.buffer, origin: address };
    },
  };
}

const soundLibraries = new Set<string>();

/** Loads and tests a vendor's BLAS, and returns the name under which every thread finds it. */
export function requireBlas(given: string): string {
  const path = locateLibrary(given);
  try {
    if (!soundLibraries.has(path)) selfTest(Blas.open(path));
  } catch (cause) {
    throw new ResourceError(
      `The BLAS library ${path} cannot be used: ${messageOf(cause)}. Give the path of a shared library that holds ` +
        "the BLAS, such as libopenblas.so.0, or leave the work to Ashlar's own kernels.",
      { cause },
    );
  }
  soundLibraries.add(path);
  return path;
}

/** Adds a vendor's BLAS to a back end. `library` is a name that `requireBlas` has returned. */
export function withVendor(backend: Backend, library: string): Backend {
  const { handle } = backend;
  const blas = Blas.open(library);
  // Shared WebAssembly memory grows in place, so its base address never changes.
  const base = handle.name === "wasm" ? blas.addressOf(new Uint8Array(handle.memory.buffer, 0, 1)) : 0;
  return { ...backend, handle: { ...handle, blas: library }, vendor: { blas, base } };
}
