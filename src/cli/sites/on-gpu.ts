/** Adds a GPU to the site that holds a command's matrices. */

import { enableGpu, gpuStats } from "../../gpu/index.js";
import { formatBytes } from "../../matrix/errors.js";
import { type Fact, fact } from "../facts.js";
import type { GpuFlags } from "../flags.js";
import type { Site } from "./site.js";

export async function onGpu(site: Site, { devices, gpuMemory }: GpuFlags): Promise<Site> {
  const outcome = await enableGpu({ devices, memory: gpuMemory }).catch((error: Error) => error);
  const { adapters } = site.team.together(() => {
    if (outcome instanceof Error) throw outcome;
    return outcome;
  });
  const names = adapters.map(({ name, isSoftware }) => (isSoftware ? `${name}, a software adapter` : name));
  return {
    ...site,
    target: "gpu",
    meter(): () => Fact[] {
      const [siteFacts, before] = [site.meter(), gpuStats()];
      return () => {
        const after = gpuStats();
        const since = (key: keyof typeof after): number => after[key] - before[key];
        const share = since("flops") / (since("flops") + since("hostFlops") || 1);
        const bytes = (label: string, count: number): Fact => fact(label, count, formatBytes(count));
        return [
          ...siteFacts(),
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
