/** The tasks between two waits: their order, and where each is to run. */

import type { Task } from "../../tasks/task.js";
import type { Region } from "../memory/region.js";
import { leftLooking } from "../policies/left-looking.js";
import type { Lowered } from "./lowering/steps.js";
import { deviceBytes } from "./pool.js";
import type { DeviceOrHost, TileAssigner } from "./sharing.js";

export interface Entry extends Task<Region> {
  /** If a device can run it. */
  readonly lowered?: Lowered;
}

export interface Layout {
  readonly devices: number;
  /** Of each device, in bytes. */
  readonly capacity: number;
  readonly mayReorder: boolean;
  readonly assign?: TileAssigner;
}

/** A panel that stays on the devices takes this share of them. The rest is for the columns that pass through. */
const PANEL_SHARE = 0.6;

/** A tile that heavy tasks update, in a batch that the processor shares. */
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

  /** @param modified The blocks whose only valid copy is on a device, as the tasks go by. */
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
   * Whether a shared tile goes back to the host now, which tells the assigner that its device is free: after its last
   * update, or if those cannot be brought together, after its first.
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

  /** Shared tiles are finished one by one, and a matrix that is too large a panel at a time. */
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

/** The tile that a task writes, or if that is a workspace, the first that it reads. */
function anchorOf({ reads, writes }: Entry): Region | undefined {
  return writes.concat(reads).find(({ block }) => block.column !== undefined)?.block;
}
