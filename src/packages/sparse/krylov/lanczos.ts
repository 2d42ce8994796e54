/**
 * The largest eigenvalues of a Hermitian operator by thick-restart Lanczos (Wu and Simon; Yamazaki, Dong, Solcà, Tomov,
 * Dongarra and Schulthess, §5.5), with the dense solver on the projected problem.
 *
 * A Krylov space holds only one vector of a multiple eigenvalue. So the pairs that have converged are locked, and
 * further rounds start from random vectors that are orthogonal to them, until one finds nothing that belongs among
 * them.
 */

import { Matrix } from "../../../matrix/matrix.js";
import { assign } from "../../../matrix/strided.js";
import type { Options } from "../../../planning/options.js";
import { sparse } from "../../../tasks/operations/sparse.js";
import type { Tile } from "../../../tasks/tile.js";
import { eigh } from "../../ashlar/eigh.js";
import type { Operator } from "../operators/operator.js";
import type { Space, Vectors } from "../space.js";
import { Recurrence } from "./recurrence.js";

export interface LanczosGoal {
  readonly count: number;
  /** The eigenvalues of sign·A are sought. */
  readonly sign: 1 | -1;
  /** The most columns in the basis, the locked ones among them. */
  readonly size: number;
  readonly rtol: number;
  readonly maxIterations: number;
  /** The options for `eigh` on the projected problem. */
  readonly options: Options;
  /** A callback after each restart, with the residual of the worst wanted pair relative to ‖A‖. */
  onResidual(residual: number): void;
}

/** A round stops looking for a missed eigenvector once its best Ritz vector can contain at most this share of one. */
const HIDDEN_SHARE = 1e-4;

/** Of the Ritz vectors that are not wanted, a restart keeps this share. */
const KEPT_SHARE = 0.4;

/** Eigenvalues count as equal within `epsilons` times ε·‖A‖, or within `share` of the tolerance. */
const TIE = { epsilons: 16, share: 1 / 64 } as const;

/** Ritz pairs, the largest first. */
interface Ritz {
  readonly values: number[];
  readonly vectors: Matrix<"float64">;
  /** A·y = value·y + coupling·(the next column of the basis). */
  readonly couplings: number[];
}

export class Lanczos {
  /** The eigenvalues of the locked vectors, which are the first columns of the basis. */
  readonly locked: number[] = [];
  /** The locked pairs have all converged, though others may belong among them. */
  areConverged = true;
  private readonly recurrence: Recurrence;
  private readonly V: Vectors;
  private readonly rotation: Tile;

  constructor(
    private readonly space: Space,
    A: Operator,
    private readonly goal: LanczosGoal,
  ) {
    this.recurrence = new Recurrence(space, A, goal.sign, goal.size, goal.rtol);
    this.V = this.recurrence.basis.V;
    this.rotation = space.flow.workspace(space.type, goal.size, goal.size);
  }

  get vectors(): Vectors {
    return this.V.columns(0, this.locked.length);
  }

  get iterations(): number {
    return this.recurrence.products;
  }

  get norm(): number {
    return this.recurrence.norm;
  }

  /** Locks the pairs, or the best that there are when the iterations run out. Says whether they have converged. */
  run(): boolean {
    let suspect = Infinity;
    do {
      const found = this.round(suspect);
      if (!found) return false;
      // A round finds one more copy of each value that has any left. A copy of the last value would change nothing.
      const least = Math.min(...this.locked) + this.margin;
      suspect = Math.min(...found.filter((value) => value > least));
    } while (suspect < Infinity && this.goal.size < this.space.domain.size);
    return true;
  }

  private get margin(): number {
    return Math.max(TIE.epsilons * this.space.type.epsilon, TIE.share * this.goal.rtol) * this.norm;
  }

  /**
   * Runs Lanczos from a new random vector, and returns the values that it has locked, or undefined if it ran out of
   * iterations.
   * @param suspect The least value of which a copy may be missing.
   */
  private round(suspect: number): number[] | undefined {
    const { count, size, rtol, maxIterations } = this.goal;
    const first = this.locked.length;
    this.recurrence.startAfresh(first);
    for (let kept: Omit<Ritz, "vectors"> = { values: [], couplings: [] }; ; ) {
      const ritz = this.extend(first, kept);
      const { values, couplings } = ritz;
      const rivals = (value: number): number => this.locked.filter((other) => other + this.margin >= value).length;
      const wanted = values.filter((value, i) => i + rivals(value) < count).length;
      const residual = Math.max(...couplings.slice(0, Math.max(wanted, 1)).map(Math.abs));
      const hasConverged =
        residual <= Math.max(rtol * this.norm, wanted === 0 ? HIDDEN_SHARE * (suspect - values[0]) : 0);
      if (first === 0) this.goal.onResidual(residual / this.norm);
      if (hasConverged || this.iterations >= maxIterations) {
        this.lock(ritz, wanted);
        this.areConverged = hasConverged || wanted === 0;
        return hasConverged ? values.slice(0, wanted) : undefined;
      }
      const keep = Math.min(Math.max(wanted, 1) + Math.floor(KEPT_SHARE * (values.length - wanted)), values.length - 1);
      this.rotate(first, ritz.vectors, keep);
      this.space.copy(this.V.column(size), this.V.column(first + keep));
      kept = { values: values.slice(0, keep), couplings: couplings.slice(0, keep) };
    }
  }

  /** Fills the basis, whose columns from `first` on are the Ritz vectors that were kept and then the next vector. */
  private extend(first: number, kept: Omit<Ritz, "vectors">): Ritz {
    const { count, size, maxIterations, options } = this.goal;
    const start = kept.values.length;
    const budget = Math.max(maxIterations - this.iterations, count - first - start, 1);
    const steps = this.recurrence.run(first + start, Math.min(first + start + budget, size));
    const m = start + steps.length;
    const T = Matrix.zeros(m + 1, m);
    for (const [i, value] of kept.values.entries()) {
      T.write(i, i, value);
      T.write(start, i, kept.couplings[i]);
    }
    for (const [i, { alpha, beta }] of steps.entries()) {
      T.write(start + i, start + i, alpha);
      T.write(start + i + 1, start + i, beta);
    }
    const { values, vectors } = eigh(T.slice(0, m).hermitian("lower"), options);
    this.recurrence.norm = Math.max(this.norm, -values[0], values[m - 1]);
    const descending = Matrix.generate(m, m, (row, k) => vectors.get(row, m - 1 - k));
    const couplings = Array.from(values, (_, k) => T.get(m, m - 1) * descending.get(m - 1, k));
    return { values: Array.from(values).reverse(), vectors: descending, couplings };
  }

  /** The columns from `first` on become the leading Ritz vectors. */
  private rotate(first: number, S: Matrix, count: number): void {
    const corner = this.rotation.slice(0, S.rows, 0, count);
    assign(this.space.flow.access(corner, "write"), S.slice(0, S.rows, 0, count));
    const { parts } = this.V.columns(first, first + S.rows);
    this.space.pass(sparse.recombine, (i) => ({ S: corner, V: parts[i] }));
  }

  /** Locks the first `wanted` Ritz pairs. After the first round, each replaces the locked pair with the least value. */
  private lock({ values, vectors }: Ritz, wanted: number): void {
    const { locked, V } = this;
    const first = locked.length;
    if (wanted > 0) this.rotate(first, vectors, wanted);
    for (let i = 0; i < wanted; i++) {
      const place = first === 0 ? i : locked.indexOf(Math.min(...locked));
      locked[place] = values[i];
      if (first > 0) this.space.copy(V.column(first + i), V.column(place));
    }
  }
}
