/** The GPU beside the processor, on the same calls. */

import type { DType, Options } from "ashlar";
import { enableGpu, type GpuSettings, gpuStats } from "ashlar/gpu";
import { type Routine, type RoutineName, routines } from "./routines.js";
import { startTable } from "./table.js";
import { rateOf, timeChecked } from "./timing.js";

export const GPU_ROUTINES = [
  "matmul",
  "lu",
  "cholesky",
  "solve",
  "mixed",
  "inv",
  "qr",
  "eigvalsh",
  "eigh",
  "svdvals",
  "keca",
] as const satisfies RoutineName[];

/** An emulated GPU would take hours at each routine's own size. */
const SOFTWARE_SIZE = 256;

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);

export async function onGpu(
  names: readonly RoutineName[],
  { sizes, dtypes, rounds }: { sizes?: readonly number[]; dtypes: readonly DType[]; rounds: number },
  settings: GpuSettings,
): Promise<void> {
  const { adapters } = await enableGpu(settings);
  const isSoftware = adapters.some((adapter) => adapter.isSoftware);
  const warning = isSoftware
    ? ". SOFTWARE ADAPTER: it runs on the processor, so these times say nothing about a GPU"
    : "";
  const row = startTable(`On ${adapters.map(({ name }) => name).join(" and ")}, best of ${rounds}${warning}`, {
    routine: 8,
    n: 5,
    type: 10,
    [isSoftware ? "software, ms" : "GPU, ms"]: 0,
    "GFLOP/s": 0,
    "CPU, ms": 0,
    "CPU ÷ GPU": 0,
    "flops there": 0,
    "MB there": 0,
    "MB back": 0,
  });
  for (const name of names) {
    const { size, needsDouble, isReal, operands, flops, run }: Routine = routines[name];
    for (const single of dtypes.filter((dtype) => !isReal || dtype === "float32")) {
      const dtype = needsDouble ? (single === "float32" ? "float64" : "complex128") : single;
      for (const n of sizes ?? [isSoftware ? SOFTWARE_SIZE : size]) {
        const given = operands(n, dtype);
        const time = async (target: Options["target"]): Promise<number> =>
          (await timeChecked(name, () => run(given, { target }))).ms;
        // The first call compiles the shaders, and gives the counts.
        await enableGpu(settings);
        await time("gpu");
        const stats = gpuStats();
        let [there, here] = [Infinity, Infinity];
        for (let round = 0; round < rounds; round++) {
          there = Math.min(there, await time("gpu"));
          here = Math.min(here, await time("cpu"));
        }
        const share = `${((100 * stats.flops) / (stats.flops + stats.hostFlops)).toFixed(0)}%`;
        const times = [there, rateOf(flops(n), dtype, there), here].map((x) => x.toFixed(1));
        const traffic = [stats.bytesToDevice, stats.bytesToHost].map(megabytes);
        row(name, n, dtype, ...times, (here / there).toFixed(2), share, ...traffic);
      }
    }
  }
}
