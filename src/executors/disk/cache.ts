/**
 * The blocks that are in memory. Loads and stores are tasks like any other, and blocks are evicted a little before
 * their slots are needed, so the scheduler reads ahead and writes behind by itself.
 */

import { ResourceError } from "../../matrix/errors.js";
import { entries } from "../../tasks/operation.js";
import type { Task } from "../../tasks/task.js";
import { NOT_URGENT } from "../../tasks/task.js";
import { Tile } from "../../tasks/tile.js";
import { View } from "../../tile/view.js";
import type { MemoryExecutor } from "../memory/executor.js";
import { Region } from "../memory/region.js";
import { NextUses } from "../policies/next-uses.js";
import { DiskBlock, type DiskGrid } from "./blocks.js";
import type { Budget } from "./budget.js";
import { transfers } from "./operations.js";
import { traffic } from "./traffic.js";
import type { Place } from "./transfer.js";

function diskBlocksOf({ reads, writes }: Task): DiskBlock[] {
  return reads.concat(writes).flatMap(({ block }) => (block instanceof DiskBlock ? [block] : []));
}

export class BlockCache {
  private readonly resident = new Set<DiskBlock>();
  /** The free slots, with the one that has been free the longest first. */
  private readonly free: Region[] = [];
  private created = 0;

  constructor(
    private readonly local: MemoryExecutor,
    private readonly budget: Budget,
  ) {}

  /** Submits the tasks in this order, among the loads and stores that they need. */
  run(tasks: readonly Task[]): void {
    const nextUses = new NextUses(this.resident, tasks.flatMap(diskBlocksOf));
    const located = (tile: Tile): Tile<Region> =>
      tile.on((tile.block instanceof DiskBlock ? tile.block.slot : tile.block) as Region);
    for (const task of tasks) {
      const blocks = diskBlocksOf(task);
      for (const block of blocks) if (!block.slot) this.admit(block, () => nextUses.victim(blocks.length));
      const { operation, reads, writes, scalars, work, isUrgent } = task;
      this.local.submit({ operation, reads: reads.map(located), writes: writes.map(located), scalars, work, isUrgent });
      for (const { block } of writes) if (block instanceof DiskBlock) block.isModified = true;
      nextUses.pass(blocks.length);
      for (const block of blocks) if (block.isDiscarded && !nextUses.needs(block)) block.isModified = false;
    }
  }

  /** Brings the grid's file up to date. */
  writeBack(grid: DiskGrid): void {
    for (const block of this.resident) if (block.grid === grid) this.store(block);
  }

  private admit(block: DiskBlock, nextVictim: () => DiskBlock | undefined): void {
    const { slots, slotBytes, prefetch } = this.budget;
    while (this.resident.size >= slots - prefetch) {
      const victim = nextVictim();
      if (!victim) break;
      this.evict(victim);
    }
    const { type, rows, cols, grid } = block;
    const reused = this.created < slots ? undefined : this.free.shift();
    if (!reused && this.created++ >= slots)
      throw new ResourceError('A step of this call exceeds the budget. Raise "memory".');
    const address = reused?.view.address ?? this.local.reserve(slotBytes);
    const view = View.strided(type, address, rows, cols, grid.order, grid.order === "row" ? cols : rows);
    const slot = reused ?? new Region(view);
    slot.view = view;
    slot.grid = grid;
    block.slot = slot;
    this.resident.add(block);
    if (!block.isInFile) return;
    const load = { place: placeOf(block), token: new Tile(block.token), Y: new Tile(slot) };
    this.local.submit(transfers.load.task(load, NOT_URGENT));
    traffic.bytesRead += entries(block) * type.bytes;
  }

  private evict(block: DiskBlock): void {
    this.store(block);
    this.free.push(block.slot as Region);
    block.slot = undefined;
    this.resident.delete(block);
  }

  private store(block: DiskBlock): void {
    if (!block.isModified) return;
    const store = { place: placeOf(block), X: new Tile(block.slot as Region), token: new Tile(block.token) };
    this.local.submit(transfers.store.task(store, NOT_URGENT));
    traffic.bytesWritten += entries(block) * block.type.bytes;
    block.isModified = false;
    block.isInFile = true;
  }
}

function placeOf({ grid: { descriptor, layout, tileSize }, i, j }: DiskBlock): Place {
  return { descriptor, layout, top: i * tileSize, left: j * tileSize };
}
