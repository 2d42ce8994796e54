/** Divides the tiles of a level-3 update between the processor and the devices (Davidović et al., §5.3–5.4). */

import type { Region } from "../memory/region.js";
import type { ThreadScheduler } from "../threads/scheduler.js";

/** A device, or undefined for the processor. */
export type Site = number | undefined;

/** Is asked once for each tile, which takes so much work, and has `home` for its device. */
export type Dealer = (tile: Region, work: number, home: number) => Site;

/** Tiles that each device has in hand, so that one is transferred while another is computed. */
const TILES_ON_DEVICE = 3;

/** The static split, in which the processor gets this share of the work. */
export function inProportion(share: number): Dealer {
  let owed = 0;
  return (_, work, home) => {
    owed += share * work;
    if (2 * owed < work) return home;
    owed -= work;
    return undefined;
  };
}

/** The dynamic queue: the next tile goes to whoever is first to have one back in the host's memory. */
export function onDemand(scheduler: ThreadScheduler, devices: number, threads: number): Dealer {
  const sites: Site[] = Array.from({ length: TILES_ON_DEVICE * devices }, (_, slot) => slot % devices);
  sites.splice(devices, 0, ...Array<Site>(threads).fill(undefined));
  const inHand: Region[] = [];
  return (tile) => {
    const slot = inHand.length < sites.length ? inHand.length : scheduler.awaitAny(inHand);
    inHand[slot] = tile;
    return sites[slot];
  };
}
