/** Writes rows as the streams that kernels/library/sparse.ts describes. Each slice takes its fastest form. */

import { SLICE_FORMS } from "../../../kernels/library/sparse.js";
import { CACHE_LINE } from "../../../kernels/tuning.js";
import { Matrix } from "../../../matrix/matrix.js";
import type { Storage } from "../../../matrix/scalar.js";
import { allocateStorage } from "../../../matrix/storage.js";
import type { Packed } from "../../../tile/krylov/sparse.js";
import { REMEMBERED_SLICES, SLICE_PADDING } from "../tuning.js";
import type { Csr } from "./csr.js";

/** A callback that gets each new array before its pages are first touched. */
export type Preparation = (array: Storage) => void;

class Streams {
  private readonly indices: Int32Array;
  private readonly values: Storage;
  private indexCount = 0;
  /** The values written so far, counted in real numbers. */
  private valueCount = 0;
  private start = { indices: 0, values: 0 };
  /** Where some earlier runs of values start, by their hashes. */
  private readonly runs = new Int32Array(REMEMBERED_SLICES).fill(-1);

  /** The sizes may be generous, since pages that are never written take no memory. */
  constructor(
    private readonly A: Csr,
    indices: number,
    values: number,
    prepare?: Preparation,
  ) {
    const words = allocateStorage(4, indices);
    this.indices = new Int32Array(words.buffer);
    this.values = allocateStorage(A.type.precision, values * A.type.parts);
    for (const array of [words, this.values]) prepare?.(array);
  }

  get indicesInBlock(): number {
    return this.indexCount - this.start.indices;
  }

  get valuesInBlock(): number {
    return (this.valueCount - this.start.values) / this.A.type.parts;
  }

  /** What was written since the last call, which is the rows from `first` up to `end`. */
  cut(first: number, end: number): Packed<Matrix> {
    const { start, indexCount, valueCount } = this;
    const { type, rowStarts, columns } = this.A;
    const words = new Float32Array(this.indices.buffer, 4 * start.indices, indexCount - start.indices);
    const numbers = this.values.subarray(start.values, valueCount);
    this.start = { indices: indexCount, values: valueCount };
    this.runs.fill(-1);
    let reach = 0;
    for (let i = first; i < end; i++)
      if (rowStarts[i + 1] > rowStarts[i]) reach = Math.max(reach, columns[rowStarts[i + 1] - 1] + 1);
    return {
      indices: Matrix.fromArray(words, words.length, 1),
      values: Matrix.fromArray(numbers, numbers.length / type.parts, 1, { dtype: type.name }),
      rows: end - first,
      reach,
    };
  }

  index(value: number): void {
    this.indices[this.indexCount++] = value;
  }

  /** Entry p of `source`, or zero if p is negative. */
  value(p: number, source: Storage = this.A.values): void {
    const { values } = this;
    if (this.A.type.isComplex) {
      values[this.valueCount++] = p < 0 ? 0 : source[2 * p];
      values[this.valueCount++] = p < 0 ? 0 : source[2 * p + 1];
    } else values[this.valueCount++] = p < 0 ? 0 : source[p];
  }

  /**
   * Removes the last `count` values if the block already has the same run. Returns how many entries earlier that
   * starts, or 0.
   */
  retractRepetition(count: number): number {
    const { values, runs } = this;
    const { parts } = this.A.type;
    const [first, end] = [this.valueCount - count * parts, this.valueCount];
    let hash = 0;
    for (let p = first; p < end; p++) hash = (Math.imul(hash, 31) + values[p] * 65_599) | 0;
    const slot = (Math.imul(hash, 0x9e3779b9) >>> 8) % runs.length;
    const distance = first - this.start.values - runs[slot];
    let isRepeated = runs[slot] >= 0 && distance >= end - first;
    for (let p = first; p < end && isRepeated; p++) isRepeated = values[p] === values[p - distance];
    if (isRepeated) this.valueCount = first;
    else runs[slot] = first - this.start.values;
    return isRepeated ? distance / parts : 0;
  }

  row(i: number, isReversed: boolean = false): void {
    const { rowStarts, columns } = this.A;
    const length = rowStarts[i + 1] - rowStarts[i];
    this.index(length);
    for (let k = 0; k < length; k++) {
      const p = rowStarts[i] + (isReversed ? length - 1 - k : k);
      this.index(columns[p]);
      this.value(p);
    }
  }
}

/**
 * The rows from each cut to the next, for products.
 * @param mayPad Whether slices may be padded. Their zeros would turn an infinite entry of x into NaN in rows that do
 * not use it.
 */
export function packSlices(A: Csr, cuts: readonly number[], mayPad: boolean, prepare?: Preparation): Packed<Matrix>[] {
  const height = CACHE_LINE / A.type.bytes;
  const room = SLICE_PADDING.most * A.columns.length;
  const out = new Streams(A, room + A.rows + 5 * (Math.ceil(A.rows / height) + cuts.length), room, prepare);
  const slicer = new Slicer(A, height, out);
  return cuts.slice(1).map((end, block) => {
    const table: number[] = [];
    for (let top = cuts[block]; top < end; top += height) {
      table.push(out.indicesInBlock, out.valuesInBlock);
      if (mayPad && top + height <= end && slicer.byLines(top)) continue;
      out.index(SLICE_FORMS.rows);
      out.index(Math.min(height, end - top));
      for (let i = top; i < Math.min(top + height, end); i++) out.row(i);
    }
    for (const position of table) out.index(position);
    return out.cut(cuts[block], end);
  });
}

