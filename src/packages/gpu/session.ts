/** Opens the GPU for this thread, which may be the coordinator of `ashlar/async`. */

import { GpuLink } from "../../executors/gpu/link.js";
import { Counters } from "../../executors/gpu/protocol.js";
import { ResourceError } from "../../matrix/errors.js";
import { Matrix } from "../../matrix/matrix.js";
import { Accelerator } from "../../planning/gpu/accelerator.js";
import { type GpuRequest, gpu } from "../../planning/gpu.js";
import { helperObstacle } from "../../platform/threads.js";
import { matmul } from "../ashlar/arithmetic.js";

/** A rate is that of the first product, from this order on, to take so long, or of the largest. */
const TRIAL = { least: 128, most: 4096, ms: 25 } as const;

let link: GpuLink | undefined;
let closings = 0;
let measuredShare: number | undefined;

/** The same devices keep their worker, and with it their compiled shaders. */
export async function openGpu(request: GpuRequest): Promise<GpuLink> {
  const { program, devices, memory, sharing, counters } = request;
  if (!link?.serves(program, devices)) {
    const before = closings;
    const opened = await GpuLink.open(program, devices);
    if (closings !== before) {
      opened.close();
      throw new ResourceError("disableGpu was called while the GPU was being opened.");
    }
    forgetGpu();
    link = opened;
  }
  const own = link;
  const sharedSo = (share: number | "dynamic"): Accelerator =>
    new Accelerator(own, new Counters(counters), memory, share);
  gpu.current = {
    request,
    acceleratorFor({ kind }): Accelerator {
      const obstacle = helperObstacle();
      if (obstacle) throw new ResourceError(`The GPU cannot be used: ${obstacle}`);
      if (kind !== "product") return sharedSo(0);
      if (sharing !== "static") return sharedSo(sharing);
      measuredShare ??= processorsShare(request, new Accelerator(own, new Counters(), memory, 0));
      return sharedSo(measuredShare);
    },
  };
  return own;
}

export function closeGpu(): void {
  closings++;
  forgetGpu();
}

function forgetGpu(): void {
  link?.close();
  [link, measuredShare, gpu.current] = [undefined, undefined, undefined];
}

/** The share of a product with which the processor finishes when the devices do. Their rate includes the transfers. */
function processorsShare(request: GpuRequest, alone: Accelerator): number {
  const { current } = gpu;
  gpu.current = { request, acceleratorFor: () => alone };
  try {
    const [host, devices] = [rateOf("cpu"), rateOf("gpu")];
    return host / (host + devices);
  } finally {
    gpu.current = current;
  }
}

function rateOf(target: "cpu" | "gpu"): number {
  for (let n: number = TRIAL.least; ; n *= 2) {
    const A = Matrix.zeros(n, n, { dtype: "float32" });
    // The first run compiles.
    matmul(A, A, { target });
    const start = performance.now();
    matmul(A, A, { target });
    const ms = performance.now() - start;
    if (ms >= TRIAL.ms || n >= TRIAL.most) return n ** 3 / ms;
  }
}
