/** Packs the reflectors of a bulge chase once for all the tasks that apply them in a row, as packed-copies.ts does for products. */

import type { Operation, Rewriter, RewritingPlan } from "../../tasks/operation.js";
import { spectral } from "../../tasks/operations/spectral.js";
import type { Task } from "../../tasks/task.js";
import { Tile } from "../../tasks/tile.js";
import { packedLength } from "../../tile/reduce/diamonds.js";
import { View } from "../../tile/view.js";
import { Region, type Scheduler } from "./region.js";

class PackedDiamonds implements Rewriter {
  /** The latest comes first. With two, the next is packed while the last is still in use. */
  private readonly buffers: Region[] = [];
  private sources: readonly Tile<Region>[] = [];
  private versions: readonly number[] = [];

  constructor(
    private readonly scheduler: Scheduler,
    private readonly plan: RewritingPlan,
  ) {}

  /** The scalars of the task are the chase's width and shift, and the most rows that its reflectors have. */
  rewrite({ reads, writes, scalars: [width, shift, order], work, isUrgent }: Task<Region>): Task<Region> {
    const { buffers } = this;
    const { tuning, tileSize, allocate } = this.plan;
    const { type, cols: sweeps } = reads[0];
    if (!this.holds(reads)) {
      const length = packedLength(tuning, type, width, order, Math.min(tileSize, order));
      const older = buffers.length === 2 ? buffers.pop() : undefined;
      const fresh = (): View => View.over(allocate, type, length, 1, "column");
      buffers.unshift(older?.type === type && older.rows >= length ? older : new Region(fresh()));
      this.sources = reads;
      this.versions = reads.map(({ block }) => block.version);
      const packing = { reads, writes: [new Tile(buffers[0])], scalars: [width, shift], work: 0, isUrgent: true };
      this.scheduler.submit({ operation: spectral.packDiamonds, ...packing });
    }
    const scalars = [width, shift, sweeps];
    return { operation: spectral.applyDiamonds, reads: [new Tile(buffers[0])], writes, scalars, work, isUrgent };
  }

  private holds(tiles: readonly Tile<Region>[]): boolean {
    const { sources, versions } = this;
    const isSame = ({ block, transposed }: Tile<Region>, i: number): boolean =>
      block === sources[i].block && block.version === versions[i] && transposed === sources[i].transposed;
    return tiles.length === sources.length && tiles.every(isSame);
  }
}

/** Reads the reflectors as the chase has left them. */
export const applySweepsOfChase: Operation = { ...spectral.applyDiamonds, Rewriter: PackedDiamonds };
