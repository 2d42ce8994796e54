/** The executor of a call on one thread. Nothing has to order or route its operations, so most need no task. */

import type { Core } from "../../kernels/core.js";
import type { OperationOf } from "../../tasks/operation.js";
import { blas } from "../../tasks/operations/blas.js";
import type { Binder } from "../../tasks/parameters.js";
import type { Tile } from "../../tasks/tile.js";
import type { View } from "../../tile/view.js";
import { MemoryExecutor, type MemoryParts } from "../memory/executor.js";
import { type Region, viewOf } from "../memory/region.js";

const IN_MEMORY: Binder = {
  read: viewOf,
  write(tile: Tile<Region>): View {
    tile.block.version++;
    return viewOf(tile);
  },
};

export class DirectExecutor extends MemoryExecutor {
  constructor(
    private readonly core: Core,
    ...parts: MemoryParts
  ) {
    super(...parts);
  }

  tryAtOnce<Arguments>(operation: OperationOf<Arguments>, given: Arguments): boolean {
    // Packed copies are shared by rewriting the tasks that could use them.
    if ((operation as unknown) === blas.gemm || operation.packing) return false;
    operation.apply(this.core, given, IN_MEMORY);
    return true;
  }
}
