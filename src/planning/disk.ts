/** The plan of a call on disk matrices. */

import type { DiskStore } from "../executors/disk/executor.js";
import { DiskExecutor } from "../executors/disk/executor.js";
import { fileBytes } from "../executors/disk/file-layout.js";
import { ArgumentError } from "../matrix/errors.js";
import { divideBudget } from "./disk-budget.js";
import type { Placement, PlacementPlan } from "./placement.js";
import { BYTES_FOR_IO_THREAD } from "./tuning.js";

export const onDisk: Placement = {
  className: "DiskMatrix",
  hasSpreadColumns: false,
  hasSlowPasses: true,
  reachesGpu: false,
  plan(request): PlacementPlan {
    const stores = request.stored.map(({ store }) => store as DiskStore);
    if (stores.some(({ file }) => file.isClosed)) throw new ArgumentError("This disk matrix has been closed.");
    const [{ layout }] = stores;
    const settings = { ...stores[0].settings, memory: Math.min(...stores.map((store) => store.settings.memory)) };
    // An .npy file, which starts with a header, has no tiles of its own.
    const budget = divideBudget(settings.memory, request, layout.start === 0 ? layout.tileSize : Infinity);
    return {
      tileSize: budget.tileSize,
      packedCopies: budget.packedCopies,
      hasIoThread: stores.some((store) => fileBytes(store.layout) > BYTES_FOR_IO_THREAD),
      createExecutor: (local) => new DiskExecutor(local, budget, settings),
    };
  },
};
