/**
 * A cycle of GMRES (Saad and Schultz), preconditioned on the right, and its communication-avoiding form (Yamazaki,
 * Tomov, Dong and Dongarra, figure 1). That form generates a block of columns before it orthogonalizes any. Its first
 * cycle takes single columns, as plain GMRES does, and supplies the shifts and the timings for the later cycles.
 */

import { type Column, Cycle, runArnoldi } from "../../../algorithms/krylov/arnoldi.js";
import { addMultiple } from "../../../algorithms/krylov/hessenberg-fit.js";
import { NonFiniteError } from "../../../matrix/errors.js";
import { Matrix } from "../../../matrix/matrix.js";
import type { Entry } from "../../../matrix/rows.js";
import { ONE, times, toComplex, ZERO } from "../../../matrix/scalar.js";
import { eigvals } from "../../ashlar/eig.js";
import type { Operator, Preconditioner } from "../operators/operator.js";
import type { Space, Vectors } from "../space.js";
import type { Method, Outcome } from "./corrections.js";
import { type NewtonStep, newtonSteps, PLAIN_STEP } from "./newton.js";
import { Basis, type Columns } from "./orthogonalization.js";
import { Powers } from "./powers.js";

export interface Blocking {
  /** The columns in a block: 1 for GMRES itself. */
  readonly step: number;
  /** The stride of the powers kernel, unless timings are to choose it. */
  readonly powersStep?: number;
  readonly isDoubled: boolean;
}

/** The basis is orthogonal to within ε to this power. The residual is minimal to the same relative accuracy. */
const ORTHOGONALITY_EXPONENT = 0.6;

export class Gmres implements Method {
  readonly residual: Vectors;
  readonly correction: Vectors;
  /** The number of times that the step was shortened, because a block lost rank or the method fell back. */
  breakdowns = 0;
  /** The step with which a cycle starts, and that with which the latest ended. */
  private step: number;
  lastStep = 1;
  readonly powers: Powers;
  private readonly basis: Basis;
  private steps: readonly NewtonStep[] | undefined;
  private firstCycle: Columns = [];

  constructor(
    readonly space: Space,
    A: Operator,
    private readonly M: Preconditioner | undefined,
    private readonly restart: number,
    private readonly blocking: Blocking,
  ) {
    const { step, isDoubled } = blocking;
    this.step = step;
    this.basis = new Basis(space, restart + 1, {
      widest: step,
      isDoubled,
      tolerance: space.type.epsilon ** ORTHOGONALITY_EXPONENT,
    });
    this.powers = new Powers(space, A, M);
    this.residual = this.basis.V.column(0);
    this.correction = space.vectors();
  }

  correct(goal: number, budget: number, report: (residual: number) => void): Outcome {
    const { basis, M, correction } = this;
    if (!this.steps && this.step > 1 && this.firstCycle.length > 0) this.learnFrom(this.firstCycle);
    const length = Math.min(this.restart, budget);
    const cycle = new Cycle(1, { goal, length, negligible: this.space.type.epsilon });
    const { H, fit } = cycle;
    let steps = this.steps?.slice(0, this.step) ?? [PLAIN_STEP];
    const extend = (): Iterable<Column>[] => {
      const block = steps.slice(0, length - H.length);
      this.powers.generate(basis.V, H.length, block);
      const { rank, coordinates } = basis.extend(H.length + 1, block.length);
      if (rank > 0 && rank < block.length) {
        steps = steps.slice(0, rank);
        this.breakdowns++;
      }
      return [hessenbergColumns(H, block, coordinates)];
    };
    runArnoldi([cycle], extend, () => report(fit.residual));

    this.lastStep = steps.length;
    if (!this.steps) this.firstCycle = H;
    // The basis's last column is not part of any solution, so it can serve as workspace.
    const combination = M ? basis.V.column(this.restart) : correction;
    basis.combine(fit.solution(), combination);
    M?.apply(combination, correction);
    const failure = cycle.hasOverflowed
      ? new NonFiniteError("GMRES has overflowed. Scale the rows of A, or use another preconditioner.")
      : undefined;
    return { estimates: cycle.residuals, failure };
  }

  /**
   * Halves the step, because errors in H can grow from block to block even though each block is sound. At step 1 the
   * shifts are dropped too.
   */
  fallBack(): boolean {
    if (!this.steps) return false;
    this.step = Math.max(this.lastStep >> 1, 1);
    if (this.step === 1) this.steps = undefined;
    this.breakdowns++;
    return true;
  }

  private learnFrom(H: Columns): void {
    const { type } = this.space;
    const entry = (i: number, j: number): Entry => (type.isComplex ? (H[j][i] ?? ZERO) : (H[j][i]?.re ?? 0));
    this.steps = newtonSteps(eigvals(Matrix.generate(H.length, H.length, entry)), this.step, !type.isComplex);
    this.powers.stride = this.blocking.powersStep ?? this.powers.fastestStride(this.step);
  }
}

/**
 * Yields the next columns of H, where A·Q = Q·H, from the coordinates in Q of a block's vectors w(1), w(2), …. The
 * Newton recurrence gives the coordinates of A·w(k), and H gives A times each column of Q in w(k) but the last, which
 * leaves A times the last. The caller must add each column to H before it asks for the next.
 */
function* hessenbergColumns(H: Columns, steps: readonly NewtonStep[], coordinates: Columns): Generator<Column> {
  const j = H.length;
  const w = [Array.from({ length: j + 1 }, (_, i) => (i === j ? ONE : ZERO)), ...coordinates];
  for (let k = 0; k < coordinates.length; k++) {
    const { shift, coupling, divisor } = steps[k];
    const image = w[k + 1].map((c) => times(c, divisor));
    addMultiple(shift, w[k], image);
    if (coupling !== 0) addMultiple(toComplex(-coupling), w[k - 1], image);
    for (let i = 0; k > 0 && i < j + k; i++) addMultiple(times(w[k][i], -1), H[i], image);
    yield image.map((c) => times(c, 1 / w[k][j + k].re));
  }
}
