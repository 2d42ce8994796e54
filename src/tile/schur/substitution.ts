/**
 * Eigenvectors of a Schur form, by back substitution in blocks. Only the diagonal blocks depend on the eigenvalue, so
 * the rest is one product for all the vectors. A vector is scaled down whenever an entry would pass a limit under
 * which no product can overflow.
 */

import type { Core } from "../../kernels/core.js";
import { SCHUR } from "../../kernels/tuning.js";
import { type Complex, MINUS_ONE, ONE, type ScalarType, times } from "../../matrix/scalar.js";
import { copy, rescale } from "../elementwise.js";
import { gemm } from "../gemm.js";
import type { View } from "../view.js";
import { orderOfBlockBefore } from "./blocks.js";
import { minus, over, sizeOf } from "./complex.js";
import { floorOf, growthLimitOf } from "./limits.js";
import { Staged } from "./staged.js";

/** The columns that the eigenvector of `value` takes: for a conjugate pair, its real and its imaginary part. */
export function widthOfVector(type: ScalarType, value: Complex): number {
  return type.isComplex || value.im === 0 ? 1 : 2;
}

/**
 * Overwrites each column of X with a multiple of (T − λ·I)⁻¹·x, for its λ among `values`. If these are T's own, from
 * the row `first` on, then X is zero and becomes their eigenvectors. Otherwise `first` is the order of T.
 */
export function substituteBack(core: Core, T: View, values: readonly Complex[], first: number, X: View): void {
  const diagonals = Staged.diagonalsOf(core, T);
  for (let end = T.rows, top = end; end > 0; end = top) {
    top = Math.max(end - SCHUR.substitutionBlock, 0);
    top -= orderOfBlockBefore(diagonals, top + 1) - 1;
    const mark = core.scratch.mark();
    const skipped = Math.max(top - first, 0);
    const started = X.columns(skipped, X.cols);
    const rows = Staged.copyOf(core, started.slice(top, end));
    const solver = new BlockSolver(core, T.slice(top, end, top, end));
    for (let j = 0; j < started.cols; ) {
      const value = values[skipped + j];
      const width = widthOfVector(T.type, value);
      const factor = solver.solve(value, first + skipped + j - top, rows, j, width);
      if (factor !== 1) rescale(core, { re: factor, im: 0 }, started.columns(j, j + width));
      j += width;
    }
    copy(core, rows.view, started.slice(top, end));
    if (top > 0) gemm(core, MINUS_ONE, T.slice(0, top, top, end), started.slice(top, end), ONE, started.slice(0, top));
    core.scratch.release(mark);
  }
}

/** Solves (T − λ·I)·x = b for one diagonal block and many λ, in complex arithmetic. */
class BlockSolver {
  private readonly T: Staged;
  private readonly x: Staged;
  private readonly type: ScalarType;
  private readonly order: number;
  private readonly growthLimit: number;

  constructor(core: Core, block: View) {
    this.type = block.type;
    this.order = block.rows;
    this.growthLimit = growthLimitOf(block.type);
    this.T = Staged.copyOf(core, block, block.type.complex);
    this.x = Staged.blank(core, block.type.complex, block.rows, 1);
  }

  /**
   * Overwrites b, which is `width` columns of B from j on, with x times the factor that it returns. If λ is the block's
   * own, at the row `position`, the vector starts here.
   */
  solve(value: Complex, position: number, B: Staged, j: number, width: number): number {
    const { T, x, order, type } = this;
    for (let i = 0; i < order; i++) x.set(i, 0, B.re(i, j), width === 2 ? B.re(i, j + 1) : B.im(i, j));
    if (position < order) this.start(position, width, value.im);
    // A smaller pivot is an eigenvalue that rounding cannot tell from λ.
    const leastPivot = Math.max(type.epsilon * sizeOf(value), floorOf(type));
    let factor = 1;
    for (let end = Math.min(position, order); end > 0; ) {
      const count = orderOfBlockBefore(T, end);
      end -= count;
      factor *= this.step(end, count, value, leastPivot);
    }
    for (let i = 0; i < order; i++) {
      B.set(i, j, x.re(i, 0), x.im(i, 0));
      if (width === 2) B.set(i, j + 1, x.im(i, 0));
    }
    return factor;
  }

