/**
 * The matrix powers kernel (Yamazaki, Tomov, Dong and Dongarra, §2 and §5). One exchange fills several levels of the
 * halo, and that many products follow with no message, each on one level fewer.
 */

import { times } from "../../../matrix/scalar.js";
import type { Timings } from "../domain.js";
import type { Operator, Preconditioner } from "../operators/operator.js";
import type { Space, Vectors } from "../space.js";
import type { NewtonStep } from "./newton.js";

export class Powers {
  /** The products between two exchanges. */
  stride = 1;
  private readonly z: Vectors | undefined;
  private productTime = Infinity;

  constructor(
    private readonly space: Space,
    private readonly A: Operator,
    private readonly M?: Preconditioner,
  ) {
    this.z = M && space.vectors();
  }

  /** Writes a column of V after the j-th for each step, with the operator A·M. */
  generate(V: Vectors, j: number, steps: readonly NewtonStep[]): void {
    const { space, A, M, stride } = this;
    const { peers } = space.domain;
    for (const [k, { shift, coupling, divisor }] of steps.entries()) {
      const levels = peers ? Math.min(stride - (k % stride), steps.length - k) : 1;
      const [u, y] = [V.column(j + k), V.column(j + k + 1)];
      const w = coupling === 0 ? u : V.column(j + k - 1);
      const z = this.z ?? u;
      const isFirst = !peers || k % stride === 0;
      M?.apply(u, z, isFirst ? 0 : levels);
      if (isFirst) space.exchange(levels > 1 ? [...new Set([z, u, w])] : [z], levels);

      const start = performance.now();
      A.applyShifted(
        z,
        y,
        { alpha: 1 / divisor, beta: times(shift, -1 / divisor), u, gamma: coupling / divisor, w },
        levels - 1,
      );
      if (!peers || steps.length > 1) continue;
      space.entries(y, "read");
      this.productTime = Math.min(this.productTime, performance.now() - start);
    }
  }

  /**
   * The stride that generates a block of `step` columns fastest, predicted from the times of the single products so
   * far.
   */
  fastestStride(step: number): number {
    const { peers, levels, entries } = this.space.domain;
    if (!peers || !entries) return step;
    const sizes = { levels, entries: levels.slice(0, -1).map((rows) => entries.rowStarts[rows]) };
    const costs = levels
      .slice(1, step + 1)
      .map((_, i) => blockTime(step, i + 1, sizes, peers.timings, this.productTime));
    const slowest = this.space.gather(costs).reduce((a, b) => a.map((cost, i) => Math.max(cost, b[i])));
    return slowest.indexOf(Math.min(...slowest)) + 1;
  }
}

/** The rows of a domain up to each level, and their entries. */
export interface Sizes {
  readonly levels: readonly number[];
  readonly entries: readonly number[];
}

/**
 * The paper's model. Each call of the kernel takes latency + volume / bandwidth + flops / rate + accesses × their time,
 * where the halo's rows count both as the volume and as the accesses.
 */
export function blockTime(
  step: number,
  stride: number,
  { levels, entries }: Sizes,
  timings: Timings,
  productTime: number,
): number {
  const haloRows = (depth: number): number => levels[depth] - levels[0];
  const perHaloRow = (Math.max(timings.messages - timings.reduction, 0) + timings.copies) / Math.max(haloRows(1), 1);
  const perEntry = productTime / Math.max(entries[0], 1);
  let time = 0;
  for (let k = 0; k < step; k += stride) {
    const depth = Math.min(stride, step - k);
    time += timings.reduction + haloRows(depth) * perHaloRow;
    for (let level = 0; level < depth; level++) time += entries[level] * perEntry;
  }
  return time;
}
