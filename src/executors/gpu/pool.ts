/**
 * The memory of one device: slabs that are added as they are needed, cut into extents. Reuse needs no waiting here. A
 * new region inherits the pending tasks of those that lay there before, so the scheduler holds back its first write.
 */

import { float32 } from "../../matrix/scalar.js";
import type { Block } from "../../tasks/tile.js";
import { View } from "../../tile/view.js";
import { Region } from "../memory/region.js";
import { type Limits, slabAddress } from "./protocol.js";

const LEAST_SLAB_BYTES = 2 ** 18;

interface Extent {
  readonly start: number;
  readonly end: number;
  /** The region that occupies the extent, or last did. */
  readonly region: Region;
  isFree: boolean;
}

/** A device has every block in single precision. */
export function deviceBytes({ type, rows, cols }: Block): number {
  return rows * cols * type.single.bytes;
}

export class DevicePool {
  /** The extents in order of address. Free ones are not merged, so that each keeps its own pending tasks. */
  private readonly extents: Extent[] = [];
  private readonly taken = new Map<Region, Extent>();
  /**
   * A search resumes after the latest allocation. That delays reuse, so a new region seldom waits for an old one's
   * tasks.
   */
  private cursor = 0;
  private slabs = 0;
  private bytes = 0;

  /** @param reserve Submits the task that creates a slab, as a write of this region. */
  constructor(
    private readonly device: number,
    private readonly capacity: number,
    private readonly limits: Limits,
    private readonly reserve: (slab: Region) => void,
  ) {}

  /** Room for a copy of the block. If the pool must grow for it, it does so by about `wanted` bytes. */
  take(block: Block, wanted: number): Region | undefined {
    const bytes = deviceBytes(block);
    const run = this.findRun(this.cursor, bytes) ?? this.findRun(0, bytes) ?? this.grow(bytes, wanted);
    if (!run) return undefined;
    const { type, rows, cols, order } = block;
    const before = this.extents.slice(...run);
    const [{ start }, last] = [before[0], before[before.length - 1]];
    const region = new Region(View.strided(type.single, start, rows, cols, order, order === "row" ? cols : rows));
    region.readers = before.flatMap(({ region: { writer, readers } }) => (readers.length > 0 ? readers : writer));
    const extent = { start, end: start + bytes, region, isFree: false };
    this.extents.splice(
      run[0],
      before.length,
      extent,
      ...(extent.end < last.end ? [{ ...last, start: extent.end }] : []),
    );
    this.taken.set(region, extent);
    this.cursor = run[0] + 1;
    return region;
  }

  release(region: Region): void {
    (this.taken.get(region) as Extent).isFree = true;
    this.taken.delete(region);
  }

  /** Makes the next search start at the lowest address, so that an empty pool is filled without gaps. */
  rewind(): void {
    this.cursor = 0;
  }

  /** Finds the first run of adjacent free extents, from index `from` on, that has at least `bytes`. */
  private findRun(from: number, bytes: number): [first: number, end: number] | undefined {
    const { extents } = this;
    for (let first = from, i = from; i < extents.length; i++) {
      if (i > first && extents[i].start !== extents[i - 1].end) first = i;
      if (!extents[i].isFree) first = i + 1;
      else if (extents[i].end - extents[first].start >= bytes) return [first, i + 1];
    }
    return undefined;
  }

  /**
   * Adds a slab. A device allows only a few, so each is several times as large as those before, and the last takes all
   * the capacity that is left.
   */
  private grow(least: number, wanted: number): [first: number, end: number] | undefined {
    const left = this.capacity - this.bytes;
    const size = Math.max(least, wanted, 3 * this.bytes, LEAST_SLAB_BYTES);
    const isLast = 2 * size > left || this.slabs + 1 === this.limits.slabs;
    const words = Math.floor(Math.min(isLast ? left : size, this.limits.slabBytes) / 4);
    if (this.slabs === this.limits.slabs || 4 * words < least) return undefined;
    const start = slabAddress(this.device, this.slabs++);
    const region = new Region(View.strided(float32, start, 1, words, "row", words));
    this.bytes += 4 * words;
    this.reserve(region);
    return [this.extents.length, this.extents.push({ start, end: start + 4 * words, region, isFree: true })];
  }
}