  /** Writes the eigenvector of the block at k itself, with no entry larger than 1. */
  private start(k: number, count: number, imaginary: number): void {
    const { T, x } = this;
    const [one, other] = count === 1 || T.size(k, k + 1) >= T.size(k + 1, k) ? [k, k + 1] : [k + 1, k];
    x.set(one, 0, 1);
    if (count === 2) x.set(other, 0, 0, imaginary / T.re(one, other));
    this.eliminate(k, count);
  }

  /** Solves for `count` entries from k on, and returns the factor by which the vector had to shrink. */
  private step(k: number, count: number, value: Complex, leastPivot: number): number {
    const { T, x } = this;
    const size = this.sizeOfPart(k, count);
    if (size === 0) return 1;
    // With a right-hand side of size 1, even the least pivot gives a finite solution.
    this.dividePart(k, count, size);
    if (count === 2) this.solvePair(k, value, leastPivot);
    else x.put(k, 0, over(x.get(k, 0), atLeast(minus(T.get(k, k), value), leastPivot)));
    const gain = this.sizeOfPart(k, count);
    const factor = size * gain <= this.growthLimit ? 1 : 1 / gain / size;
    if (factor === 1) this.multiplyPart(k, count, size);
    else {
      this.multiplyPart(0, k, factor);
      this.dividePart(k, count, gain);
      this.multiplyPart(k + count, this.order - k - count, factor);
    }
    this.eliminate(k, count);
    return factor;
  }

  /** For the 2×2 block at k, with complete pivoting. Its diagonal entries are equal, so there are three candidates. */
  private solvePair(k: number, value: Complex, leastPivot: number): void {
    const { T, x } = this;
    const row = T.size(k + 1, k) > T.size(k, k + 1) ? k + 1 : k;
    const otherRow = 2 * k + 1 - row;
    const column = sizeOf(minus(T.get(k, k), value)) >= T.size(row, otherRow) ? row : otherRow;
    const otherColumn = 2 * k + 1 - column;
    const pivot = atLeast(this.shifted(row, column, value), leastPivot);
    const ratio = over(this.shifted(row, otherColumn, value), pivot);
    const partial = over(x.get(row, 0), pivot);
    const under = this.shifted(otherRow, column, value);
    const secondPivot = atLeast(minus(this.shifted(otherRow, otherColumn, value), times(under, ratio)), leastPivot);
    const second = over(minus(x.get(otherRow, 0), times(under, partial)), secondPivot);
    x.put(otherColumn, 0, second);
    x.put(column, 0, minus(partial, times(ratio, second)));
  }

  /** An entry of T − λ·I. */
  private shifted(i: number, j: number, { re, im }: Complex): Complex {
    return { re: this.T.re(i, j) - (i === j ? re : 0), im: this.T.im(i, j) - (i === j ? im : 0) };
  }

  /** Takes the entries from k on out of the equations above them. */
  private eliminate(k: number, count: number): void {
    const t = this.T.numbers;
    const x = this.x.numbers;
    for (let j = k; j < k + count; j++) {
      const re = x[2 * j];
      const im = x[2 * j + 1];
      for (let i = 0, at = this.T.indexOf(0, j); i < 2 * k; i += 2, at += 2) {
        x[i] -= t[at] * re - t[at + 1] * im;
        x[i + 1] -= t[at] * im + t[at + 1] * re;
      }
    }
  }

  private sizeOfPart(k: number, count: number): number {
    return Math.max(this.x.size(k, 0), this.x.size(k + count - 1, 0));
  }

  private multiplyPart(k: number, count: number, factor: number): void {
    for (let at = 2 * k; at < 2 * (k + count); at++) this.x.numbers[at] *= factor;
  }

  private dividePart(k: number, count: number, divisor: number): void {
    for (let at = 2 * k; at < 2 * (k + count); at++) this.x.numbers[at] /= divisor;
  }
}

function atLeast(pivot: Complex, least: number): Complex {
  return { re: sizeOf(pivot) < least ? least : pivot.re, im: pivot.im };
}
