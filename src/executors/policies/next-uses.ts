/**
 * The eviction policy of every cache of blocks. A batch's tasks are known in advance, so the block whose next use is
 * furthest away is evicted (Belady).
 */

import { Heap } from "./heap.js";

/**
 * The uses of blocks in a batch, in order. They are preceded by one use for each block that is resident at the start.
 */
export class NextUses<B> {
  private readonly blocks: B[];
  /** For each use, the negated index of the same block's next use, so that the heap yields the furthest first. */
  private readonly ranks: Float64Array;
  private readonly candidates: Heap;
  private readonly latest = new Map<B, number>();
  private passed = 0;

  constructor(resident: Iterable<B>, uses: readonly B[]) {
    const already = [...resident];
    this.blocks = already.concat(uses);
    this.ranks = new Float64Array(this.blocks.length);
    this.candidates = new Heap(new Int32Array(this.blocks.length + 2), this.ranks, 0);
    const next = new Map<B, number>();
    for (let use = this.blocks.length - 1; use >= 0; use--) {
      // Of the blocks that are not needed again, the one that was used longest ago goes first.
      this.ranks[use] = -(next.get(this.blocks[use]) ?? 2 * this.blocks.length - use);
      next.set(this.blocks[use], use);
    }
    this.pass(already.length);
  }

  /** Moves past the next uses. */
  pass(count: number): void {
    for (const end = this.passed + count; this.passed < end; this.passed++) {
      this.latest.set(this.blocks[this.passed], this.passed);
      this.candidates.push(this.passed);
    }
  }

  /** Whether a resident block has a use ahead in this batch. */
  needs(block: B): boolean {
    return -this.ranks[this.latest.get(block) as number] < this.blocks.length;
  }

  /**
   * The block to evict, whose next use is furthest away. There is none if the next `pinned` uses need every candidate.
   */
  victim(pinned: number): B | undefined {
    while (!this.candidates.isEmpty) {
      const use = this.candidates.pop();
      if (this.latest.get(this.blocks[use]) !== use) continue;
      if (-this.ranks[use] >= this.passed + pinned) return this.blocks[use];
      break;
    }
    return undefined;
  }
}
