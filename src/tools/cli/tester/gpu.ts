/** `ashlar test --target gpu`. */

import { gpuStats } from "../../../packages/gpu/index.js";
import type { Outcome } from "../../tester/run-case.js";
import { openGpu } from "../placement/on-gpu.js";
import type { ProcessGroup } from "../processes/group.js";

export interface Gpu {
  readonly name: string;
  /** Adds the GPU's share of the work, without which a pass would not say what had been tested. */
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
