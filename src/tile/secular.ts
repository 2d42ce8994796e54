/**
 * The tasks of a merge in divide and conquer: see kernels/library/secular.ts. Their inputs are only a few vectors, so
 * they are passed as the task's scalars and not as tiles. The poles ascend, and are of order 1 at most.
 *
 * Root j lies above pole j, and is stored as a shift from a pole: from pole j if the shift is positive, and otherwise
 * from pole j + 1.
 */

import type { Core } from "../kernels/core.js";
import { secularSumsKernel, secularVectorsKernel, TRIAL, weightsKernel } from "../kernels/library/secular.js";
import { CACHE_LINE } from "../kernels/tuning.js";
import { float64 } from "../matrix/scalar.js";
import { writeVector } from "./elementwise.js";
import { unstack } from "./stack.js";
import { check, View } from "./view.js";

/** A pole that is far from every root. With a numerator of 0, it stands for an entry that is not in the equation. */
export const FAR_POLE = 1024;

const MAX_STEPS = 400;

export function originOf(root: number, shift: number): number {
  return shift > 0 ? root : root + 1;
}

/** Doubles in scratch, for both JavaScript and the kernels. */
interface Staged {
  readonly address: number;
  readonly data: Float64Array;
}

/** A copy of the numbers, followed by `padding` up to a whole cache line. */
function stage(core: Core, numbers: readonly number[], padding: number = 0): Staged {
  const staged = reserve(core, paddedLength(numbers.length));
  staged.data.set(numbers);
  staged.data.fill(padding, numbers.length);
  return staged;
}

/** A secular equation, of which a task takes the roots from the `first` on. */
export interface Roots {
  /** The poles are singular values, and enter the equation squared. */
  readonly isSquared: boolean;
  readonly poles: readonly number[];
  readonly first: number;
}

const paddedLength = (count: number): number => Math.ceil((8 * count) / CACHE_LINE) * (CACHE_LINE / 8);

function reserve(core: Core, length: number): Staged {
  const address = core.scratch.allocate(8 * length);
  return { address, data: core.scratch.array(8, address, length) as Float64Array };
}

/** Writes the shifts of the roots, given each z² in `squares`. NaN marks a failure. */
export function findRoots(core: Core, given: Roots & { readonly squares: readonly number[] }, shifts: View): void {
  const mark = core.scratch.mark();
  const [first, isSquared, count] = [given.first, Number(given.isSquared), given.poles.length];
  check(first + shifts.rows <= count && given.squares.length === count);
  const [poles, squares] = [stage(core, given.poles), stage(core, given.squares)];
  const [table, spare] = [reserve(core, TRIAL.length * shifts.rows), reserve(core, CACHE_LINE / 8)];
  // The largest root is at most Σ z² past its pole.
  const reach = squares.data.reduce((sum, square) => sum + square, 0);
  const equation = { count, isSquared, poles: poles.data, squares: squares.data, reach };
  const searches = Array.from({ length: shifts.rows }, (_, j) => new RootSearch(equation, first + j));

  // The searches advance together, so that one kernel call evaluates the equation for them all.
  for (let open = count > 1 ? searches : [], step = 0; open.length > 0; step++) {
    for (let j = 0; j < open.length; j++) open[j].propose(table.data, j * TRIAL.length);
    // biome-ignore format: the equation, and the trials
    core.run(
      secularSumsKernel, float64, count, poles.address, isSquared, squares.address,
      open.length, table.address, spare.address,
    );
    open = open.filter((search, j) => search.improve(step, table.data, j * TRIAL.length + TRIAL.sums));
  }
  writeVector(
    core,
    searches.map(({ x }) => x),
    shifts,
  );
  core.scratch.release(mark);
}

interface Equation {
  readonly count: number;
  readonly isSquared: number;
  readonly poles: Float64Array;
  readonly squares: Float64Array;
  readonly reach: number;
}

/** Rational interpolation with two poles, by fixed weight or by the middle way (Li), kept inside a bracket. */
class RootSearch {
  /** The shift from the origin's pole. It starts in the middle of the bracket. */
  x: number;
  private origin: number;
  private other: number;
  /** The other pole's offset from the origin's. */
  private pole: number;
  private low = 0;
  private high: number;
  private previous = Infinity;
  private isFixedWeight = true;

  constructor(
    private readonly equation: Equation,
    root: number,
  ) {
    const { count, isSquared, poles, reach } = equation;
    const isLast = root === count - 1;
    this.origin = root;
    this.other = isLast ? Math.max(root - 1, 0) : root + 1;
    this.pole = (poles[this.other] - poles[root]) * (isSquared ? poles[this.other] + poles[root] : 1);
    this.high = isLast ? 2 * reach : this.pole;
    this.x = this.high / 2;
  }

  propose(table: Float64Array, at: number): void {
    table[at + TRIAL.origin] = this.equation.poles[this.origin];
    table[at + TRIAL.shift] = this.x;
    table[at + TRIAL.split] = Math.max(this.origin, this.other);
  }

