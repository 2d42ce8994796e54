/** Writes the batches of one submission in the form that kernels/targets/wgsl/shader.ts reads. */

import { flagsOf, recordWords } from "../../../kernels/targets/wgsl/shader.js";
import type { Decoded } from "../../threads/records.js";
import { BATCH_WORDS, byteOf, slabOf } from "../protocol.js";

export class Records {
  readonly words: Int32Array<ArrayBuffer>;
  private readonly reals: Float32Array;
  length = 0;

  constructor(capacity: number) {
    this.words = new Int32Array(capacity);
    this.reals = new Float32Array(this.words.buffer);
  }

  /** Writes a batch of as many of the tasks as have room, and says where it starts and how many tasks it holds. */
  add(tasks: readonly Decoded[]): { start: number; count: number } {
    const { words } = this;
    const start = Math.ceil(this.length / BATCH_WORDS.alignment) * BATCH_WORDS.alignment;
    const table = start + BATCH_WORDS.header;
    let count = 0;
    for (let end = table; count < tasks.length; count++) {
      const { reads, writes, scalars } = tasks[count];
      end += 1 + recordWords(reads.length + writes.length, scalars.length - 1);
      if (end > words.length) break;
    }
    if (count === 0) return { start, count };
    words[start] = table;
    this.length = table + count;
    for (let i = 0; i < count; i++) {
      words[table + i] = this.length;
      this.write(tasks[i]);
    }
    return { start, count };
  }

  private write({ reads, writes, scalars: [groups, ...scalars] }: Decoded): void {
    this.push(groups, reads.length + writes.length);
    for (const { address, rows, cols, rowStride, colStride, conjugated, structure } of reads.concat(writes)) {
      const flags = flagsOf(slabOf(address), conjugated, structure);
      this.push(byteOf(address) / 4, rows, cols, rowStride / 4, colStride / 4, flags);
    }
    for (const scalar of scalars) {
      this.reals[this.length++] = scalar;
      this.push(scalar);
    }
  }

  private push(...words: number[]): void {
    for (const word of words) this.words[this.length++] = word;
  }
}
