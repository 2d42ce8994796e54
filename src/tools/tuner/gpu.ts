/** The search for a GPU's tiling of large products. */

import { blockOf } from "../../kernels/targets/wgsl/level3.js";
import { TILING_CHOICES } from "../../kernels/targets/wgsl/tiling-choices.js";
import type { GemmTiling } from "../../kernels/targets/wgsl/tuning.js";
import { GEMM_TILINGS } from "../../kernels/targets/wgsl/tuning.js";
import { Matrix, matmul } from "../../packages/ashlar/index.js";
import { openGpu } from "../../packages/gpu/session.js";
import { requireGpu } from "../../planning/gpu/opened.js";
import { setTunedTiling } from "../../planning/profile/profile.js";
import { flawOfTiling } from "../../planning/profile/search-space.js";
import { checkRoutine } from "./checks.js";
import { type Candidate, prune, type SearchStage, timed } from "./race.js";

/** The order of the timed product, which is one tile. */
const TRIAL = { hardware: 2048, software: 160 } as const;

/** The stage that searches the tilings, and a function that adopts the winner. The GPU must have been enabled. */
export async function tilingStage(): Promise<{ stage: SearchStage<GemmTiling>; adopt(tiling: GemmTiling): void }> {
  const { adapters, limits } = await openGpu(requireGpu().request);
  const [{ name, isSoftware }] = adapters;
  const adopt = (tiling: GemmTiling): void => setTunedTiling(name, tiling);
  const pairs = (choices: readonly number[]): (readonly [number, number])[] =>
    choices.flatMap((a) => choices.map((b) => [a, b] as const));
  const all = pairs(TILING_CHOICES.threads).flatMap((threads) =>
    pairs(TILING_CHOICES.sums).flatMap((sums) => TILING_CHOICES.depth.map((depth) => ({ threads, sums, depth }))),
  );
  const { kept, pruned } = prune(GEMM_TILINGS[0], all, (tiling) => flawOfTiling(tiling, limits));
  const n = isSoftware ? TRIAL.software : TRIAL.hardware;
  const A = Matrix.random(n, n, { seed: 1, dtype: "float32" });
  const candidates = kept.map(
    (value): Candidate<GemmTiling> => ({
      value,
      label: `${value.threads.join("×")} threads, ${value.sums.join("×")} sums, depth ${value.depth}`,
      check(): void {
        adopt(value);
        const [rows, cols] = blockOf(value);
        const sweep = {
          dtype: ["float32", "complex64"],
          target: ["gpu"],
          tileSize: [2 * Math.max(rows, cols)],
        } as const;
        checkRoutine("matmul", { m: Math.max(rows, cols) + 3, n: Math.max(rows, cols) + 5, k: 37 }, sweep);
      },
      rate(): number {
        adopt(value);
        return timed(2 * n ** 3, () => matmul(A, A, { target: "gpu", tileSize: n }));
      },
    }),
  );
  return { stage: { title: isSoftware ? "software GPU" : "GPU", candidates, pruned }, adopt };
}
