/** Several sweeps of plane rotations in one pass (Van Zee, van de Geijn and Quintana-Ortí's fused waves). */

import { times } from "../language/builder.js";
import { Kernel } from "../language/kernel.js";
import type { Vec } from "../language/values.js";
import { FUSED_SWEEPS } from "../tuning.js";

/**
 * Rotates `steps` + `FUSED_SWEEPS` real columns of one strip of rows. In step t, sweep f rotates the columns k and k +
 * 1 for k = t + FUSED_SWEEPS − 1 − f, by the next cosine and sine in `rotations`, which are doubles. The columns
 * between the first sweep and the last stay in registers, so a step loads one column and stores one.
 */
export const sweepsKernel = new Kernel(["steps", "z", "stride", "rotations"], ({ k, tuning, args }) => {
  const [behind, stride, rotations] = [args.z, args.stride, args.rotations].map((at) => k.int(at));
  const ahead = k.int(behind);
  const loadNext = (): Vec[] => {
    const column = times(tuning.sweepVectors, (v) => k.load(ahead.at(v * k.vectorBytes)));
    ahead.advance(stride);
    return column;
  };
  const storeNext = (column: readonly Vec[]): void => {
    for (const [v, x] of column.entries()) k.store(behind.at(v * k.vectorBytes), x);
    behind.advance(stride);
  };

  const carried = times(FUSED_SWEEPS, loadNext);
  k.range(0, k.int(args.steps), 1, () => {
    let moving = loadNext();
    for (let f = 0; f < FUSED_SWEEPS; f++) {
      const [c, s] = times(2, (part) => k.broadcast(rotations.at(16 * f + 8 * part), 8));
      moving = carried[FUSED_SWEEPS - 1 - f].map((x, v) => {
        const left = moving[v].times(s);
        const right = moving[v].times(c);
        left.addProduct(x, c);
        right.subtractProduct(x, s);
        x.set(right);
        return left;
      });
    }
    storeNext(moving);
    rotations.advance(16 * FUSED_SWEEPS);
  });
  carried.forEach(storeNext);
});