/** A strict triangle and the factors of the right-hand side, for a sweep. The nearest column of a row comes last. */
export function packSweep(T: Csr, factors: Storage, isLower: boolean): Packed<Matrix> {
  const room = T.columns.length + T.rows;
  const out = new Streams(T, room, room);
  for (let step = 0; step < T.rows; step++) {
    const i = isLower ? step : T.rows - 1 - step;
    out.row(i, !isLower);
    out.value(i, factors);
  }
  return out.cut(0, T.rows);
}

class Slicer {
  /** The diagonals of the latest slice, as columns less rows, which the next one often shares. */
  private offsets: number[] = [];
  private readonly cursors: Int32Array;

  constructor(
    private readonly A: Csr,
    private readonly height: number,
    private readonly out: Streams,
  ) {
    this.cursors = new Int32Array(height);
  }

  /** Writes a whole slice as lines, unless too much of them would be padding. */
  byLines(top: number): boolean {
    const { A, height } = this;
    const { rowStarts, columns } = A;
    let [width, least, most] = [0, A.cols, -1];
    for (let i = top; i < top + height; i++) {
      if (rowStarts[i] === rowStarts[i + 1]) continue;
      width = Math.max(width, rowStarts[i + 1] - rowStarts[i]);
      least = Math.min(least, columns[rowStarts[i]]);
      most = Math.max(most, columns[rowStarts[i + 1] - 1]);
    }
    const count = rowStarts[top + height] - rowStarts[top];
    const mostLines = (SLICE_PADDING.most * count) / height;
    const offsets = this.diagonals(top, Math.min(mostLines, SLICE_PADDING.diagonal * width));
    // A line reads nothing beyond the columns that the slice has.
    if (offsets?.every((offset) => top + offset >= least && top + offset + height - 1 <= most)) {
      this.writeDiagonals(top, offsets);
      return true;
    }
    if (width > Math.min(mostLines, (SLICE_PADDING.gathered * count) / height + SLICE_PADDING.perRow)) return false;
    this.writeGathered(top, width, least);
    return true;
  }

  /** The diagonals that the slice meets, found by merging its rows, or undefined if there are more than `limit`. */
  private diagonals(top: number, limit: number): number[] | undefined {
    const { height, cursors } = this;
    const { rowStarts, columns } = this.A;
    if (this.offsets.length <= limit && this.repeatsOffsets(top)) return this.offsets;
    const offsets: number[] = [];
    for (let r = 0; r < height; r++) cursors[r] = rowStarts[top + r];
    for (let last = -Infinity; offsets.length <= limit; offsets.push(last)) {
      let next = Infinity;
      for (let r = 0, i = top; r < height; r++, i++) {
        if (cursors[r] < rowStarts[i + 1] && columns[cursors[r]] - i === last) cursors[r]++;
        if (cursors[r] < rowStarts[i + 1]) next = Math.min(next, columns[cursors[r]] - i);
      }
      if (next === Infinity) {
        this.offsets = offsets;
        return offsets;
      }
      last = next;
    }
    return undefined;
  }

  private repeatsOffsets(top: number): boolean {
    const { offsets, height } = this;
    const { rowStarts, columns } = this.A;
    for (let i = top, p = rowStarts[top]; i < top + height; i++) {
      if (rowStarts[i + 1] - p !== offsets.length) return false;
      for (let k = 0; k < offsets.length; k++) if (columns[p++] - i !== offsets[k]) return false;
    }
    return true;
  }

  private writeDiagonals(top: number, offsets: readonly number[]): void {
    const { height, cursors, out } = this;
    const { rowStarts, columns } = this.A;
    for (let r = 0; r < height; r++) cursors[r] = rowStarts[top + r];
    for (const offset of offsets) {
      for (let r = 0, i = top; r < height; r++, i++) {
        out.value(cursors[r] < rowStarts[i + 1] && columns[cursors[r]] - i === offset ? cursors[r]++ : -1);
      }
    }
    const distance = out.retractRepetition(offsets.length * height);
    out.index(distance > 0 ? SLICE_FORMS.repeated : SLICE_FORMS.diagonals);
    out.index(offsets.length);
    if (distance > 0) out.index(distance);
    for (const offset of offsets) out.index(top + offset);
  }

  private writeGathered(top: number, width: number, anyColumn: number): void {
    const { height, out } = this;
    const { rowStarts, columns } = this.A;
    out.index(SLICE_FORMS.gathered);
    out.index(width);
    for (let k = 0; k < width; k++) {
      for (let i = top; i < top + height; i++) {
        const p = rowStarts[i] + k < rowStarts[i + 1] ? rowStarts[i] + k : -1;
        out.index(p < 0 ? anyColumn : columns[p]);
        out.value(p);
      }
    }
  }
}
