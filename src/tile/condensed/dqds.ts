/**
 * Singular values of a bidiagonal matrix B to high relative accuracy, by the differential quotient-difference
 * algorithm with shifts (Fernando and Parlett, 1994). The shifts are Laguerre's lower bounds, whose sums a sweep
 * gathers while it waits for its divisions.
 */

import { SweepLimit } from "./limit.js";
import { largestEntry, normalize, putSmallEndLast, ROUNDOFF } from "./prepare.js";
import { narrowBlocks } from "./zero-shift.js";

/** The squares of the entries of B. e is as long as q: its last entry lies in a further column. */
interface Squares {
  readonly q: Float64Array;
  readonly e: Float64Array;
}

/**
 * An unreduced part of the problem. Its eigenvalues are those of B·Bᵀ plus the shift, which is a sum of many terms and
 * so is kept with its rounding error.
 */
interface Segment extends Squares {
  readonly shift: number;
  readonly shiftError: number;
}

/** The iteration on one segment. Its rows from `first` to `last` are active. */
class Iteration {
  private current: Squares;
  private spare: Squares;
  private shift: number;
  private shiftError: number;
  private first = 0;
  private last: number;
  /** At k, the traces of M and M², for M the inverse of B·Bᵀ and B the square block from `first` to k. */
  private readonly traces: Float64Array;
  private readonly squareTraces: Float64Array;

  /** @param pending The list to which segments that split off are added. */
  constructor(
    { q, e, shift, shiftError }: Segment,
    private readonly pending: Segment[],
  ) {
    const n = q.length;
    putSmallEndLast(q, e.subarray(0, n - 1));
    this.current = { q, e };
    this.spare = { q: new Float64Array(n), e: new Float64Array(n) };
    this.shift = shift;
    this.shiftError = shiftError;
    this.last = n - 1;
    this.traces = new Float64Array(n);
    this.squareTraces = new Float64Array(n);
  }

  /** Reports each eigenvalue, except those of the segments that split off. */
  run(limit: SweepLimit, report: (eigenvalue: number) => void): void {
    while (this.last >= this.first) {
      if (this.hasConverged()) {
        const { q, e } = this.current;
        report(this.shift + (this.shiftError + (q[this.last] + e[this.last])));
        this.last--;
        continue;
      }
      let tau = this.lowerBound(this.last);
      // A bound this small means that a pivot is negligible, which only a sweep without a shift may drop.
      if (tau * (this.last - this.first + 1) <= ROUNDOFF * this.shift) tau = 0;
      limit.count();
      // Only rounding can make a bound fail, and a sweep without a shift never does.
      if (!this.sweep(tau)) this.sweep(0);
    }
  }

  /** No eigenvalue of the rows from `first` to k is below this. It is zero before the first sweep. */
  private lowerBound(k: number): number {
    const n = k - this.first + 1;
    const trace = this.traces[k];
    // The margin covers the rounding errors of the sums and of the next sweep.
    const spread = n * this.squareTraces[k] * (1 + 16 * n * ROUNDOFF) - trace * trace;
    const bound = n / (trace + Math.sqrt((n - 1) * spread));
    return bound < Infinity ? bound : 0;
  }

  /** Whether cutting the last row off B·Bᵀ moves no eigenvalue by more than a rounding error of the shift. */
  private hasConverged(): boolean {
    const { first, last } = this;
    if (first === last) return true;
    const { q, e } = this.current;
    const tolerance = ROUNDOFF * this.shift;
    const gap = this.lowerBound(last - 1) - (q[last] + e[last]);
    return e[last - 1] * q[last] <= tolerance * Math.max(gap, tolerance);
  }

  /** Finds the B̂ with B̂ᵀ·B̂ = B·Bᵀ − τ. If that is indefinite, returns false and leaves B as it is. */
  private sweep(tau: number): boolean {
    const { first, last, shift, traces, squareTraces } = this;
    const { q, e } = this.current;
    const { q: nextQ, e: nextE } = this.spare;
    // A pivot is part of a diagonal entry of B·Bᵀ. Dropping a tiny one takes a converged value to the last row at once.
    const negligible = tau === 0 ? ROUNDOFF * shift : 0;
    const splitRatio = ROUNDOFF * ROUNDOFF;
    let top = first;
    let pivot = q[first] - tau;
    let above = 0;
    let diagonal = 0;
    let offDiagonal = 0;
    let trace = 0;
    let squareTrace = 0;
    for (let k = first; k <= last; k++) {
      if (pivot <= negligible) {
        if (pivot < 0) return false;
        pivot = 0;
      }
      const coupling = e[k];
      const sum = pivot + coupling;
      nextQ[k] = sum;

      // M gains a diagonal entry, and `offDiagonal` is the sum of the squares beside it.
      const inverse = 1 / sum;
      const decay = above * inverse;
      offDiagonal = decay * (offDiagonal + diagonal * diagonal);
      diagonal = decay * diagonal + inverse;
      trace += diagonal;
      squareTrace += diagonal * diagonal + 2 * offDiagonal;
      traces[k] = trace;
      squareTraces[k] = squareTrace;

      if (k === last) break;
      if (coupling > splitRatio * (shift + pivot)) {
        pivot = (pivot * q[k + 1]) / sum - tau;
        above = coupling * q[k + 1] * inverse;
      } else {
        top = k + 1;
        pivot = q[k + 1] - tau;
        above = diagonal = offDiagonal = trace = squareTrace = 0;
      }
      nextE[k] = above;
    }
    nextE[last] = 0;
    this.accept(tau, top);
    return true;
  }

  /** Moves on to the result of a sweep, in which the rows above `top` have split off. */
  private accept(tau: number, top: number): void {
    [this.current, this.spare] = [this.spare, this.current];
    const shift = this.shift + tau;
    this.shiftError += Math.min(this.shift, tau) - (shift - Math.max(this.shift, tau));
    this.shift = shift;
    const { q, e } = this.current;
    while (this.first < top) {
      const end = e.indexOf(0, this.first) + 1;
      const [from, shiftError] = [this.first, this.shiftError];
      this.pending.push({ q: q.slice(from, end), e: e.slice(from, end), shift, shiftError });
      this.first = end;
    }
  }
}

/** The singular values of the square upper bidiagonal matrix, in descending order. */
export function bidiagonalValues(d: Float64Array, e: Float64Array): Float64Array {
  const values = new Float64Array(d.length);
  const limit = new SweepLimit("The dqds iteration", values);
  // Sums of two entries must not overflow.
  const headroom = largestEntry(d, e) > 2 ** 1020 ? 8 : 1;
  const magnitude = (x: number): number => Math.abs(x) / headroom;
  let found = 0;
  for (const block of narrowBlocks({ d: d.map(magnitude), e: e.map(magnitude) }, limit)) {
    const unit = normalize(block.d, block.e);
    const q = block.d.map((x) => x * x);
    const squares = q.map((_, k) => (k < block.e.length ? block.e[k] * block.e[k] : 0));
    const pending: Segment[] = [{ q, e: squares, shift: 0, shiftError: 0 }];
    for (let segment = pending.pop(); segment !== undefined; segment = pending.pop()) {
      new Iteration(segment, pending).run(limit, (eigenvalue) => {
        values[found++] = Math.sqrt(eigenvalue) * unit * headroom;
      });
    }
  }
  return values.sort().reverse();
}
