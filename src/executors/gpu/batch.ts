/** A batch of the tasks submitted between two waits. It decides their order, and the device on which each runs. */

import type { Task } from "../../tasks/task.js";
import type { Region } from "../memory/region.js";
import { leftLooking } from "../policies/left-looking.js";
import type { Lowered } from "./lowering/steps.js";
import { deviceBytes } from "./pool.js";
import type { DeviceOrHost, TileAssigner } from "./sharing.js";

export interface Entry extends Task<Region> {
  /** The task's shader steps, if a device can run it. */
  readonly lowered?: Lowered;
}

export interface Layout {
  readonly devices: number;
  /** The memory of each device's pool, in bytes. */
  readonly capacity: number;
  readonly mayReorder: boolean;
  readonly assign?: TileAssigner;
}

/** The share of the devices' memory for the resident panel. The rest is for the columns that stream past it. */
const PANEL_SHARE = 0.6;

/** A tile that heavy tasks update, in a batch whose work is shared between the processor and the devices. */
interface Target {
  readonly number: number;
  work: number;
  tasks: number;
  tasksDone: number;
  device?: { readonly is: DeviceOrHost };
}

export class Batch {
  readonly entries: readonly Entry[];
  /** What the busiest device would need to hold all its blocks at once. */
  readonly bytes: number;
  private readonly targets = new Map<Region, Target>();

  /**
   * @param modified The blocks whose only valid copy is on a device. The map changes as the batch's tasks are
   * submitted.
   */
  constructor(
    entries: readonly Entry[],
    private readonly layout: Layout,
    private readonly modified: ReadonlyMap<Region, number>,
  ) {
    const blocks = Array.from({ length: layout.devices }, () => new Set<Region>());
    for (const entry of entries) {
      if (!entry.lowered?.isHeavy) continue;
      const held = blocks[this.defaultDeviceOf(entry)];
      for (const { block } of entry.lowered.operands) held.add(block);
      if (layout.assign) this.count(entry);
    }
    this.bytes = Math.max(...blocks.map((held) => [...held].reduce((sum, block) => sum + deviceBytes(block), 0)));
    this.entries = layout.mayReorder ? this.reordered(entries) : entries;
  }

  /** Heavy tasks go to the device of their column. A light one is not worth a transfer, and goes where its data is. */
  deviceFor(entry: Entry): DeviceOrHost {
    if (!entry.lowered?.isHeavy) return entry.lowered && this.holderOf(entry);
    const { block } = entry.writes[0];
    const target = this.targets.get(block);
    if (!target) return this.defaultDeviceOf(entry);
    target.tasksDone++;
    target.device ??= { is: this.layout.assign?.(block, target.work, this.defaultDeviceOf(entry)) };
    return target.device.is;
  }

  /**
   * Whether the tile that this task writes should be downloaded now, which tells the assigner that its device is free.
   * That happens after the tile's last update, or after its first if the tasks may not be reordered to bring its
   * updates together.
   */
  completes({ lowered, writes }: Entry): boolean {
    const target = lowered?.isHeavy ? this.targets.get(writes[0].block) : undefined;
    return target !== undefined && target.tasksDone === (this.layout.mayReorder ? target.tasks : 1);
  }

  private count({ writes: [{ block }], work }: Entry): void {
    const target = this.targets.get(block) ?? { number: this.targets.size, work: 0, tasks: 0, tasksDone: 0 };
    target.work += work;
    target.tasks++;
    this.targets.set(block, target);
  }

  private defaultDeviceOf(entry: Entry): number {
    const column = anchorOf(entry)?.column;
    return column === undefined ? (this.holderOf(entry) ?? 0) : column % this.layout.devices;
  }

  private holderOf({ reads, writes }: Entry): DeviceOrHost {
    const held = writes.concat(reads).find(({ block }) => this.modified.has(block));
    return held && this.modified.get(held.block);
  }

  /**
   * Reorders the tasks. If the processor shares the work, the tiles are finished one by one. Otherwise a matrix that
   * does not fit on the devices is finished a panel at a time.
   */
  private reordered(entries: readonly Entry[]): readonly Entry[] {
    const { devices, capacity, assign } = this.layout;
    if (assign) return leftLooking(entries, ({ writes }) => this.targets.get(writes[0].block)?.number ?? -1);
    if (this.bytes <= capacity) return entries;
    return leftLooking(entries, (entry) => {
      const { grid, column = 0 } = anchorOf(entry) ?? {};
      if (!grid || !entry.lowered) return -1;
      const columnBytes = grid.rows * grid.tileSize * grid.type.single.bytes;
      return Math.floor(column / devices / Math.max(Math.floor((PANEL_SHARE * capacity) / columnBytes), 1));
    });
  }
}

/**
 * The matrix tile that decides a task's device: the one that it writes, or if that is a workspace, the first that it
 * reads.
 */
function anchorOf({ reads, writes }: Entry): Region | undefined {
  return writes.concat(reads).find(({ block }) => block.column !== undefined)?.block;
}
