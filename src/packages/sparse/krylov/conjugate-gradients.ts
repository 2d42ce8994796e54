/**
 * Conjugate gradients with fused kernels (Aliaga, Davidović, Pérez and Quintana-Ortí). An iteration is three passes:
 * the product with its inner product, the residual with its own, and the direction. The update of x is done in the last
 * pass, which reads p anyway. The scalars stay in a tile, so the calling thread waits for them only once for a batch of
 * iterations.
 */

import { STATE, VERDICTS } from "../../../kernels/library/conjugate-gradients.js";
import { CG_BATCH } from "../../../kernels/tuning.js";
import { type AshlarError, NonFiniteError, NotPositiveDefiniteError } from "../../../matrix/errors.js";
import { float64, type Storage } from "../../../matrix/scalar.js";
import { sparse } from "../../../tasks/operations/sparse.js";
import type { Tile } from "../../../tasks/tile.js";
import type { Operator, Preconditioner } from "../operators/operator.js";
import type { Space, Vectors } from "../space.js";
import type { Method, Outcome } from "./corrections.js";

export class ConjugateGradients implements Method {
  readonly residual: Vectors;
  readonly correction: Vectors;
  private readonly p: Vectors;
  /** A·p, and then the preconditioned residual. */
  private readonly v: Vectors;
  private readonly best: Vectors;
  private readonly energies: Vectors;
  private readonly sums: Vectors;
  private readonly state: Tile;

  constructor(
    readonly space: Space,
    private readonly A: Operator,
    private readonly M?: Preconditioner,
  ) {
    [this.residual, this.correction, this.p, this.v, this.best] = Array.from({ length: 5 }, () => space.vectors());
    [this.energies, this.sums] = [space.partials(1), space.partials(2)];
    this.state = space.flow.workspace(float64, STATE.length, 1);
  }

  correct(goal: number, budget: number, report: (residual: number) => void): Outcome {
    const { space, A, M, p, v, correction } = this;
    const batch = A.callsUserCode || M?.callsUserCode || space.domain.peers ? 1 : CG_BATCH;
    let state = this.look("write").fill(0);
    state[STATE.goal] = goal;
    // With α = β = 0, the second half of an iteration makes the first direction.
    for (const vector of [correction, p, v]) space.clear(vector);
    this.advance();

    const estimates: number[] = [];
    // If the first direction has failed, a batch's tasks do nothing, so there is no need to wait for the verdict.
    // Single steps must read it first, since they may pass that direction to the user's code.
    state = batch > 1 ? new Float64Array(STATE.length) : this.look("read");
    while (state[STATE.verdict] === VERDICTS.open && estimates.length < budget) {
      for (let i = Math.min(batch, budget - estimates.length); i > 0; i--) {
        space.exchange([p], 1);
        A.applyAndMeasure(p, v, this.energies, this.state);
        this.decide(sparse.findStepLength, this.energies);
        this.advance();
      }
      state = this.look("read").slice();
      for (let i = estimates.length + 1; i < state[STATE.count]; i++)
        estimates.push(state[STATE.residuals + (i % CG_BATCH)]);
      report(state[STATE.least]);
    }
    if (!state[STATE.isBest] && estimates.length > 0) space.copy(this.best, correction);
    return { estimates, failure: failureOf(state[STATE.verdict]) };
  }

  private advance(): void {
    const { space, M, residual: r, correction: x, best, p, v, sums, state } = this;
    const d = M?.diagonal;
    const z = M && !M.diagonal ? v : r;
    space.pass(sparse.advanceResidual, (i) => ({
      state,
      v: v.parts[i],
      d: d?.parts[i],
      r: r.parts[i],
      sums: sums.parts[i],
    }));
    if (z !== r) {
      M?.apply(r, z);
      space.innerProducts(r, z, sums.inEach(1, 2));
    }
    this.decide(sparse.judgeResidual, sums);
    space.pass(sparse.advanceSolution, (i) => ({
      state,
      z: z.parts[i],
      d: d?.parts[i],
      p: p.parts[i],
      x: x.parts[i],
      best: best.parts[i],
    }));
  }

  /** The second stage of inner products, with the scalar steps that follow from them. */
  private decide(operation: typeof sparse.judgeResidual, sums: Vectors): void {
    this.space.share(sums);
    this.space.flow.submit(operation, { sums: sums.whole, parts: sums.parts, state: this.state });
  }

  private look(mode: "read" | "write"): Storage {
    const { data, offset } = this.space.flow.access(this.state, mode);
    return data.subarray(offset, offset + STATE.length);
  }
}

function failureOf(verdict: number): AshlarError | undefined {
  if (verdict === VERDICTS.indefinite) {
    return new NotPositiveDefiniteError(
      "A is not positive definite: cg has met a direction p with pᴴ·A·p ≤ 0, so A is indefinite or singular. Use gmres.",
    );
  }
  if (verdict === VERDICTS.indefinitePreconditioner) {
    return new NotPositiveDefiniteError(
      "The preconditioner is not positive definite: it has turned a residual r into a z with rᴴ·z ≤ 0. Use another, or gmres.",
    );
  }
  if (verdict !== VERDICTS.overflow) return undefined;
  return new NonFiniteError("cg has overflowed. A may be singular or badly scaled: try a preconditioner, or gmres.");
}
