/**
 * The fused vector updates of CG (Aliaga, Davidović, Pérez and Quintana-Ortí, §1.2). Its scalars are real in any type.
 * A `weighted` kernel applies a real diagonal preconditioner on the way, so z = d∘r is never stored.
 */

import { type Context, Kernel } from "../language/kernel.js";
import type { Int, Mask, Vec } from "../language/values.js";
import { CG_BATCH } from "../tuning.js";

/** The positions in the solver's state, which is a column of doubles. All but the goal start as zero. */
export const STATE = {
  /** One of `VERDICTS`: `open` while the iteration runs, and then the reason why it stopped. */
  verdict: 0,
  /** The residual at which to stop. */
  goal: 1,
  /** rᴴ·z. */
  sigma: 2,
  alpha: 3,
  beta: 4,
  /** The least residual so far, and whether it is that of the latest iterate. */
  least: 5,
  isBest: 6,
  /** One of `UPDATES`, which tells `advanceSolution` whether to update x, and whether to save it first. */
  update: 7,
  /** The number of residuals so far, and then a ring buffer of the latest. */
  count: 8,
  residuals: 9,
  length: 9 + CG_BATCH,
} as const;

export const VERDICTS = { open: 0, converged: 1, indefinite: 2, indefinitePreconditioner: 3, overflow: 4 } as const;
export const UPDATES = { none: 0, plain: 1, afterSaving: 2 } as const;

type Weigh = (r: Vec, offset: Int, mask?: Mask) => Vec;

function plainAndWeighted<const Parameters extends readonly ["d", ...string[]]>(
  parameters: Parameters,
  describe: (context: Context<Parameters[number]>, weigh: Weigh) => void,
): Record<"plain" | "weighted", Kernel<Parameters>> {
  return {
    plain: new Kernel(parameters, (context) => describe(context, (r) => r)),
    weighted: new Kernel(parameters, (context) => {
      const { k, field, args }: Context<"d"> = context;
      const d = k.int(args.d);
      describe(context, (r, offset, mask) => r.times(field.realPart(k.load(d.at(offset), mask))));
    }),
  };
}

/** r = r − α·v, and sums = (rᴴ·r, rᴴ·z). */
export const residualKernels = plainAndWeighted(
  ["d", "rows", "alpha", "v", "r", "sums"],
  ({ k, field, args }, weigh) => {
    const [v, r, alpha] = [k.int(args.v), k.int(args.r), k.broadcast(args.alpha, 8)];
    const sums = [k.constant(0), k.constant(0)];
    k.sweep(0, k.int(args.rows).times(field.bytes), (offset, mask) => {
      const residual = k.load(r.at(offset), mask);
      residual.subtractProduct(k.load(v.at(offset), mask), alpha);
      k.store(r.at(offset), residual, mask);
      sums[0].addProduct(residual, residual);
      sums[1].addProduct(residual, weigh(residual, offset, mask));
    });
    for (const [i, sum] of sums.entries()) {
      field.storeEntry(k.int(args.sums).at(i * field.bytes), field.fromReal(sum.folded((a, b) => a.plus(b))));
    }
  },
);

/** x = x + α·p, and then p = z + β·p. */
export const directionKernels = plainAndWeighted(
  ["d", "rows", "alpha", "beta", "r", "p", "x"],
  ({ k, field, args }, weigh) => {
    const [r, p, x] = [k.int(args.r), k.int(args.p), k.int(args.x)];
    const [alpha, beta] = [k.broadcast(args.alpha, 8), k.broadcast(args.beta, 8)];
    k.sweep(0, k.int(args.rows).times(field.bytes), (offset, mask) => {
      const [direction, solution] = [k.load(p.at(offset), mask), k.load(x.at(offset), mask)];
      solution.addProduct(direction, alpha);
      k.store(x.at(offset), solution, mask);
      const next = weigh(k.load(r.at(offset), mask), offset, mask);
      next.addProduct(direction, beta);
      k.store(p.at(offset), next, mask);
    });
  },
);
