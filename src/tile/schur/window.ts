/**
 * A diagonal block of the matrix, copied to scratch for many small similarity transformations. Their product U is
 * accumulated, so that the rest of the matrix gets them all in one multiplication.
 */

import type { Core } from "../../kernels/core.js";
import { chaseKernels } from "../../kernels/library/bulge.js";
import { type Complex, ONE, type ScalarType, ZERO } from "../../matrix/scalar.js";
import { copy, fill } from "../elementwise.js";
import { check, type View } from "../view.js";
import { Staged } from "./staged.js";

/**
 * The number of rows in a bulge, which is one more than its number of shifts. A real matrix takes shifts in pairs,
 * since they may be conjugate.
 */
export function bulgeSizeOf(type: ScalarType): number {
  return type.isComplex ? 2 : 3;
}

export class Window {
  /** The scalar type of the matrix, which sets the tolerances. H and U are in double precision whatever it is. */
  readonly type: ScalarType;
  readonly order: number;
  readonly bulgeSize: number;
  readonly H: Staged;
  readonly U: Staged;
  private readonly vector: Staged;

  /** @param block Columns beyond the square are multiplied from the left only. */
  constructor(
    readonly core: Core,
    private readonly block: View,
  ) {
    this.type = block.type;
    this.order = block.rows;
    this.bulgeSize = bulgeSizeOf(block.type);
    this.H = Staged.copyOf(core, block);
    this.U = Staged.blank(core, block.type, block.rows, block.rows);
    this.vector = Staged.blank(core, block.type, this.bulgeSize, 1);
    fill(core, ZERO, this.U.view);
    fill(core, ONE, this.U.view.diagonal);
  }

  /** Writes the block back, and the product of the similarities to U. */
  commit(U: View): void {
    copy(this.core, this.H.view, this.block);
    copy(this.core, this.U.view, U);
  }

  /**
   * Applies the similarity by a reflector at `position` whose first column is along x. The rows that it changes are
   * zero before the column `left`, and the columns that it changes are zero from the row `bottom` on.
   */
  reflect(x: readonly Complex[], position: number, left: number, bottom: number): void {
    for (let i = 0; i < x.length; i++) this.vector.put(i, 0, x[i]);
    this.run(this.vector.view.address, x.length, position, 1, left, bottom);
  }

  /** Moves the bulge whose first row is `from` until that is `to`. It leaves the matrix at the row `end` − 1. */
  chase(from: number, to: number, end: number): void {
    check(from > 0);
    for (let position = from; position < to; ) {
      const size = Math.min(this.bulgeSize, end - position);
      const steps = Math.min(to, end - size + 1) - position;
      this.run(this.H.addressOf(position, position - 1), size, position, steps, position, position + size + 1, end);
      position += steps;
    }
  }

  /** Takes the leading block of order `end` to Hessenberg form, and leaves the first column of U as it is. */
  reduce(end: number): void {
    for (let j = 0; j < end - 2; j++) this.clearColumn(this.H, j, j + 1, end);
  }

  /** Clears column j of X from under the row `top` up to the row `end`, by similarities on those rows. */
  clearColumn(X: Staged, j: number, top: number, end: number): void {
    check(end <= X.view.rows && j < X.view.cols);
    for (let last = end; last > top + 1; ) {
      const position = Math.max(last - this.bulgeSize, top);
      this.run(X.addressOf(position, j), last - position, position, 1, top, end);
      last = position + 1;
    }
  }

  /**
   * Checks the bounds and runs a kernel of `chaseKernels`, whose comment in kernels/library/bulge.ts explains the
   * arguments.
   */
  private run(
    x: number,
    size: number,
    position: number,
    steps: number,
    left: number,
    bottom: number,
    end: number = bottom,
  ): void {
    check(size >= 2 && size <= this.bulgeSize && left >= 0 && position >= 0);
    check(position + steps + size - 1 <= end && end <= this.order);
    const H = this.H.view;
    const U = this.U.view;
    // biome-ignore format: the matrices, and the place
    this.core.run(
      chaseKernels[size], H.type, H.address, H.colStride, H.cols, U.address, U.colStride, U.rows,
      x, position, steps, left, bottom, end,
    );
  }
}
