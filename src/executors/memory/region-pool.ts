/**
 * Reusable regions, by shape. Reuse needs no waiting here: the scheduler orders a region's next writer after its last
 * readers, as it does for any other. A few spare regions keep that writer from having to wait.
 */

import type { Workspace } from "../../tasks/executor.js";
import type { Region } from "./region.js";

export class RegionPool {
  /** The free regions of each shape, with the one that has been free the longest first. */
  private readonly free = new Map<string, Region[]>();
  private readonly freeListOf = new Map<Region, Region[]>();

  /** @param spares How many regions of a shape must be free before one of them is reused. */
  constructor(
    private readonly create: (shape: Workspace) => Region,
    private readonly spares: (shape: Workspace) => number,
  ) {}

  take(shape: Workspace): Region {
    const key = `${shape.type.id} ${shape.rows} ${shape.cols} ${shape.order}`;
    const freeList = this.free.get(key) ?? [];
    this.free.set(key, freeList);
    const region = (freeList.length > this.spares(shape) ? freeList.shift() : undefined) ?? this.create(shape);
    this.freeListOf.set(region, freeList);
    return region;
  }

  release(region: Region): void {
    this.freeListOf.get(region)?.push(region);
  }
}
