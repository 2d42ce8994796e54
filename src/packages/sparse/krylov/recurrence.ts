/**
 * Lanczos's three-term recurrence, on a basis that is kept orthonormal a block at a time. While a bound on the loss of
 * orthogonality stays below √ε, each vector is orthogonalized against only the two before it, and the tridiagonal
 * matrix is still that of the orthonormalized basis to within ε (Simon). So the whole basis is read twice for a block,
 * and not for each step.
 */

import { ZERO } from "../../../matrix/scalar.js";
import type { Operator } from "../operators/operator.js";
import type { Space } from "../space.js";
import { LANCZOS_BLOCK } from "../tuning.js";
import { Basis } from "./orthogonalization.js";

/** A column of the tridiagonal matrix: on the diagonal, and under it. */
export interface Step {
  readonly alpha: number;
  readonly beta: number;
}

export class Recurrence {
  readonly basis: Basis;
  products = 0;
  /** An estimate of ‖A‖: the largest modulus of an eigenvalue that has shown so far. */
  norm = 0;
  /** The loss of orthogonality that is tolerated without a correction. */
  private readonly tolerance: number;
  private seed = 3;

  /**
   * @param sign The recurrence is that of sign·A.
   * @param accuracy The accuracy of the vectors that are locked in the basis, and so of its orthogonality after one
   * step.
   */
  constructor(
    private readonly space: Space,
    private readonly A: Operator,
    private readonly sign: 1 | -1,
    size: number,
    private readonly accuracy: number,
  ) {
    this.tolerance = space.type.epsilon * Math.min(Math.sqrt(space.domain.size), 64);
    this.basis = new Basis(space, size + 1, { widest: LANCZOS_BLOCK, isDoubled: false, tolerance: this.tolerance });
  }

  /** Column j becomes a random vector that is orthogonal to those before it. */
  startAfresh(j: number): void {
    do this.space.randomize(this.basis.V.column(j), this.seed++);
    while (this.basis.extend(j, 1).rank === 0);
  }

  /**
   * Multiplies each column from `start` up to `end` by A, which gives the next. The first product is orthogonalized
   * against all earlier columns.
   */
  run(start: number, end: number): Step[] {
    const steps = [this.fullStep(start, 0)];
    const mostLoss = Math.sqrt(this.accuracy) / 8;
    while (start + steps.length < end) {
      const from = start + steps.length;
      let [loss, j] = [this.accuracy, from];
      // The last vector of the whole space has no successor, which only a full step can tell.
      for (; j < Math.min(end, from + LANCZOS_BLOCK, this.space.domain.size - 1); j++) {
        const previous = steps[steps.length - 1];
        if (!(loss * this.growth(previous) <= mostLoss)) break;
        const step = this.step(j, j - 1, j - 1);
        loss *= this.growth(step);
        if (!(loss <= mostLoss)) break;
        steps.push(step);
      }
      if (j > from) this.basis.extend(from + 1, j - from, from + 1);
      else steps.push(this.fullStep(j, j - 1));
    }
    return steps;
  }

  /** A bound on the factor by which a step multiplies the loss. */
  private growth({ alpha, beta }: Step): number {
    return 1 + (this.norm + Math.abs(alpha)) / beta;
  }

  private fullStep(j: number, from: number): Step {
    const { alpha, beta } = this.step(j, 0, from);
    const isLast = j + 1 === this.space.domain.size;
    if (beta > 2 * this.tolerance * this.norm && !isLast) return { alpha, beta };
    // The columns so far span an invariant subspace.
    if (!isLast) this.startAfresh(j + 1);
    return { alpha, beta: 0 };
  }

  /**
   * One step from column j. The product is orthogonalized against the columns from `first` on, and is nearly orthogonal
   * already to those before `from`.
   */
  private step(j: number, first: number, from: number): Step {
    const { V } = this.basis;
    const v = V.column(j);
    this.space.exchange([v], 1);
    this.A.applyShifted(v, V.column(j + 1), { alpha: this.sign, beta: ZERO, u: v, gamma: 0, w: v });
    this.products++;
    const [column] = this.basis.extend(j + 1 - first, 1, from - first, V.columns(first, j + 2)).coordinates;
    const [alpha, beta] = [column[j - first].re, column[j + 1 - first].re];
    this.norm = Math.max(this.norm, Math.hypot(alpha, beta));
    return { alpha, beta };
  }
}
