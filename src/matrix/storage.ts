/** The plain, garbage-collected buffers that matrices live in. */

import { memoryLimit, uninitializedBuffer } from "../platform/memory.js";
import { formatBytes, ResourceError } from "./errors.js";
import type { Precision, Storage } from "./scalar.js";

/** Below this size it is not worth asking the system how much memory it has. */
const SURELY_FITS_BYTES = 2 ** 28;

/** An array of `length` real numbers. */
export function allocateStorage(precision: Precision, length: number, isZeroed: boolean = true): Storage {
  const bytes = length * precision;
  requireMemory(bytes);
  try {
    if (isZeroed) return precision === 8 ? new Float64Array(length) : new Float32Array(length);
    return new (precision === 8 ? Float64Array : Float32Array)(uninitializedBuffer(bytes));
  } catch (cause) {
    throw outOfMemory(bytes, { cause });
  }
}

/**
 * Refuses a size beyond the machine's memory. A system that overcommits would grant it, and kill the process once the
 * buffer is filled.
 */
export function requireMemory(bytes: number): void {
  if (bytes > SURELY_FITS_BYTES && bytes > memoryLimit()) throw outOfMemory(bytes);
}

function outOfMemory(bytes: number, options?: ErrorOptions): ResourceError {
  return new ResourceError(
    `Cannot allocate ${formatBytes(bytes)} for a matrix; this process may use ${formatBytes(memoryLimit())}. ` +
      "Use a smaller matrix or single precision, or release other matrices.",
    options,
  );
}

const SLAB_LENGTH = 2048;

/** The most real numbers that one matrix takes from a slab. */
export const MOST_FROM_SLAB = SLAB_LENGTH / 8;

/**
 * A buffer that tiny matrices share, because creating one costs more than factoring a 3×3 matrix.
 * No part is handed out twice: a full slab is dropped, and is collected with its last matrix.
 */
class Slab {
  data: Storage;
  private used = 0;

  constructor(private readonly precision: Precision) {
    this.data = allocateStorage(precision, 0);
  }

  /** Reserves `length` zeros and returns their offset in `data`, which may be a new array. */
  take(length: number): number {
    if (this.used + length > this.data.length) {
      this.data = allocateStorage(this.precision, SLAB_LENGTH);
      this.used = 0;
    }
    this.used += length;
    return this.used - length;
  }
}

const singleSlab = new Slab(4);
const doubleSlab = new Slab(8);

export function slabOf(precision: Precision): Slab {
  return precision === 8 ? doubleSlab : singleSlab;
}

/** A zeroed array for the library's own use. A small one shares a slab, so it must never be handed to a caller. */
export function smallStorage(precision: Precision, length: number): Storage {
  if (length > MOST_FROM_SLAB) return allocateStorage(precision, length);
  const slab = slabOf(precision);
  const offset = slab.take(length);
  return slab.data.subarray(offset, offset + length);
}

/** Like `values.map`, but into `smallStorage`, since a new buffer takes longer than a short vector's arithmetic. */
export function mapSmall(values: Storage, transform: (value: number) => number): Storage {
  const result = smallStorage(values.BYTES_PER_ELEMENT as Precision, values.length);
  for (let i = 0; i < values.length; i++) result[i] = transform(values[i]);
  return result;
}

/** The precision of a Float64Array or Float32Array from any realm, and undefined for anything else. */
export function precisionOf(value: unknown): Precision | undefined {
  if (value instanceof Float64Array) return 8;
  if (!ArrayBuffer.isView(value)) return undefined;
  const tag: string = (value as Float32Array)[Symbol.toStringTag];
  return tag === "Float32Array" ? 4 : tag === "Float64Array" ? 8 : undefined;
}
