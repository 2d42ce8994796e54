/** Replaces ../memory.ts in browsers. */

import type * as Node from "../memory.js";

/** A browser does not report its memory, and no engine lets a page compute on more than this. */
export const memoryLimit: typeof Node.memoryLimit = () => 2 ** 34;

export const uninitializedBuffer: typeof Node.uninitializedBuffer = (bytes) => new ArrayBuffer(bytes);
