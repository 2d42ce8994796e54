/** `ashlar test --target gpu`: opens the GPU, and measures how much of each case runs on it. */

import { gpuStats } from "../../../packages/gpu/index.js";
import type { Outcome } from "../../tester/run-case.js";
import { openGpu } from "../placement/on-gpu.js";
import type { ProcessGroup } from "../processes/group.js";

export interface Gpu {
  readonly name: string;
  /**
   * Runs a case, and adds the GPU's share of the flops to its outcome. Without that, a pass would not show that the GPU
   * was tested.
   */
  metering(trial: () => Outcome): Outcome;
}

export async function testOnGpu(group: ProcessGroup): Promise<Gpu> {
  const { names } = await openGpu(group, {});
  return {
    name: names.join(", "),
    metering(trial): Outcome {
      const [before, outcome, after] = [gpuStats(), trial(), gpuStats()];
      const [there, here] = [after.flops - before.flops, after.hostFlops - before.hostFlops];
      return outcome.ratio === undefined ? outcome : { ...outcome, gpuShare: there / (there + here || 1) };
    },
  };
}
