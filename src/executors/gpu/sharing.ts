/** Divides the tiles of a level-3 update between the processor and the devices (Davidović et al., §5.3–5.4). */

import type { Region } from "../memory/region.js";
import type { ThreadScheduler } from "../threads/scheduler.js";

/** A device, or undefined for the processor. */
export type DeviceOrHost = number | undefined;

/**
 * Chooses where a tile is updated. It is called once for each tile, with the tile's total work and its usual device.
 */
export type TileAssigner = (tile: Region, work: number, defaultDevice: number) => DeviceOrHost;

/** The tiles assigned to each device at a time, so that one is transferred while another is computed. */
const TILES_ON_DEVICE = 3;

/** The static split, in which the processor gets this share of the work. */
export function inProportion(share: number): TileAssigner {
  let owed = 0;
  return (_, work, defaultDevice) => {
    owed += share * work;
    if (2 * owed < work) return defaultDevice;
    owed -= work;
    return undefined;
  };
}

/** The dynamic queue: the next tile goes to the device or thread that first has a finished tile back in host memory. */
export function onDemand(scheduler: ThreadScheduler, devices: number, threads: number): TileAssigner {
  const devicesOfSlots: DeviceOrHost[] = Array.from({ length: TILES_ON_DEVICE * devices }, (_, slot) => slot % devices);
  devicesOfSlots.splice(devices, 0, ...Array<DeviceOrHost>(threads).fill(undefined));
  const assigned: Region[] = [];
  return (tile) => {
    const slot = assigned.length < devicesOfSlots.length ? assigned.length : scheduler.awaitAny(assigned);
    assigned[slot] = tile;
    return devicesOfSlots[slot];
  };
}
