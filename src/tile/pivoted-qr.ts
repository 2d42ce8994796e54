/**
 * QR with column pivoting, in blocks (Quintana-Ortí, Sun and Bischof), with the test of Drmač and Bujanović for
 * when a downdated norm has lost its digits.
 *
 * Within a block the matrix that is left is A − V·Fᴴ. Only its next column and its next row are formed at each step.
 */

import type { Core } from "../kernels/core.js";
import { MINUS_ONE, ONE, ZERO } from "../matrix/scalar.js";
import { copy, duplicate, fill, readVector, writeVector } from "./elementwise.js";
import { gemm } from "./gemm.js";
import { reduceRows } from "./level2.js";
import { factorLeaf } from "./qr.js";
import { PIVOTED_BLOCK } from "./tuning.js";
import { check, scratch, type View } from "./view.js";

/**
 * Overwrites the column-major A with V and R, where A·P = H₀·H₁·…·R and Hⱼ = I − τ(j)·vⱼ·vⱼᴴ. Step j exchanges the
 * columns j and pivots(j).
 */
export function geqp3(core: Core, A: View, tau: View, pivots: View): void {
  const { type, rows: m, cols: n } = A;
  const steps = Math.min(m, n);
  check(tau.rows === steps && pivots.rows === steps);
  const start = core.scratch.mark();
  const norms = new ColumnNorms(core, A);
  const targets: number[] = [];
  const F = scratch(core, type, n, PIVOTED_BLOCK);
  for (let first = 0, j = 0; j < steps; first = j) {
    for (; j < Math.min(steps, first + PIVOTED_BLOCK) && !norms.isStale; j++) {
      const mark = core.scratch.mark();
      targets.push(norms.bringLargest(j));
      swap(core, A, j, targets[j]);
      swap(core, F.columns(0, j - first).T, j, targets[j]);
      step(core, A.slice(j, m, first, n), F.slice(j, n, 0, j - first + 1), tau.slice(j, j + 1));
      norms.dropRow(j);
      core.scratch.release(mark);
    }
    gemm(core, MINUS_ONE, A.slice(j, m, first, j), F.slice(j, n, 0, j - first).H, ONE, A.slice(j, m, j, n));
    norms.refresh(j);
  }
  writeVector(core, targets, pivots);
  core.scratch.release(start);
}

/**
 * One step within a block. A holds the unfinished rows, from the block's first column on. F has a row for each
 * unfinished column, and this step fills its last column.
 */
function step(core: Core, A: View, F: View, tau: View): void {
  const done = F.cols - 1;
  const V = A.columns(0, done);
  const v = A.columns(done, done + 1);
  const rest = A.columns(done + 1, A.cols);
  const head = v.slice(0, 1);
  const later = F.slice(1, F.rows);
  gemm(core, MINUS_ONE, V, F.slice(0, 1, 0, done).H, ONE, v);
  factorLeaf(core, v, tau);
  const beta = duplicate(core, head, A.type);
  fill(core, ONE, head);

  const scaled = scratch(core, A.type, A.rows, 1);
  const overlap = scratch(core, A.type, done, 1);
  const f = later.columns(done, done + 1);
  gemm(core, ONE, v, tau, ZERO, scaled);
  gemm(core, ONE, rest.H, scaled, ZERO, f);
  gemm(core, ONE, V.H, scaled, ZERO, overlap);
  gemm(core, MINUS_ONE, later.columns(0, done), overlap, ONE, f);
  gemm(core, MINUS_ONE, A.slice(0, 1, 0, done + 1), later.H, ONE, rest.slice(0, 1));
  copy(core, beta, head);
}

function swap(core: Core, A: View, j: number, p: number): void {
  if (j === p) return;
  const held = duplicate(core, A.columns(j, j + 1), A.type);
  copy(core, A.columns(p, p + 1), A.columns(j, j + 1));
  copy(core, held, A.columns(p, p + 1));
}

/** The lengths of the columns under the rows that are finished. */
class ColumnNorms {
  private readonly current: Float64Array;
  /** Each column's length when it was last computed in full, and not downdated. */
  private readonly computed: Float64Array;
  private stale: number[];

  constructor(
    private readonly core: Core,
    private readonly A: View,
  ) {
    this.current = new Float64Array(A.cols);
    this.computed = new Float64Array(A.cols);
    this.stale = Array.from(this.current.keys());
    this.refresh(0);
  }

  get isStale(): boolean {
    return this.stale.length > 0;
  }

  /** Returns the longest column from j on, which is about to be exchanged with column j. */
  bringLargest(j: number): number {
    const { current, computed } = this;
    let best = j;
    for (let p = j + 1; p < current.length; p++) if (current[p] > current[best]) best = p;
    current[best] = current[j];
    computed[best] = computed[j];
    return best;
  }

  dropRow(i: number): void {
    const { A, current, computed } = this;
    const entries = this.moduli(A.slice(i, i + 1).T);
    const least = Math.sqrt(A.type.epsilon);
    for (let j = i + 1; j < A.cols; j++) {
      if (current[j] === 0) continue;
      const left = Math.max(1 - (entries[j] / current[j]) ** 2, 0);
      if (left * (current[j] / computed[j]) ** 2 > least) current[j] *= Math.sqrt(left);
      else this.stale.push(j);
    }
  }

  /**
   * Recomputes the lengths that have gone stale, from row `top` down. Each is read from a reflector, which avoids
   * overflow and underflow.
   */
  refresh(top: number): void {
    const { core, A } = this;
    for (const j of top < A.rows ? this.stale : []) {
      const mark = core.scratch.mark();
      const x = duplicate(core, A.slice(top, A.rows, j, j + 1), A.type);
      factorLeaf(core, x, scratch(core, A.type, 1, 1));
      this.current[j] = this.computed[j] = this.moduli(x.slice(0, 1))[0];
      core.scratch.release(mark);
    }
    this.stale = [];
  }

  private moduli(x: View): ArrayLike<number> {
    const y = scratch(this.core, x.type.real, x.rows, 1);
    fill(this.core, ZERO, y);
    reduceRows(this.core, "max", x, undefined, y);
    return readVector(this.core, y);
  }
}
