/**
 * Eigenvectors of a Schur form, by back substitution in blocks. Only the diagonal blocks depend on the eigenvalue, so
 * the rest is one product for all the vectors. A vector is scaled down whenever an entry would pass a limit under
 * which no product can overflow.
 */

import type { Core } from "../../kernels/core.js";
import { SCHUR } from "../../kernels/tuning.js";
import { type Complex, MINUS_ONE, ONE, type ScalarType, times, ZERO } from "../../matrix/scalar.js";
import { copy, fill, rescale } from "../elementwise.js";
import { gemm } from "../gemm.js";
import { scratch, type View } from "../view.js";
import { orderOfBlockBefore } from "./blocks.js";
import { minus, over, shrunk, sizeOf } from "./complex.js";
import { floorOf, growthLimitOf } from "./limits.js";
import { Staged } from "./staged.js";

/** The columns that the eigenvector of `value` takes: for a conjugate pair, its real and its imaginary part. */
export function widthOfVector(type: ScalarType, value: Complex): number {
  return type.isComplex || value.im === 0 ? 1 : 2;
}

/** The eigenvectors of T's eigenvalues from `first` on, in scratch. */
export function substituteBack(core: Core, T: View, values: readonly Complex[], first: number): View {
  const { type, rows: n } = T;
  const X = scratch(core, type, n, n - first);
  fill(core, ZERO, X);
  for (let end = n, top = n; end > 0; end = top) {
    top = Math.max(end - SCHUR.substitutionBlock, 0);
    if (!type.isComplex && values[top].im < 0) top--;
    const mark = core.scratch.mark();
    const from = Math.max(top, first);
    const started = X.columns(from - first, X.cols);
    const rows = Staged.copyOf(core, started.slice(top, end));
    const solver = new BlockSolver(core, T.slice(top, end, top, end));
    for (let k = from, j = 0; k < n; k = from + j) {
      const width = widthOfVector(type, values[k]);
      const factor = solver.solve(values[k], k - top, rows, j, width);
      if (factor !== 1) rescale(core, { re: factor, im: 0 }, started.columns(j, j + width));
      j += width;
    }
    copy(core, rows.view, started.slice(top, end));
    if (top > 0) gemm(core, MINUS_ONE, T.slice(0, top, top, end), started.slice(top, end), ONE, started.slice(0, top));
    core.scratch.release(mark);
  }
  return X;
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
    if (position < order) this.settle(position, width === 2 ? this.vectorOfPair(position, value.im) : [ONE]);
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

  /** Solves for `count` entries from k on, and returns the factor by which the vector had to shrink. */
  private step(k: number, count: number, value: Complex, leastPivot: number): number {
    const { T, x } = this;
    const last = k + count - 1;
    const size = Math.max(x.size(k, 0), x.size(last, 0));
    if (size === 0) return 1;
    // With a right-hand side of size 1, even the least pivot gives a finite solution.
    const b = shrunk(x.get(k, 0), size);
    const y =
      count === 1
        ? [over(b, atLeast(minus(T.get(k, k), value), leastPivot))]
        : this.solvePair(k, value, [b, shrunk(x.get(last, 0), size)], leastPivot);
    const gain = Math.max(sizeOf(y[0]), sizeOf(y[count - 1]));
    const fits = size * gain <= this.growthLimit;
    const factor = fits ? 1 : 1 / gain / size;
    if (!fits) for (let at = 0; at < x.numbers.length; at++) x.numbers[at] *= factor;
    for (let i = 0; i < count; i++) y[i] = times(y[i], fits ? size : 1 / gain);
    this.settle(k, y);
    return factor;
  }

  /** For the 2×2 block at k, with complete pivoting. Its diagonal entries are equal, so there are three candidates. */
  private solvePair(k: number, value: Complex, b: readonly Complex[], leastPivot: number): Complex[] {
    const { T } = this;
    const diagonal = minus(T.get(k, k), value);
    const entry = (i: number, j: number): Complex => (i === j ? diagonal : T.get(k + i, k + j));
    const row = T.size(k + 1, k) > T.size(k, k + 1) ? 1 : 0;
    const column = sizeOf(diagonal) >= T.size(k + row, k + 1 - row) ? row : 1 - row;
    const pivot = atLeast(entry(row, column), leastPivot);
    const multiplier = over(entry(1 - row, column), pivot);
    const beside = entry(row, 1 - column);
    const secondPivot = atLeast(minus(entry(1 - row, 1 - column), times(multiplier, beside)), leastPivot);
    const second = over(minus(b[1 - row], times(multiplier, b[row])), secondPivot);
    const first = minus(over(b[row], pivot), times(over(beside, pivot), second));
    return column === 0 ? [first, second] : [second, first];
  }

  /** The eigenvector of the standard block at k, with no entry larger than 1. */
  private vectorOfPair(k: number, imaginary: number): Complex[] {
    const [b, c] = [this.T.re(k, k + 1), this.T.re(k + 1, k)];
    return Math.abs(b) >= Math.abs(c) ? [ONE, { re: 0, im: imaginary / b }] : [{ re: 0, im: imaginary / c }, ONE];
  }

  /** Stores the solution's entries from k on, and takes their part out of the equations above. */
  private settle(k: number, entries: readonly Complex[]): void {
    const [t, x] = [this.T.numbers, this.x.numbers];
    for (let j = 0; j < entries.length; j++) {
      const { re, im } = entries[j];
      this.x.set(k + j, 0, re, im);
      for (let i = 0, at = this.T.indexOf(0, k + j); i < 2 * k; i += 2, at += 2) {
        x[i] -= t[at] * re - t[at + 1] * im;
        x[i + 1] -= t[at] * im + t[at + 1] * re;
      }
    }
  }
}

function atLeast(pivot: Complex, least: number): Complex {
  return sizeOf(pivot) < least ? { re: least, im: 0 } : pivot;
}
