/** Small matrices in a thread's scratch, which both kernels and JavaScript can reach. They are in double precision. */

import type { Core } from "../../kernels/core.js";
import { type Complex, float64, promote, type ScalarType } from "../../matrix/scalar.js";
import { copy, duplicate } from "../elementwise.js";
import { scratch, View } from "../view.js";

export class Staged {
  readonly isComplex: boolean;
  readonly numbers: Float64Array;
  /** The row stride and the column stride, in doubles. */
  private readonly down: number;
  private readonly across: number;

  /** @param view A column-major view in scratch that is not empty. */
  constructor(
    core: Core,
    readonly view: View,
  ) {
    this.isComplex = view.type.isComplex;
    this.down = view.type.parts;
    this.across = (view.colStride / 8) | 0;
    const length = this.indexOf(view.rows, view.cols - 1);
    this.numbers = core.scratch.array(8, view.address, length) as Float64Array;
  }

  /** A new matrix whose entries are uninitialized. */
  static blank(core: Core, type: ScalarType, rows: number, cols: number): Staged {
    return new Staged(core, scratch(core, promote(type, float64), rows, cols));
  }

  static copyOf(core: Core, A: View, type: ScalarType = A.type): Staged {
    return new Staged(core, duplicate(core, A, promote(type, float64)));
  }

  /** The three middle diagonals of a square matrix. No other entry may be read. */
  static diagonalsOf(core: Core, A: View): Staged {
    const n = A.rows;
    const { type, address } = scratch(core, promote(A.type, float64), 3 * n, 1);
    const band = new View(type, address, n, n, type.bytes, 2 * type.bytes);
    copy(core, A.diagonal, band.diagonal);
    copy(core, A.slice(1, n).diagonal, band.slice(1, n).diagonal);
    copy(core, A.columns(1, n).diagonal, band.columns(1, n).diagonal);
    return new Staged(core, band);
  }

  indexOf(i: number, j: number): number {
    return i * this.down + j * this.across;
  }

  addressOf(i: number, j: number): number {
    return this.view.address + 8 * this.indexOf(i, j);
  }

  re(i: number, j: number): number {
    return this.numbers[this.indexOf(i, j)];
  }

  im(i: number, j: number): number {
    return this.isComplex ? this.numbers[this.indexOf(i, j) + 1] : 0;
  }

  get(i: number, j: number): Complex {
    return { re: this.re(i, j), im: this.im(i, j) };
  }

  /** |re| + |im|. */
  size(i: number, j: number): number {
    return Math.abs(this.re(i, j)) + Math.abs(this.im(i, j));
  }

  /** Sets entry (i, j). A real matrix drops the imaginary part. */
  set(i: number, j: number, re: number, im: number = 0): void {
    const at = this.indexOf(i, j);
    this.numbers[at] = re;
    if (this.isComplex) this.numbers[at + 1] = im;
  }

  put(i: number, j: number, { re, im }: Complex): void {
    this.set(i, j, re, im);
  }
}
