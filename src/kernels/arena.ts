/** A stack of working memory that is reused from call to call, so that its pages are faulted in once. */

import type { Precision, Storage } from "../matrix/scalar.js";
import type { Backend, Chunk } from "./backend.js";
import { CACHE_LINE } from "./tuning.js";

/** A mark is one number: the index of the current chunk times this unit, plus the bytes used in that chunk. */
const CHUNK_UNIT = 2 ** 42;

export class Arena {
  private readonly chunks: Chunk[] = [];
  private current = 0;
  private used = 0;
  private reserved = 0;

  constructor(
    private readonly backend: Backend,
    private readonly leastChunkBytes: number,
  ) {}

  get reservedBytes(): number {
    return this.reserved;
  }

  /** The address of `bytes` uninitialized bytes that start a cache line. */
  allocate(bytes: number): number {
    for (; ; this.current++, this.used = 0) {
      if (this.used === 0) this.bringForward(bytes + CACHE_LINE);
      const chunk = this.chunks[this.current];
      const address = Math.ceil((chunk.address + this.used) / CACHE_LINE) * CACHE_LINE;
      if (address + bytes <= chunk.address + chunk.bytes) {
        this.used = address + bytes - chunk.address;
        return address;
      }
    }
  }

  mark(): number {
    return this.current * CHUNK_UNIT + this.used;
  }

  /** Frees everything that was allocated since `mark`. */
  release(mark: number): void {
    this.current = Math.floor(mark / CHUNK_UNIT);
    this.used = mark - this.current * CHUNK_UNIT;
  }

  /** A typed array over memory that this arena has allocated. */
  array(precision: Precision, address: number, length: number): Storage {
    const { buffer, origin } = this.chunkOf(address, length * precision);
    const ArrayType = precision === 8 ? Float64Array : Float32Array;
    return new ArrayType(buffer as ArrayBuffer, address - origin, length);
  }

  /**
   * Moves a free chunk of at least `bytes` to the current position, or reserves a new one. Smaller chunks stay free for
   * later.
   */
  private bringForward(bytes: number): void {
    const { chunks, current } = this;
    if (chunks[current]?.bytes >= bytes) return;
    const at = chunks.findIndex((chunk, index) => index > current && chunk.bytes >= bytes);
    const chunk = at < 0 ? this.backend.reserve(Math.max(bytes, this.leastChunkBytes)) : chunks.splice(at, 1)[0];
    chunks.splice(current, 0, chunk);
    if (at < 0) this.reserved += chunk.bytes;
  }

  private chunkOf(address: number, bytes: number): Chunk {
    for (const chunk of this.chunks) {
      if (address >= chunk.address && address + bytes <= chunk.address + chunk.bytes) return chunk;
    }
    throw new Error("The address is outside the arena.");
  }
}
