/** A small orthogonal matrix in scratch that is built up from plane rotations, which a kernel applies in batches. */

import type { Core } from "../../kernels/core.js";
import { listedRotationsKernel } from "../../kernels/library/rotate.js";
import { CACHE_LINE } from "../../kernels/tuning.js";
import { float64, type Storage } from "../../matrix/scalar.js";
import { View } from "../view.js";

/** The length of the list of pending rotations, each of which takes four numbers. */
const LIST_LENGTH = 512;

export class Basis {
  /** The matrix, with rows of zeros under it that fill each column's last cache line. */
  private readonly padded: View;
  private readonly address: number;
  private readonly list: Storage;
  private length = 0;

  /** Starts as the permutation with the 1 of column j in row `rowOf(j)`. */
  constructor(
    private readonly core: Core,
    n: number,
    rowOf: (j: number) => number = (j) => j,
  ) {
    const { scratch } = core;
    const height = Math.ceil((8 * n) / CACHE_LINE) * (CACHE_LINE / 8);
    this.padded = View.strided(float64, scratch.allocate(8 * height * n), height, n, "column", height);
    const entries = scratch.array(8, this.padded.address, height * n).fill(0);
    for (let j = 0; j < n; j++) entries[rowOf(j) + j * height] = 1;
    this.address = scratch.allocate(8 * LIST_LENGTH);
    this.list = scratch.array(8, this.address, LIST_LENGTH);
  }

  /** Replaces the columns (x, y) at j and k with (c·x + s·y, c·y − s·x). */
  rotate(j: number, k: number, c: number, s: number): void {
    const { list, length } = this;
    list[length] = j;
    list[length + 1] = k;
    list[length + 2] = c;
    list[length + 3] = s;
    this.length = length + 4;
    if (this.length === LIST_LENGTH) this.flush();
  }

  negate(j: number): void {
    this.rotate(j, j, -1, 0);
  }

  /** The matrix after every rotation so far. */
  finish(): View {
    this.flush();
    return this.padded.slice(0, this.padded.cols);
  }

  private flush(): void {
    const { address, colStride } = this.padded;
    this.core.run(listedRotationsKernel, float64, this.length / 4, this.address, address, colStride);
    this.length = 0;
  }
}
