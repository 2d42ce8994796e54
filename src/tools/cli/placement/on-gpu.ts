/** `--target gpu`: adds a GPU to the placement that holds a command's matrices. */

import { formatBytes } from "../../../matrix/errors.js";
import { enableGpu, gpuStats } from "../../../packages/gpu/index.js";
import type { GpuFlags } from "../arguments/flags.js";
import type { ProcessGroup } from "../processes/group.js";
import { type Fact, fact } from "../text/facts.js";
import type { Placement } from "./placement.js";

interface Opened {
  readonly adapters: Awaited<ReturnType<typeof enableGpu>>["adapters"];
  readonly names: string[];
}

export async function openGpu(group: ProcessGroup, { devices, gpuMemory }: GpuFlags): Promise<Opened> {
  const outcome = await enableGpu({ devices, memory: gpuMemory }).catch((error: Error) => error);
  const { adapters } = group.together(() => {
    if (outcome instanceof Error) throw outcome;
    return outcome;
  });
  const names = adapters.map(({ name, isSoftware }) => (isSoftware ? `${name}, a software adapter` : name));
  return { adapters, names };
}

export async function onGpu(placement: Placement, flags: GpuFlags): Promise<Placement> {
  const { adapters, names } = await openGpu(placement.group, flags);
  return {
    ...placement,
    target: "gpu",
    meter(): () => Fact[] {
      const [placementFacts, before] = [placement.meter(), gpuStats()];
      return () => {
        const after = gpuStats();
        const since = (key: keyof typeof after): number => after[key] - before[key];
        const share = since("flops") / (since("flops") + since("hostFlops") || 1);
        const bytes = (label: string, count: number): Fact => fact(label, count, formatBytes(count));
        return [
          ...placementFacts(),
          { label: "GPU", text: names, json: { target: "gpu", adapters } },
          { label: "on the GPU", text: `${(100 * share).toFixed(0)}% of the flops`, json: { gpuShare: share } },
          bytes("bytes to device", since("bytesToDevice")),
          bytes("bytes to host", since("bytesToHost")),
          bytes("device memory", after.peakBytes),
        ];
      };
    },
  };
}