  /** Takes the sums at x, and says whether there is a next x to try. */
  improve(step: number, sums: Float64Array, at: number): boolean {
    const value = 1 + sums[at] + sums[at + 2];
    if (step === 0 && value < 0 && this.other > this.origin) this.moveToOtherPole();
    const { x, pole, origin } = this;
    const own = sums[at + (origin < this.other ? 1 : 3)];
    const far = sums[at + (origin < this.other ? 3 : 1)];
    const noise = 1 + 4 * (Math.abs(sums[at]) + Math.abs(sums[at + 2])) + Math.abs(x) * (own + far);
    if (Math.abs(value) <= Number.EPSILON * noise) return false;
    if (value < 0) this.low = x;
    else this.high = x;
    const { low, high } = this;
    if (high - low <= 2 * Number.EPSILON * Math.abs(x)) return false;
    const isSlow = Math.abs(value) > this.previous / 10;
    if (isSlow) this.isFixedWeight = !this.isFixedWeight;
    this.previous = Math.abs(value);

    // c − near/x + weight/(pole − x) has the value and the slope that the equation has at x.
    const near = this.isFixedWeight ? this.equation.squares[origin] : x * x * own;
    const rest = this.isFixedWeight ? Math.max(own - near / (x * x), 0) + far : far;
    const weight = (pole - x) * (pole - x) * rest;
    const c = value + near / x - (pole - x) * rest;
    const b = c * pole + near + weight;
    const q = (b + (b < 0 ? -1 : 1) * Math.sqrt(Math.abs(b * b - 4 * c * near * pole))) / 2;
    const small = (near * pole) / q;
    const next = low < small && small < high ? small : q / c;
    const isSafe = low < next && next < high && !(isSlow && step % 4 === 3);
    this.x = step === MAX_STEPS ? NaN : isSafe ? next : middle(low, high);
    return step < MAX_STEPS;
  }

  private moveToOtherPole(): void {
    this.origin++;
    this.other--;
    this.pole = -this.pole;
    this.x = -this.x;
    this.low = this.pole;
    this.high = 0;
  }
}

/**
 * Bisects a bracket geometrically, since a root may be many orders of magnitude nearer to its pole than the bracket is
 * wide.
 */
function middle(low: number, high: number): number {
  return low * high === 0 ? (low + high) / 16 : Math.sign(low) * Math.sqrt(low * high);
}

/**
 * Writes the z² for which the computed roots are exact, which is what keeps the vectors orthogonal (Gu and Eisenstat).
 */
export function recoverWeights(core: Core, given: Roots & { readonly shifts: readonly number[] }, squares: View): void {
  const mark = core.scratch.mark();
  const [first, isSquared, count] = [given.first, Number(given.isSquared), given.poles.length];
  const end = first + squares.rows;
  check(end <= count && given.shifts.length === count);
  const [d, shifts] = [stage(core, given.poles), stage(core, given.shifts)];
  const [origins, products] = [reserve(core, count), reserve(core, count)];
  for (let j = 0; j < count; j++) {
    const origin = d.data[originOf(j, shifts.data[j])];
    origins.data[j] = origin;
    products.data[j] = (origin - d.data[j]) * (isSquared ? origin + d.data[j] : 1) + shifts.data[j];
  }
  core.run(
    weightsKernel,
    float64,
    count,
    first,
    end,
    d.address,
    isSquared,
    origins.address,
    shifts.address,
    products.address,
  );
  writeVector(core, products.data.subarray(first, end), squares);
  core.scratch.release(mark);
}

/** Some of a merge's vectors, in the basis of its halves' vectors. */
export interface SecularVectors {
  readonly isSquared: boolean;
  /**
   * The row in which the left singular vectors have the entry −1 before they are normalized, or −1 if there is none.
   */
  readonly lead: number;
  /** A pole and a numerator for each row. */
  readonly poles: readonly number[];
  readonly numerators: readonly number[];
  /** Two positions, a cosine and a sine for each rotation of the deflation. */
  readonly rotations: readonly number[];
  /** For each column, the origin and the shift of its root, or the position of a deflated vector and 0. */
  readonly columns: readonly number[];
}

/** Writes the vectors to tiles that lie one under the other. */
export function formSecularVectors(core: Core, given: SecularVectors, pieces: readonly View[]): void {
  const rows = pieces.reduce((sum, piece) => sum + piece.rows, 0);
  const { cols } = pieces[0];
  const stride = paddedLength(rows);
  const mark = core.scratch.mark();
  check(given.poles.length === rows && given.numerators.length === rows && given.columns.length === 2 * cols);
  const [isSquared, lead] = [Number(given.isSquared), given.lead];
  const [d, numerators] = [stage(core, given.poles, FAR_POLE), stage(core, given.numerators)];
  const rotations = stage(core, given.rotations).data;
  const [roots, block] = [stage(core, given.columns), reserve(core, stride * cols)];
  // biome-ignore format: the equation, and the columns
  core.run(
    secularVectorsKernel, float64, stride, d.address, isSquared, numerators.address, lead,
    cols, roots.address, block.address,
  );
  const x = block.data;
  for (let top = 0; top < x.length; top += stride) {
    for (let at = given.rotations.length - 4; at >= 0; at -= 4) {
      const p = x[top + rotations[at]];
      const q = x[top + rotations[at + 1]];
      x[top + rotations[at]] = rotations[at + 2] * p - rotations[at + 3] * q;
      x[top + rotations[at + 1]] = rotations[at + 3] * p + rotations[at + 2] * q;
    }
  }
  unstack(core, View.strided(float64, block.address, rows, cols, "column", stride), pieces);
  core.scratch.release(mark);
}
