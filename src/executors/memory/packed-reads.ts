/**
 * Packs the reads of an operation that has a `Packing`, once for all the consecutive tasks that read the same tiles.
 */

import type { Packing, Task } from "../../tasks/task.js";
import { Tile } from "../../tasks/tile.js";
import { View } from "../../tile/view.js";
import type { PackingPlan } from "./packed-copies.js";
import { Region } from "./region.js";
import type { Scheduler } from "./scheduler.js";

export class PackedReads {
  /**
   * Up to two buffers, the latest first, so that the next copy can be packed while the previous one is still in use.
   */
  private readonly buffers: Region[] = [];
  private sources: readonly Tile<Region>[] = [];
  private versions: readonly number[] = [];

  constructor(
    private readonly scheduler: Scheduler,
    private readonly plan: Omit<PackingPlan, "capacity">,
  ) {}

  /** Submits the packing if it is needed, and returns the task to run in the place of this one. */
  rewrite(task: Task<Region>, packing: Packing): Task<Region> {
    const { buffers } = this;
    const { reads } = task;
    if (!this.holds(reads)) {
      const { tuning, tileSize, allocate } = this.plan;
      const [{ type }, length] = [reads[0], packing.length(task, tuning, tileSize)];
      const older = buffers.length === 2 ? buffers.pop() : undefined;
      const fits = older?.type === type && older.rows >= length;
      buffers.unshift(fits ? older : new Region(View.over(allocate, type, length, 1, "column")));
      this.sources = reads;
      this.versions = reads.map(({ block }) => block.version);
      this.scheduler.submit(packing.pack(task, new Tile(buffers[0])) as Task<Region>);
    }
    return packing.use(task, new Tile(buffers[0]), task) as Task<Region>;
  }

  private holds(tiles: readonly Tile<Region>[]): boolean {
    const { sources, versions } = this;
    const isSame = ({ block, transposed }: Tile<Region>, i: number): boolean =>
      block === sources[i].block && block.version === versions[i] && transposed === sources[i].transposed;
    return tiles.length === sources.length && tiles.every(isSame);
  }
}
