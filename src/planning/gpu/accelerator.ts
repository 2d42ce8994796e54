/** The GPUs that a thread has opened, and how a call is to use them. */

import { GpuExecutor } from "../../executors/gpu/executor.js";
import type { GpuLink } from "../../executors/gpu/link.js";
import type { Counters } from "../../executors/gpu/protocol.js";
import type { MemoryParts } from "../../executors/memory/executor.js";
import { GEMM_TILINGS, WORKGROUP } from "../../kernels/targets/wgsl/tuning.js";
import { formatBytes, ResourceError } from "../../matrix/errors.js";
import type { Job } from "../job.js";
import { activeProfile } from "../profile/profile.js";
import { defaultTileSize, sideOf } from "../tile-size.js";
import type { TileLimits } from "../tuning.js";
import { GPU_TILING } from "../tuning.js";

/** The buffer of task records takes this share of a device's memory, within these bounds in words. */
const RECORDS = { share: 1 / 16, least: 128, most: 2 ** 15 } as const;

/**
 * The room on a device. A product needs at `least` three tiles. The default tile size leaves room for `tiles` tiles
 * and, if it can, for `columns` columns of them.
 */
const ROOM = { least: 3, tiles: 12, columns: 3 } as const;

export const LEAST_MEMORY = 1024;

export class Accelerator {
  private readonly words: number;
  /** The memory of each device's pool, in bytes. */
  private readonly capacity: number;

  /**
   * @param memory The memory to use on each device, in bytes.
   * @param share The processor's share of the heavy tasks.
   */
  constructor(
    readonly link: GpuLink,
    readonly counters: Counters,
    private readonly memory: number,
    private readonly share: number | "dynamic",
  ) {
    this.words = Math.floor(Math.min(Math.max((RECORDS.share * memory) / 4, RECORDS.least), RECORDS.most));
    this.capacity = Math.min(memory - 4 * this.words, link.limits.slabs * link.limits.slabBytes);
  }

  defaultTileSize(job: Job, limits: TileLimits): number {
    const { kind, extents, bandwidth } = job;
    const [longest, shortest] = [Math.max(1, ...extents), Math.max(1, Math.min(...extents))];
    const entries = this.capacity / job.type.single.bytes;
    const fitting = Math.min(Math.sqrt(entries / ROOM.tiles), Math.max(entries / ROOM.columns / longest, WORKGROUP));
    let wanted = defaultTileSize(job, limits);
    if (bandwidth === undefined && kind in GPU_TILING) {
      const { count, least, most } = GPU_TILING[kind as keyof typeof GPU_TILING];
      wanted = inWholeBlocks(Math.min(Math.max(sideOf(kind, longest, shortest) / count, least), most));
    }
    return wanted <= fitting ? wanted : inWholeBlocks(fitting);
  }

  /**
   * Returns the factory of the call's executor. Tiles too large for a device are an error, and are not left to the
   * processor.
   */
  plan(job: Job, tileSize: number, isSpread: boolean): (...parts: MemoryParts) => GpuExecutor {
    const { link, counters, capacity, words, share } = this;
    link.checkHealth();
    const [first = 0, second = first] = job.extents.map((extent) => Math.min(extent, tileSize)).sort((a, b) => b - a);
    const bytes = job.bandwidth === undefined ? first * second * job.type.single.bytes : 0;
    if (ROOM.least * bytes > capacity || bytes > link.limits.slabBytes) {
      throw new ResourceError(
        `Tiles of ${tileSize} rows are too large for a GPU with ${formatBytes(this.memory)}, and buffers of ` +
          `${formatBytes(link.limits.slabBytes)}. Lower tileSize, or give enableGpu more "memory".`,
      );
    }
    const isProduct = job.kind === "product" || job.kind === "pass";
    const manner = { isProduct, share, mayReorder: !isSpread, needsRoom: job.extents.length === 0 };
    const tilings = [activeProfile().gpus[link.adapters[0].name] ?? [], GEMM_TILINGS].flat();
    const plan = { link, counters, capacity, words, limits: link.limits, tilings, ...manner };
    return (...parts) => new GpuExecutor(plan, ...parts);
  }
}

/**
 * Rounds a tile size down so that the blocks of the `gemm` shaders divide it: to a multiple of the largest block, or
 * below that to a power of two.
 */
function inWholeBlocks(size: number): number {
  return size >= WORKGROUP ? size - (size % WORKGROUP) : 2 ** Math.floor(Math.log2(size));
}
