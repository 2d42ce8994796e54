/**
 * The tasks of a merge in divide and conquer: see kernels/library/secular.ts. Their data is of the order of a vector,
 * and comes as their scalars. The poles ascend, and are of order 1 at most.
 *
 * Root j lies above pole j. Its shift is from that pole if it is positive, and otherwise from the next.
 */

import type { Core } from "../kernels/core.js";
import { offsetsKernel, secularSumsKernel, secularVectorKernel, weightsKernel } from "../kernels/library/secular.js";
import { CACHE_LINE } from "../kernels/tuning.js";
import { float64 } from "../matrix/scalar.js";
import { writeVector } from "./elementwise.js";
import { unstack } from "./stack.js";
import { check, View } from "./view.js";

/** A pole that is far from every root. With a numerator of 0, it stands for an entry that is not in the equation. */
export const FAR_POLE = 1024;

const MAX_ITERATIONS = 400;

export function originOf(root: number, shift: number): number {
  return shift > 0 ? root : root + 1;
}

/** Doubles in scratch, for both JavaScript and the kernels. */
interface Staged {
  readonly address: number;
  readonly data: Float64Array;
}

/** Reads a task's scalars in order. */
class Message {
  private at = 0;

  constructor(
    private readonly core: Core,
    private readonly scalars: readonly number[],
  ) {}

  next(): number {
    check(this.at < this.scalars.length);
    return this.scalars[this.at++];
  }

  /** So many of them, followed by `padding` up to a whole cache line. */
  array(count: number, padding: number = 0): Staged {
    const staged = reserve(this.core, paddedLength(count));
    for (let i = 0; i < count; i++) staged.data[i] = this.next();
    staged.data.fill(padding, count);
    return staged;
  }
}

const paddedLength = (count: number): number => Math.ceil((8 * count) / CACHE_LINE) * (CACHE_LINE / 8);

function reserve(core: Core, length: number): Staged {
  const address = core.scratch.allocate(8 * length);
  return { address, data: core.scratch.array(8, address, length) as Float64Array };
}

/** The scalars are the first root, whether the poles are squared, their count, the poles and each z². NaN marks a failure. */
export function findRoots(core: Core, scalars: readonly number[], shifts: View): void {
  const mark = core.scratch.mark();
  const message = new Message(core, scalars);
  const [first, isSquared, count] = [message.next(), message.next(), message.next()];
  check(first + shifts.rows <= count);
  const equation = new SecularEquation(core, isSquared, count, message.array(count), message.array(count));
  writeVector(
    core,
    Float64Array.from({ length: shifts.rows }, (_, j) => equation.solve(first + j)),
    shifts,
  );
  core.scratch.release(mark);
}

/** Rational interpolation with two poles, by fixed weight or by the middle way (Li), kept inside a bracket. */
class SecularEquation {
  private readonly offsets: Staged;
  private readonly sums: Staged;

  constructor(
    private readonly core: Core,
    private readonly isSquared: number,
    private readonly count: number,
    private readonly poles: Staged,
    private readonly squares: Staged,
  ) {
    this.offsets = reserve(core, count);
    this.sums = reserve(core, 4);
  }

  solve(root: number): number {
    const { count, offsets, squares } = this;
    if (count === 1) return squares.data[0];
    this.moveOrigin(root);
    if (root === count - 1) {
      // The largest root is at most Σ z² past its pole. Twice that keeps it strictly inside the bracket.
      const reach = squares.data.reduce((sum, square) => sum + square, 0);
      return this.iterate(root, root - 1, reach, 2 * reach);
    }
    const half = offsets.data[root + 1] / 2;
    if (this.evaluate(root + 1, half) >= 0) return this.iterate(root, root + 1, half, 2 * half);
    this.moveOrigin(root + 1);
    return this.iterate(root + 1, root, -half, -2 * half);
  }

