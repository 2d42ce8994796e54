/**
 * Eigenvalues of a symmetric tridiagonal matrix, by the QR iteration of Pal, Walker and Kahan, which works on the
 * squares of the off-diagonal entries and takes no roots (Parlett, The Symmetric Eigenvalue Problem, chapter 8).
 */

import { type Block, isNegligible, joinDiagonals, unreducedBlocks, wilkinsonShift } from "./blocks.js";
import { SweepLimit } from "./limit.js";

/**
 * This is added to each square, since the second sweep of a pair may meet a zero. It is less than any square that is
 * kept.
 */
const LEAST_SQUARE = 2 ** -500;

/** A squared pivot below this counts as zero: it is negligible beside any square, and unsafe to divide by. */
const LEAST_PIVOT = 2 ** -800;

/**
 * The most pairs of shifts that are tried for one eigenvalue. Pairs can stall, whereas Wilkinson's single shift cannot.
 */
const PAIRS_PER_VALUE = 4;

/** A block with fewer rows than this takes single shifts only. */
const ROWS_FOR_PAIRS = 16;

/** The state of one QR sweep as it moves down the rows. */
class Sweep {
  private shift = 0;
  /** The square of the pivot, and the pivot times the last cosine. */
  private p = 0;
  private gamma = 0;
  private cosineSquared = 0;
  private sineSquared = 0;

  /** @param squares At k, the square of the entry between the rows k − 1 and k. */
  constructor(
    private readonly d: Float64Array,
    private readonly squares: Float64Array,
  ) {}

  begin(first: number, shift: number): void {
    this.shift = shift;
    this.gamma = this.d[first] - shift;
    this.p = this.gamma * this.gamma;
    this.cosineSquared = 1;
    this.sineSquared = 0;
  }

  /** Finishes row k. The next step waits for p, so only one division lies on the way there. */
  step(k: number): void {
    const { d, squares, p, gamma } = this;
    const square = squares[k + 1] + LEAST_SQUARE;
    const below = d[k + 1];
    const r = p + square;
    const inverse = 1 / r;
    const u = p * (below - this.shift) - square * gamma;
    const nextGamma = u * inverse;
    squares[k] = this.sineSquared * r;
    d[k] = gamma + (below - nextGamma);
    this.p = p > LEAST_PIVOT ? nextGamma * (u / p) : square * this.cosineSquared;
    this.gamma = nextGamma;
    this.cosineSquared = p * inverse;
    this.sineSquared = square * inverse;
  }

  end(last: number): void {
    this.squares[last] = this.sineSquared * this.p;
    this.d[last] = this.gamma + this.shift;
  }
}

function sweepOnce(sweep: Sweep, first: number, last: number, shift: number): void {
  sweep.begin(first, shift);
  for (let k = first; k < last; k++) sweep.step(k);
  sweep.end(last);
}

/** One sweep runs two rows behind the other, and each fills the time in which the other waits for its divisions. */
function sweepTwice(leader: Sweep, follower: Sweep, first: number, last: number, shift: number, second: number): void {
  leader.begin(first, shift);
  leader.step(first);
  leader.step(first + 1);
  follower.begin(first, second);
  for (let k = first + 2; k < last; k++) {
    leader.step(k);
    follower.step(k - 2);
  }
  leader.end(last);
  follower.step(last - 2);
  follower.step(last - 1);
  follower.end(last);
}

function findEigenvalues({ d, e }: Block): void {
  const squares = d.map((_, k) => (k > 0 ? e[k - 1] * e[k - 1] : 0));
  const [leader, follower] = [new Sweep(d, squares), new Sweep(d, squares)];
  const limit = new SweepLimit("The root-free QR iteration", d);
  const shiftAt = (k: number): number => wilkinsonShift(d[k - 1], squares[k], d[k]);
  for (let last = d.length - 1; last > 0; last--) {
    for (let tries = 0; ; tries++) {
      let first = last;
      while (first > 0 && !isNegligible(squares[first], d[first - 1], d[first])) first--;
      if (first === last) break;
      limit.count();
      const shift = shiftAt(last);
      if (tries >= PAIRS_PER_VALUE || last - first < ROWS_FOR_PAIRS) {
        sweepOnce(leader, first, last, shift);
      } else {
        // The second shift aims at the next eigenvalue: that of the row above, or the other one of the last two rows.
        const second = squares[last] < squares[last - 1] ? shiftAt(last - 1) : d[last - 1] + d[last] - shift;
        sweepTwice(leader, follower, first, last, shift, second);
      }
    }
  }
}

/** The eigenvalues in ascending order. */
export function tridiagonalValues(d: Float64Array, e: Float64Array): Float64Array {
  const blocks = unreducedBlocks(d, e);
  for (const block of blocks) findEigenvalues(block);
  return joinDiagonals(blocks, d.length).sort();
}
