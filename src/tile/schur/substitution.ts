/**
 * Eigenvectors of a Schur form, by back substitution in blocks. Only the diagonal blocks depend on the eigenvalue, so
 * the rest is one product for all the vectors. A vector is scaled down whenever an entry would pass a limit under
 * which no product can overflow.
 */

import type { Core } from "../../kernels/core.js";
import { type Complex, MINUS_ONE, ONE, type ScalarType } from "../../matrix/scalar.js";
import { copy, rescale } from "../elementwise.js";
import { gemm } from "../gemm.js";
import { SUBSTITUTION_BLOCK } from "../tuning.js";
import type { View } from "../view.js";
import { orderOfBlockBefore } from "./blocks.js";
import { over, sizeOf } from "./complex.js";
import { floorOf, growthLimitOf } from "./limits.js";
import { Staged } from "./staged.js";

/**
 * The number of columns that the eigenvector of `value` takes. A real matrix's conjugate pair takes two, for the real
 * and the imaginary part.
 */
export function widthOfVector(type: ScalarType, value: Complex): number {
  return type.isComplex || value.im === 0 ? 1 : 2;
}

/**
 * Overwrites each column of X with a multiple of (T − λ·I)⁻¹·x, for its λ among `values`. If the values are T's own
 * eigenvalues from the row `first` on, then X must be zero and becomes their eigenvectors. Otherwise `first` is the
 * order of T.
 */
export function substituteBack(core: Core, T: View, values: readonly Complex[], first: number, X: View): void {
  const diagonals = Staged.diagonalsOf(core, T);
  for (let end = T.rows, top = end; end > 0; end = top) {
    top = Math.max(end - SUBSTITUTION_BLOCK, 0);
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
   * Overwrites b, which is `width` columns of B from j on, with x times the factor that it returns. If `position` lies
   * within the block, λ is the eigenvalue in that row, and its eigenvector's last nonzero entries are there.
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
    const { T } = this;
    const size = this.sizeOfPart(k, count);
    if (size === 0) return 1;
    // With a right-hand side of size 1, even the least pivot gives a finite solution.
    this.dividePart(k, count, size);
    if (count === 2) this.solvePair(k, value, leastPivot);
    else this.divide(k, T.re(k, k) - value.re, T.im(k, k) - value.im, leastPivot);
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

  /**
   * Solves δ·x + b·y = f and c·x + δ·y = g for the block at k, where |b| ≥ |c|, with δ or b as the pivot. This runs
   * n²/8 times, so it keeps to plain numbers.
   */
  private solvePair(k: number, value: Complex, leastPivot: number): void {
    const { T, x } = this;
    const f = T.size(k + 1, k) > T.size(k, k + 1) ? k + 1 : k;
    const g = 2 * k + 1 - f;
    const b = T.re(f, g);
    const c = T.re(g, f);
    const re = T.re(k, k) - value.re;
    const im = -value.im;
    const size = Math.abs(re) + Math.abs(im);
    if (size >= Math.abs(b)) {
      // b/δ is this times the conjugate of δ/size.
      const ratio = b / (re * (re / size) + im * (im / size));
      const ratioRe = ratio * (re / size);
      const ratioIm = -ratio * (im / size);
      this.divide(f, re, im, leastPivot);
      this.subtract(g, f, c, 0);
      this.divide(g, re - c * ratioRe, im - c * ratioIm, leastPivot);
      this.subtract(f, g, ratioRe, ratioIm);
    } else {
      // The first equation then gives y, so the unknowns come out in each other's places.
      this.divide(f, b, 0, leastPivot);
      this.subtract(g, f, re, im);
      this.divide(g, c - re * (re / b) + im * (im / b), -2 * re * (im / b), leastPivot);
      this.subtract(f, g, re / b, im / b);
      const y = x.get(f, 0);
      x.put(f, 0, x.get(g, 0));
      x.put(g, 0, y);
    }
  }

  /** Divides entry i by the pivot re + i·im, or by `least` if that is larger. */
  private divide(i: number, re: number, im: number, least: number): void {
    const { x } = this;
    x.put(i, 0, over(x.get(i, 0), { re: Math.abs(re) + Math.abs(im) < least ? least : re, im }));
  }

  /** Subtracts a multiple of entry j from entry i. */
  private subtract(i: number, j: number, re: number, im: number): void {
    const x = this.x.numbers;
    x[2 * i] -= re * x[2 * j] - im * x[2 * j + 1];
    x[2 * i + 1] -= re * x[2 * j + 1] + im * x[2 * j];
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
