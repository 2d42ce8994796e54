/**
 * Arnoldi's process as GMRES uses it (Saad and Schultz): a basis grows, each new vector gives a column of the
 * Hessenberg matrix H, and the cycle ends when the least-squares fit is good enough. How the vectors are stored,
 * multiplied and orthogonalized is the caller's part.
 */

import type { Complex } from "../../matrix/scalar.js";
import { HessenbergFit } from "./hessenberg-fit.js";

/** A column of H, down to the real entry under its diagonal. */
export type Column = Complex[];

export interface CycleLimits {
  /** The residual at which to stop. */
  readonly goal: number;
  /** The most columns of H in a cycle, which is the restart length. */
  readonly length: number;
  /** A column ends the cycle unless more than this share of it is independent of the earlier ones. */
  readonly negligible: number;
}

/** One right-hand side's progress from one restart to the next. */
export class Cycle {
  readonly H: Column[] = [];
  /** The residual after each column. */
  readonly residuals: number[] = [];
  readonly fit: HessenbergFit;
  hasOverflowed = false;
  private isStuck = false;

  /** @param beta The length of the first residual. */
  constructor(
    beta: number,
    private readonly limits: CycleLimits,
  ) {
    this.fit = new HessenbergFit(beta);
  }

  get isOver(): boolean {
    return this.isStuck || !(this.fit.residual > this.limits.goal) || this.H.length === this.limits.length;
  }

  add(column: Column): void {
    const [last, size] = [this.H.length, lengthOf(column)];
    this.hasOverflowed = !Number.isFinite(size);
    this.isStuck = !this.fit.extend(column.slice(0, last + 1), column[last + 1].re, this.limits.negligible * size);
    if (this.isStuck) return;
    this.H.push(column);
    this.residuals.push(this.fit.residual);
  }
}

/**
 * Runs cycles side by side until all are over, and returns the steps that this took.
 * @param extend Takes one step: adds a vector, or a block of them, to the basis of each cycle that is not over, and
 * gives their columns of H. Each column is added to its cycle before the next is asked for.
 */
export function runArnoldi(
  cycles: readonly Cycle[],
  extend: () => readonly Iterable<Column>[],
  onStep?: () => void,
): number {
  let steps = 0;
  for (; cycles.some(({ isOver }) => !isOver); steps++) {
    for (const [j, columns] of extend().entries()) {
      for (const column of columns) {
        cycles[j].add(column);
        if (cycles[j].isOver) break;
      }
    }
    onStep?.();
  }
  return steps;
}

export function lengthOf(x: readonly Complex[]): number {
  return Math.sqrt(x.reduce((sum, { re, im }) => sum + (re * re + im * im), 0));
}