  /** The root lies between the origin's pole and `limit`. */
  private iterate(origin: number, other: number, start: number, limit: number): number {
    const sums = this.sums.data;
    const pole = this.offsets.data[other];
    const [own, far] = origin < other ? [1, 3] : [3, 1];
    let [low, high] = limit > 0 ? [0, limit] : [limit, 0];
    let isFixedWeight = true;
    for (let iteration = 0, x = start, previous = Infinity; iteration < MAX_ITERATIONS; iteration++) {
      const value = this.evaluate(Math.max(origin, other), x);
      const slope = sums[1] + sums[3];
      const noise = 1 + 4 * (Math.abs(sums[0]) + Math.abs(sums[2])) + Math.abs(x) * slope;
      if (Math.abs(value) <= Number.EPSILON * noise) return x;
      if (value < 0) low = x;
      else high = x;
      if (high - low <= 2 * Number.EPSILON * Math.abs(x)) return x;
      const isSlow = Math.abs(value) > previous / 10;
      if (isSlow) isFixedWeight = !isFixedWeight;
      previous = Math.abs(value);

      // c − near/x + weight/(pole − x) has the value and the slope that the equation has at x.
      const near: number = isFixedWeight ? this.squares.data[origin] : x * x * sums[own];
      const rest = isFixedWeight ? Math.max(sums[own] - near / (x * x), 0) + sums[far] : sums[far];
      const weight = (pole - x) ** 2 * rest;
      const c = value + near / x - (pole - x) * rest;
      const b = c * pole + near + weight;
      const q = (b + (b < 0 ? -1 : 1) * Math.sqrt(Math.abs(b * b - 4 * c * near * pole))) / 2;
      const small = (near * pole) / q;
      x = low < small && small < high ? small : q / c;
      if (!(low < x && x < high) || (isSlow && iteration % 4 === 3)) x = middle(low, high);
    }
    return NaN;
  }

  private moveOrigin(origin: number): void {
    const { count, poles, isSquared, offsets } = this;
    this.core.run(offsetsKernel, float64, count, poles.address, isSquared, poles.data[origin], offsets.address);
  }

  private evaluate(split: number, shift: number): number {
    const { count, offsets, squares, sums } = this;
    this.core.run(secularSumsKernel, float64, count, split, offsets.address, squares.address, shift, sums.address);
    return 1 + sums.data[0] + sums.data[2];
  }
}

/** By ratio, since a root may be many orders of magnitude nearer to its pole than the bracket is wide. */
function middle(low: number, high: number): number {
  return low * high === 0 ? (low + high) / 16 : Math.sign(low) * Math.sqrt(low * high);
}

/**
 * Writes the z² for which the computed roots are exact, which is what keeps the vectors orthogonal (Gu and Eisenstat).
 * The scalars are as for `findRoots`, with the shifts in the place of the z².
 */
export function recoverWeights(core: Core, scalars: readonly number[], squares: View): void {
  const mark = core.scratch.mark();
  const message = new Message(core, scalars);
  const [first, isSquared, count] = [message.next(), message.next(), message.next()];
  const end = first + squares.rows;
  check(end <= count);
  const [d, shifts, origins, products] = [
    message.array(count),
    message.array(count),
    reserve(core, count),
    reserve(core, count),
  ];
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

/**
 * Writes some columns of a merge's vectors, in the basis of its halves' vectors, to tiles that lie one under the other.
 *
 * The scalars are: whether the poles are squared; the position of a left singular vector's −1, or −1; a pole and then
 * a numerator for each row; the count of the deflation's rotations, and two positions, a cosine and a sine for each;
 * and for each column, the origin and the shift of its root, or the position of a deflated vector and 0.
 */
export function formSecularVectors(core: Core, scalars: readonly number[], pieces: readonly View[]): void {
  const rows = pieces.reduce((sum, piece) => sum + piece.rows, 0);
  const { cols } = pieces[0];
  const stride = paddedLength(rows);
  const mark = core.scratch.mark();
  const message = new Message(core, scalars);
  const [isSquared, lead] = [message.next(), message.next()];
  const [d, numerators] = [message.array(rows, FAR_POLE), message.array(rows)];
  const rotationCount = message.next();
  const rotations = message.array(4 * rotationCount).data;
  const [block, scale] = [reserve(core, stride * cols), reserve(core, 1)];
  for (let j = 0; j < cols; j++) {
    const origin = message.next();
    const shift = message.next();
    const x = block.data.subarray(j * stride, (j + 1) * stride);
    if (shift === 0) x.fill(0)[origin] = 1;
    else {
      // biome-ignore format: the equation, the root, and where the vector goes
      core.run(
        secularVectorKernel, float64, stride, d.address, isSquared, numerators.address,
        origin, shift, Number(lead >= 0),
        block.address + 8 * j * stride, scale.address,
      );
      if (lead >= 0) x[lead] = -scale.data[0];
    }
    for (let at = 4 * rotationCount - 4; at >= 0; at -= 4) {
      const p = x[rotations[at]];
      const q = x[rotations[at + 1]];
      x[rotations[at]] = rotations[at + 2] * p - rotations[at + 3] * q;
      x[rotations[at + 1]] = rotations[at + 3] * p + rotations[at + 2] * q;
    }
  }
  unstack(core, View.strided(float64, block.address, rows, cols, "column", stride), pieces);
  core.scratch.release(mark);
}
