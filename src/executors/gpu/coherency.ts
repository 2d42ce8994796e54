/**
 * Keeps the copies of blocks consistent between the host and the devices (Gates et al., "Performance Tuning SLATE",
 * §2.1).
 *
 * A copy is *modified* if no other is valid, and otherwise *shared*. One that becomes *invalid* on a device gives its
 * room back at once. The copies of the task that is being submitted are *on hold*, and are not evicted. Transfers are
 * tasks, so each starts as soon as its source is written. Devices exchange blocks through the host.
 */

import type { Task } from "../../tasks/task.js";
import { Tile } from "../../tasks/tile.js";
import type { Region } from "../memory/region.js";
import { NextUses } from "../policies/next-uses.js";
import { type DeviceOperand, deviceOperation } from "./lowering/steps.js";
import { DevicePool, deviceBytes } from "./pool.js";
import { type Limits, TRANSFERS } from "./protocol.js";

interface Memory {
  readonly pool: DevicePool;
  /** The valid copies, by the host's region. */
  readonly copies: Map<Region, Region>;
  nextUses: NextUses<Region>;
}

export class Coherency {
  private readonly memories: readonly Memory[];
  /** The blocks whose only valid copy is on a device. */
  readonly modified = new Map<Region, number>();
  private wantedBytes = 0;

  /** @param capacity The memory of each device's pool, in bytes. */
  constructor(
    devices: number,
    private readonly capacity: number,
    limits: Limits,
    private readonly submit: (task: Task<Region>) => void,
  ) {
    this.memories = Array.from({ length: devices }, (_, device) => ({
      pool: new DevicePool(device, capacity, limits, (slab) => this.transfer(TRANSFERS.reserve, [], slab, true)),
      copies: new Map(),
      nextUses: new NextUses([], []),
    }));
  }

  /** Starts a batch, whose tasks use the blocks `uses` in this order, and could fill `bytes` of each device. */
  expect(uses: readonly Region[], bytes: number): void {
    for (const memory of this.memories) memory.nextUses = new NextUses(memory.copies.keys(), uses);
    this.wantedBytes = bytes;
  }

  /** Moves past the next `count` expected uses. */
  pass(count: number): void {
    for (const { nextUses } of this.memories) nextUses.pass(count);
  }

  /** Makes the host's copy valid. */
  download(block: Region, isUrgent: boolean = false): void {
    const device = this.modified.get(block);
    if (device === undefined) return;
    this.transfer(TRANSFERS.download, [this.memories[device].copies.get(block) as Region], block, isUrgent);
    this.modified.delete(block);
  }

  /** Invalidates the block's copies on all devices except the device `kept`, without downloading them. */
  invalidate(block: Region, kept?: number): void {
    for (let device = 0; device < this.memories.length; device++) if (device !== kept) this.drop(device, block);
    if (kept === undefined) this.modified.delete(block);
    else this.modified.set(block, kept);
  }

  /** The blocks of which any device has a copy. */
  blocks(): Region[] {
    return this.memories.flatMap(({ copies }) => [...copies.keys()]);
  }

  /**
   * Brings the operands of the next expected task to a device, and calls `use` to submit the task on their copies.
   * @returns Whether the operands fit on the device. If not, `use` is not called.
   */
  hold(
    device: number,
    operands: readonly DeviceOperand[],
    isUrgent: boolean,
    use: (copies: ReadonlyMap<Region, Region>) => void,
  ): boolean {
    if (operands.reduce((sum, { block }) => sum + deviceBytes(block), 0) > this.capacity) return false;
    const { copies, pool } = this.memories[device];
    const fresh = new Set<Region>();
    if (!this.admit(device, operands, fresh)) {
      // The copies on hold may fragment the pool so that the other operands do not fit, so empty it and try again.
      for (const block of [...copies.keys()]) this.evict(device, block);
      pool.rewind();
      if (!this.admit(device, operands, fresh)) return false;
    }
    for (const { block, isRead } of operands) {
      if (!isRead || !fresh.has(block)) continue;
      this.download(block, isUrgent);
      this.transfer(TRANSFERS.upload, [block], copies.get(block) as Region, isUrgent);
    }
    use(copies);
    for (const { block, isWritten } of operands) if (isWritten) this.invalidate(block, device);
    return true;
  }

  /** Finds room for all the operands or for none, and adds those that had no copy before to `fresh`. */
  private admit(device: number, operands: readonly DeviceOperand[], fresh: Set<Region>): boolean {
    const { copies, pool, nextUses } = this.memories[device];
    for (const { block } of operands) {
      while (!copies.has(block)) {
        const room = pool.take(block, this.wantedBytes);
        const victim = room ? undefined : nextUses.victim(operands.length);
        if (room) copies.set(block, room);
        else if (victim) this.evict(device, victim);
        else {
          for (const admitted of fresh) this.drop(device, admitted);
          fresh.clear();
          return false;
        }
        fresh.add(block);
      }
    }
    return true;
  }

  private evict(device: number, block: Region): void {
    if (this.modified.get(block) === device) this.download(block);
    this.drop(device, block);
  }

  private drop(device: number, block: Region): void {
    const { copies, pool } = this.memories[device];
    const copy = copies.get(block);
    if (copy) pool.release(copy);
    copies.delete(block);
  }

  private transfer(id: number, sources: readonly Region[], target: Region, isUrgent: boolean): void {
    const [reads, writes] = [sources.map((source) => new Tile(source)), [new Tile(target)]];
    this.submit({ operation: deviceOperation(id), reads, writes, scalars: [], work: 0, isUrgent });
  }
}
