/**
 * The largest eigenvalues of a Hermitian operator by thick-restart Lanczos (Wu and Simon; Yamazaki, Dong, Solcà, Tomov,
 * Dongarra and Schulthess, §5.5), with the dense solver on the projected problem.
 *
 * A Krylov space holds only one vector of a multiple eigenvalue. So the pairs that have converged are locked, and
 * further rounds start from random vectors that are orthogonal to them, until one finds nothing that belongs among them.
 */

import { eigh } from "../../api/eigh.js";
import type { Options } from "../../api/options.js";
import { Matrix } from "../../matrix/matrix.js";
import { ZERO } from "../../matrix/scalar.js";
import { assign } from "../../matrix/strided.js";
import { sparse } from "../../runtime/operations/sparse.js";
import type { Tile } from "../../runtime/tile.js";
import type { Operator } from "../operators/operator.js";
import type { Space, Vectors } from "../space.js";
import { Basis } from "./orthogonalization.js";

export interface Quest {
  readonly count: number;
  /** The eigenvalues of sign·A are sought. */
  readonly sign: 1 | -1;
  /** The most columns in the basis, the locked ones among them. */
  readonly size: number;
  readonly rtol: number;
  readonly maxIterations: number;
  /** For the projected problem. */
  readonly options: Options;
  /** Is told after each restart how far the worst pair is, relative to ‖A‖. */
  onResidual(residual: number): void;
}

/** A round gives up on a hidden eigenvector once its best Ritz vector can hold at most this share of one. */
const HIDDEN_SHARE = 1e-4;

/** Of the Ritz vectors that are not wanted, a restart keeps this share. */
const KEPT_SHARE = 0.4;

/** Eigenvalues within this many tolerances are taken for the same. */
const TIE = 16;

/** Ritz pairs, the largest first. */
interface Ritz {
  readonly values: number[];
  readonly vectors: Matrix<"float64">;
  /** A·y = value·y + coupling·(the next column of the basis). */
  readonly couplings: number[];
}

export class Lanczos {
  /** The values of the first columns of the basis. */
  locked: number[] = [];
  iterations = 0;
  /** The largest eigenvalue in modulus, as far as it has shown. */
  norm = 0;
  private readonly basis: Basis;
  private readonly rotation: Tile;
  private readonly tolerance: number;
  private seed = 3;

  constructor(
    private readonly space: Space,
    private readonly A: Operator,
    private readonly quest: Quest,
  ) {
    const { type, domain, flow } = space;
    this.tolerance = type.epsilon * Math.min(Math.sqrt(domain.size), 64);
    this.basis = new Basis(space, quest.size + 1, { widest: 1, isDoubled: false, tolerance: this.tolerance });
    this.rotation = flow.workspace(type, quest.size, quest.size);
  }

  get vectors(): Vectors {
    return this.basis.V.columns(0, this.locked.length);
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
    } while (suspect < Infinity && this.quest.size < this.space.domain.size);
    return true;
  }

  private get margin(): number {
    return TIE * this.quest.rtol * this.norm;
  }

  /**
   * Returns the values that it has locked, or nothing if it ran out of iterations.
   * @param suspect The least value of which a copy may be missing.
   */
  private round(suspect: number): number[] | undefined {
    const { count, size, rtol, maxIterations } = this.quest;
    const first = this.locked.length;
    this.startAfresh(first);
    for (let kept: Omit<Ritz, "vectors"> = { values: [], couplings: [] }; ; ) {
      const ritz = this.extend(first, kept);
      const { values, couplings } = ritz;
      const rivals = (value: number): number => this.locked.filter((other) => other + this.margin >= value).length;
      const wanted = values.filter((value, i) => i + rivals(value) < count).length;
      const residual = Math.max(...couplings.slice(0, Math.max(wanted, 1)).map(Math.abs));
      const hasConverged =
        residual <= Math.max(rtol * this.norm, wanted === 0 ? HIDDEN_SHARE * (suspect - values[0]) : 0);
      if (first === 0) this.quest.onResidual(residual / this.norm);
      if (hasConverged || this.iterations >= maxIterations) {
        this.lock(ritz, wanted);
        return hasConverged ? values.slice(0, wanted) : undefined;
      }
      const keep = Math.min(Math.max(wanted, 1) + Math.floor(KEPT_SHARE * (values.length - wanted)), values.length - 1);
      this.rotate(first, ritz.vectors, keep);
      this.space.copy(this.basis.V.column(size), this.basis.V.column(first + keep));
      kept = { values: values.slice(0, keep), couplings: couplings.slice(0, keep) };
    }
  }

  /** Fills the basis, whose columns from `first` on are the Ritz vectors that were kept and then the next vector. */
  private extend(first: number, kept: Omit<Ritz, "vectors">): Ritz {
    const { space, A, basis } = this;
    const { count, sign, size, maxIterations, options } = this.quest;
    const T = Matrix.zeros(size - first + 1, size - first);
    const start = kept.values.length;
    for (const [i, value] of kept.values.entries()) {
      T.write(i, i, value);
      T.write(start, i, kept.couplings[i]);
    }
    let i = start;
    for (; first + i < size && (this.iterations < maxIterations || i === start || first + i < count); i++) {
      const j = first + i;
      const v = basis.V.column(j);
      space.exchange([v], 1);
      A.applyShifted(v, basis.V.column(j + 1), { alpha: sign, beta: ZERO, u: v, gamma: 0, w: v });
      this.iterations++;
      const [column] = basis.extend(j + 1, 1, i === start ? 0 : j - 1).coordinates;
      const [alpha, beta] = [column[j].re, column[j + 1].re];
      this.norm = Math.max(this.norm, Math.hypot(alpha, beta));
      const isInvariant = beta <= 2 * this.tolerance * this.norm || j + 1 === space.domain.size;
      T.write(i, i, alpha);
      T.write(i + 1, i, isInvariant ? 0 : beta);
      if (isInvariant && j + 1 < space.domain.size) this.startAfresh(j + 1);
    }
    const { values, vectors } = eigh(T.slice(0, i, 0, i).hermitian("lower"), options);
    this.norm = Math.max(this.norm, -values[0], values[i - 1]);
    const descending = Matrix.generate(i, i, (row, k) => vectors.get(row, i - 1 - k));
    const couplings = Array.from(values, (_, k) => T.get(i, i - 1) * descending.get(i - 1, k));
    return { values: Array.from(values).reverse(), vectors: descending, couplings };
  }

  /** Column j becomes a random vector that is orthogonal to those before it. */
  private startAfresh(j: number): void {
    do this.space.randomize(this.basis.V.column(j), this.seed++);
    while (this.basis.extend(j, 1).rank === 0);
  }

  /** The columns from `first` on become the leading Ritz vectors. */
  private rotate(first: number, S: Matrix, count: number): void {
    const corner = this.rotation.slice(0, S.rows, 0, count);
    assign(this.space.flow.access(corner, "write"), S.slice(0, S.rows, 0, count));
    this.space.pass(sparse.recombine, [corner], [this.basis.V.columns(first, first + S.rows)]);
  }

  /** Each new pair takes the place of the least, once there are enough. */
  private lock({ values, vectors }: Ritz, wanted: number): void {
    const { locked, basis } = this;
    const first = locked.length;
    if (wanted > 0) this.rotate(first, vectors, wanted);
    for (let i = 0; i < wanted; i++) {
      const place = first === 0 ? i : locked.indexOf(Math.min(...locked));
      locked[place] = values[i];
      if (first > 0) this.space.copy(basis.V.column(first + i), basis.V.column(place));
    }
  }
}
