/** Collects the rows of a matrix whose height and type are not known in advance. */

import { formatBytes, ParseError } from "../../../matrix/errors.js";
import { allocate, type Matrix } from "../../../matrix/matrix.js";
import { complex128, float64 } from "../../../matrix/scalar.js";
import { allocateStorage } from "../../../matrix/storage.js";
import { memoryLimit } from "../../../platform/memory.js";

/** Blocks double in size up to this many numbers. */
const MOST_IN_BLOCK = 2 ** 20;

interface Block {
  readonly re: Float64Array;
  im?: Float64Array;
}

export class Entries {
  rows = 0;
  private readonly blocks: Block[] = [];
  private block: Block = { re: new Float64Array(0) };
  private used = 0;
  private type = float64;

  constructor(
    private readonly name: string,
    private readonly cols: number,
  ) {}

  /** Appends a row. `im` is left out for a real one. */
  add(re: Float64Array, im?: Float64Array): void {
    if (this.used === this.block.re.length) this.grow();
    this.block.re.set(re, this.used);
    if (im) {
      this.type = complex128;
      this.block.im ??= allocateStorage(8, this.block.re.length) as Float64Array;
      this.block.im.set(im, this.used);
    }
    this.used += this.cols;
    this.rows++;
  }

  toMatrix(): Matrix {
    this.checkRoom(this.rows);
    const A = allocate(this.type, this.rows, this.cols);
    const { data, type } = A;
    let at = A.offset;
    for (const { re, im } of this.blocks) {
      const count = re === this.block.re ? this.used : re.length;
      if (!type.isComplex) data.set(re.subarray(0, count), at);
      for (let k = 0; type.isComplex && k < count; k++) {
        data[at + 2 * k] = re[k];
        data[at + 2 * k + 1] = im?.[k] ?? 0;
      }
      at += count * type.parts;
    }
    return A;
  }

  private grow(): void {
    const rows = Math.min(this.rows + 16, Math.ceil(MOST_IN_BLOCK / this.cols));
    if (this.rows > 0) this.checkRoom(this.rows + rows);
    this.block = { re: allocateStorage(8, rows * this.cols) as Float64Array };
    this.blocks.push(this.block);
    this.used = 0;
  }

  /** Requires memory for twice the rows, because the blocks and the finished matrix are both held at the end. */
  private checkRoom(rows: number): void {
    if (2 * rows * this.cols * this.type.bytes <= memoryLimit()) return;
    throw new ParseError(
      `${this.name}: ${rows} rows of ${this.cols} numbers take over half of the ${formatBytes(memoryLimit())} that this process may use.`,
    );
  }
}
