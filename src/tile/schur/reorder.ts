/** Exchanges of neighbouring blocks of a Schur form, by the direct method of Bai and Demmel. */

import { type Complex, toComplex } from "../../matrix/scalar.js";
import { orderOfBlockBefore } from "./blocks.js";
import { minus } from "./complex.js";
import { floorOf } from "./limits.js";
import { Staged } from "./staged.js";
import { Window } from "./window.js";

/**
 * An exchange is accepted if the entries that it sets to zero are at most this many times ε, relative to the two
 * blocks.
 */
const EXCHANGE_TOLERANCE = 10;
/** Smaller pivots are replaced by this one. Four divisions by it cannot overflow. */
const LEAST_PIVOT = 2 ** -200;
/** The most rows in two blocks, and the most unknowns of their Sylvester equation. */
const MOST = 4;

export class Reordering {
  /**
   * The workspace in which an exchange is tried first. It holds the two blocks, and beside them the basis of the second
   * one's invariant subspace.
   */
  private readonly trial: Window;
  private readonly equations: Staged;

  constructor(private readonly window: Window) {
    const { core, type } = window;
    this.trial = new Window(core, Staged.blank(core, type, MOST, MOST + 2).view);
    this.equations = Staged.blank(core, type.real, MOST, MOST + 1);
  }

  /**
   * Moves the block of `order` rows at `from` up to the row `to`. It stops, and returns false, at a block whose
   * eigenvalues are too close to pass. Blocks lose their standard form.
   */
  moveUp(from: number, order: number, to: number): boolean {
    for (let k = from; k > to; ) {
      const above = orderOfBlockBefore(this.window.H, k);
      k -= above;
      if (above + order === 2) this.exchangeEntries(k);
      else if (!this.exchangeBlocks(k, above, order)) return false;
    }
    return true;
  }

  private exchangeEntries(k: number): void {
    const { H } = this.window;
    const [first, second] = [H.get(k, k), H.get(k + 1, k + 1)];
    this.window.reflect([H.get(k, k + 1), minus(second, first)], k, k, k + 2);
    H.put(k, k, second);
    H.set(k + 1, k, 0);
    H.put(k + 1, k + 1, first);
  }

  /**
   * Exchanges real blocks of the orders p and q. The q reflectors of the basis's QR factorization make the exchange.
   */
  private exchangeBlocks(k: number, p: number, q: number): boolean {
    const { window, trial } = this;
    const order = p + q;
    this.stage(k, order);
    this.writeBasis(p, q);
    const directions: Complex[][] = [];
    for (let j = 0; j < q; j++) {
      directions.push([]);
      for (let i = j; i <= j + p; i++) directions[j].push(toComplex(trial.H.re(i, MOST + j)));
      trial.reflect(directions[j], j, 0, order);
    }
    const tolerance = EXCHANGE_TOLERANCE * window.type.epsilon;
    for (let j = 0; j < q; j++) for (let i = q; i < order; i++) if (!(trial.H.size(i, j) <= tolerance)) return false;

    for (let j = 0; j < q; j++) window.reflect(directions[j], k + j, k, k + order);
    for (let j = 0; j < q; j++) for (let i = q; i < order; i++) window.H.set(k + i, k + j, 0);
    return true;
  }

  /** Copies the two blocks to the trial, scaled so that their largest entry is 1. */
  private stage(k: number, order: number): void {
    const { H, type } = this.window;
    const trial = this.trial.H;
    let largest = floorOf(type);
    for (let j = 0; j < order; j++) for (let i = 0; i < order; i++) largest = Math.max(largest, H.size(k + i, k + j));
    trial.numbers.fill(0);
    for (let j = 0; j < order; j++) for (let i = 0; i < order; i++) trial.set(i, j, H.re(k + i, k + j) / largest);
  }

  /**
   * Writes the basis of the invariant subspace. For blocks [A C; 0 B], the basis is [X; I], where A·X − X·B = −C.
   * Unknown i + p·j is X(i, j).
   */
  private writeBasis(p: number, q: number): void {
    const { equations } = this;
    const { H } = this.trial;
    const count = p * q;
    equations.numbers.fill(0);
    for (let j = 0; j < q; j++) {
      for (let i = 0; i < p; i++) {
        const row = i + p * j;
        for (let l = 0; l < p; l++) equations.set(row, l + p * j, H.re(i, l));
        for (let l = 0; l < q; l++) equations.set(row, i + p * l, equations.re(row, i + p * l) - H.re(p + l, p + j));
        equations.set(row, count, -H.re(i, p + j));
      }
    }
    solveAugmented(equations, count);
    for (let j = 0; j < q; j++) {
      for (let i = 0; i < p; i++) H.set(i, MOST + j, equations.re(i + p * j, count));
      H.set(p + j, MOST + j, 1);
    }
  }
}

/** Gaussian elimination on n equations, whose right-hand side in column n becomes the solution. */
function solveAugmented(M: Staged, n: number): void {
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (M.size(i, k) > M.size(best, k)) best = i;
    const pivot = M.size(best, k) < LEAST_PIVOT ? LEAST_PIVOT : M.re(best, k);
    for (let j = n; j >= k; j--) {
      const entry = M.re(best, j) / pivot;
      M.set(best, j, M.re(k, j));
      M.set(k, j, entry);
    }
    for (let i = k + 1; i < n; i++) for (let j = n; j > k; j--) M.set(i, j, M.re(i, j) - M.re(i, k) * M.re(k, j));
  }
  for (let k = n - 1; k > 0; k--) for (let i = 0; i < k; i++) M.set(i, n, M.re(i, n) - M.re(i, k) * M.re(k, n));
}
