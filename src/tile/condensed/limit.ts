/** The limit on the sweeps of an iteration. */

import { ConvergenceError } from "../../matrix/errors.js";

/** The limit for each eigenvalue or singular value. The iterations take two to six sweeps on average. */
const SWEEPS_PER_VALUE = 60;

export class SweepLimit {
  private sweeps = 0;

  /** @param values The values sought, as far as they are known. */
  constructor(
    private readonly method: string,
    private readonly values: Float64Array,
  ) {}

  /** Counts one more sweep, and throws if that is too many. */
  count(): void {
    if (this.sweeps++ < SWEEPS_PER_VALUE * this.values.length) return;
    throw new ConvergenceError(
      `${this.method} did not converge in ${this.sweeps - 1} sweeps. Please report this, with the matrix.`,
      this.values,
    );
  }
}
