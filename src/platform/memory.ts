/** How much memory the host offers. */

import { builtin } from "./builtins.js";

/** The limit to assume under Deno, which reports no memory size without --allow-sys. */
const ASSUMED_LIMIT = 16 * 2 ** 30;

/** The bytes of physical memory that this process may use, within its container's limit. */
export function memoryLimit(): number {
  try {
    return Math.min(builtin("os").totalmem(), process.constrainedMemory?.() || Infinity);
  } catch {
    return ASSUMED_LIMIT;
  }
}

/** The allocator maps fresh pages for a buffer larger than this. Those are zero already, so clearing costs nothing. */
const MOST_RECYCLED_BYTES = 32 * 2 ** 20;

/**
 * A buffer that is not cleared. Clearing would run on one thread, before any other could start to work on the buffer.
 */
export function uninitializedBuffer(bytes: number): ArrayBuffer {
  return bytes <= MOST_RECYCLED_BYTES ? (Buffer.allocUnsafeSlow(bytes).buffer as ArrayBuffer) : new ArrayBuffer(bytes);
}
