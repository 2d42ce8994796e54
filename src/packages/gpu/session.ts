/** Opens the GPU for this thread, which may be the coordinator of `ashlar/async`. */

import { GpuLink } from "../../executors/gpu/link.js";
import { Counters } from "../../executors/gpu/protocol.js";
import { ResourceError } from "../../matrix/errors.js";
import { Matrix } from "../../matrix/matrix.js";
import { Accelerator } from "../../planning/gpu/accelerator.js";
import type { GpuRequest } from "../../planning/gpu/opened.js";
import { setOpenedGpu } from "../../planning/gpu/opened.js";
import type { Options } from "../../planning/options.js";
import { INSTRUMENTS } from "../../planning/options.js";
import { helperObstacle } from "../../platform/threads.js";
import { matmul } from "../ashlar/arithmetic.js";

/**
 * A rate is measured on products whose order doubles from `least`, until one takes `ms` or the order reaches `most`.
 */
const TRIAL = { least: 128, most: 4096, ms: 25 } as const;

let link: GpuLink | undefined;
let closings = 0;
let measuredShare: number | undefined;

/**
 * Opens the requested devices. If they are open already, their worker is reused, and with it their compiled shaders.
 */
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
  setOpenedGpu({
    request,
    acceleratorFor({ kind }): Accelerator {
      const obstacle = helperObstacle();
      if (obstacle) throw new ResourceError(`The GPU cannot be used: ${obstacle}`);
      if (kind !== "product") return sharedSo(0);
      if (sharing !== "static") return sharedSo(sharing);
      measuredShare ??= processorsShare(new Accelerator(own, new Counters(), memory, 0));
      return sharedSo(measuredShare);
    },
  });
  return own;
}

export function closeGpu(): void {
  closings++;
  forgetGpu();
}

function forgetGpu(): void {
  link?.close();
  [link, measuredShare] = [undefined, undefined];
  setOpenedGpu(undefined);
}

/** The share of a product with which the processor finishes when the devices do. Their rate includes the transfers. */
function processorsShare(alone: Accelerator): number {
  const [host, devices] = [rateOf({}), rateOf({ target: "gpu", [INSTRUMENTS]: { accelerator: alone } })];
  return host / (host + devices);
}

function rateOf(options: Options): number {
  for (let n: number = TRIAL.least; ; n *= 2) {
    const A = Matrix.zeros(n, n, { dtype: "float32" });
    // The first run compiles the kernels and shaders, so only the second is timed.
    matmul(A, A, options);
    const start = performance.now();
    matmul(A, A, options);
    const ms = performance.now() - start;
    if (ms >= TRIAL.ms || n >= TRIAL.most) return n ** 3 / ms;
  }
}
