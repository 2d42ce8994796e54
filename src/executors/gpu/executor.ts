/**
 * The executor for matrices in memory, with GPUs beside the processor (Dongarra et al., §1.3–1.4; Yamazaki et al.,
 * "One-sided dense matrix factorizations…"). A task that has shaders may run on a device's copies of its tiles. Any
 * other, such as a panel, runs on the processor, and the graph overlaps the two.
 */

import { formatBytes, ResourceError } from "../../matrix/errors.js";
import type { Matrix } from "../../matrix/matrix.js";
import type { Access } from "../../tasks/executor.js";
import type { Task } from "../../tasks/task.js";
import { LANES } from "../../tasks/task.js";
import { type Grid, Tile } from "../../tasks/tile.js";
import { MemoryExecutor, type MemoryGrid, type MemoryParts } from "../memory/executor.js";
import { laidOutLike, transfer } from "../memory/layouts.js";
import type { Region } from "../memory/region.js";
import type { ThreadScheduler } from "../threads/scheduler.js";
import { BATCH_TASKS } from "../tuning.js";
import { Batch, type Entry, type Layout } from "./batch.js";
import { Coherency } from "./coherency.js";
import type { GpuLink } from "./link.js";
import { createLog, spansOfLog } from "./log.js";
import { lower } from "./lowering/lower.js";
import { type DeviceResources, deviceOperation, type Lowered, Scratch } from "./lowering/steps.js";
import { deviceBytes } from "./pool.js";
import type { Counters } from "./protocol.js";
import { inProportion, onDemand } from "./sharing.js";

/**
 * Marks the point in a batch after which a discarded workspace's device copies can be dropped. It is never submitted.
 */
const FORGET = deviceOperation(Number.NaN);

export interface GpuPlan extends DeviceResources {
  readonly link: GpuLink;
  readonly counters: Counters;
  /** The memory of each device's pool, in bytes. */
  readonly capacity: number;
  /**
   * If set, a heavy task that does not fit on a device is an error, since the call has no tiles that could be made
   * smaller.
   */
  readonly needsRoom: boolean;
  /**
   * Whether tasks may be reordered. Under MPI they may not, since their order is what keeps the ranks from deadlock.
   */
  readonly mayReorder: boolean;
  /** The processor's share of the updates, or "dynamic" if it takes another tile whenever it is free. */
  readonly share: number | "dynamic";
}

export class GpuExecutor extends MemoryExecutor {
  private readonly coherency: Coherency;
  private readonly layout: Layout;
  private entries: Entry[] = [];
  private hasJoined = false;
  /**
   * The caller's matrices. Once a task is about to change one, it maps to a function that restores it if a device is
   * lost.
   */
  private readonly attached = new Map<Grid | undefined, (() => void) | undefined>();
  private hasLostDevice = false;
  private readonly log: Float64Array | undefined;
  declare protected readonly scheduler: ThreadScheduler;

  constructor(
    private readonly plan: GpuPlan,
    ...parts: MemoryParts
  ) {
    super(...parts);
    const { link, capacity, mayReorder, share } = plan;
    const devices = link.adapters.length;
    const { pool, observers } = this.scheduler;
    this.log = observers.spans && createLog();
    const assign = share === "dynamic" ? onDemand(this.scheduler, devices, this.threads) : inProportion(share);
    this.layout = { devices, capacity, mayReorder, assign: share === 0 ? undefined : assign };
    this.coherency = new Coherency(devices, capacity, link.limits, (task) => this.start(task));
    pool.external = { checkHealth: () => link.checkHealth(), leave: () => link.leave(pool.graph) };
  }

  override attach(A: Matrix): MemoryGrid {
    const grid = super.attach(A);
    this.attached.set(grid, undefined);
    return grid;
  }

  /**
   * Whole blocks move to and from the devices, so here the parts are slices of one block and not blocks of their own.
   */
  override split(block: Region, cuts: readonly number[]): Tile[] {
    return cuts.slice(1).map((end, i) => new Tile(block).slice(cuts[i], end));
  }

  override access(tile: Tile<Region>, mode: Access): Matrix {
    this.dispatch();
    this.coherency.download(tile.block);
    if (mode === "write") this.coherency.invalidate(tile.block);
    return super.access(tile, mode);
  }

  override discard(block: Region): void {
    this.entries.push({
      operation: FORGET,
      reads: [],
      writes: [new Tile(block)],
      scalars: [],
      work: 0,
      isUrgent: false,
    });
    super.discard(block);
  }

  override release(grid: MemoryGrid): void {
    this.dispatch();
    for (const block of this.coherency.blocks()) if (block.grid === grid) this.coherency.invalidate(block);
    super.release(grid);
  }

  override memoryOf({ column = 0 }: Region): number {
    return column % this.layout.devices;
  }

  override submit(task: Task<Region>): void {
    for (const { block } of task.writes) this.preserve(block.grid);
    if (this.entries.push({ ...task, lowered: lower(task, this.plan) }) >= BATCH_TASKS.gpu) this.dispatch();
  }

  /**
   * Downloads the grid's modified blocks. They are found by address, because nothing else ties an MPI rank's tiles to
   * this grid. The caller's matrices are downloaded too, to save round trips.
   */
  override collect(grid: MemoryGrid): Matrix {
    this.dispatch();
    const { address, rows, cols, rowStride, colStride } = grid.view;
    const last = address + (rows - 1) * rowStride + (cols - 1) * colStride;
    for (const block of [...this.coherency.modified.keys()]) {
      const isInside = block.view.address >= address && block.view.address <= last;
      if (isInside || this.attached.has(block.grid)) this.coherency.download(block);
    }
    return super.collect(grid);
  }

  override drain(): void {
    this.dispatch();
    super.drain();
  }

  abandon(thrown: unknown): void {
    this.hasLostDevice = thrown instanceof ResourceError;
  }

  override close(): void {
    if (this.hasLostDevice) for (const restore of [...this.attached.values()].reverse()) restore?.();
    for (const span of this.log ? spansOfLog(this.log) : []) this.scheduler.observers.spans?.push(span);
    super.close();
  }

  private preserve(grid: Grid | undefined): void {
    if (!this.attached.has(grid) || this.attached.get(grid)) return;
    const { view, matrix } = grid as MemoryGrid & { matrix: Matrix };
    const saved = laidOutLike(view, matrix);
    transfer(saved, matrix);
    this.attached.set(grid, () => transfer(matrix, saved));
  }

  private dispatch(): void {
    if (this.entries.length === 0) return;
    const { coherency } = this;
    const batch = new Batch(this.entries, this.layout, coherency.modified);
    this.entries = [];
    const usesOf = ({ lowered }: Entry): Region[] => lowered?.operands.map(({ block }) => block) ?? [];
    coherency.expect(batch.entries.flatMap(usesOf), batch.bytes);
    for (const entry of batch.entries) {
      const device = batch.deviceFor(entry);
      if (entry.operation === FORGET) coherency.invalidate(entry.writes[0].block);
      else if (device === undefined || !this.runOnDevice(device, entry)) this.runOnHost(entry);
      if (batch.completes(entry)) coherency.download(entry.writes[0].block);
      coherency.pass(entry.lowered?.operands.length ?? 0);
    }
  }

  private runOnHost(task: Task<Region>): void {
    for (const { block } of task.reads.concat(task.writes)) this.coherency.download(block, task.isUrgent);
    for (const { block } of task.writes) this.coherency.invalidate(block);
    this.start(task);
    this.count("hostFlops", task);
  }

  private runOnDevice(device: number, entry: Entry): boolean {
    const { work, isUrgent } = entry;
    const { steps, operands, isHeavy } = entry.lowered as Lowered;
    const fits = this.coherency.hold(device, operands, isUrgent, (copies) => {
      const there = (tile: Tile<Region>): Tile<Region> => tile.on(copies.get(tile.block) as Region);
      for (const { operation, reads, writes, scalars } of steps) {
        const located = { reads: reads.map(there), writes: writes.map(there) };
        this.start({ operation, ...located, scalars, work: work / steps.length, isUrgent });
      }
    });
    for (const { block } of operands) if (block instanceof Scratch) this.coherency.invalidate(block);
    if (fits) this.count("flops", entry);
    else if (isHeavy && this.plan.needsRoom) {
      const bytes = operands.reduce((sum, { block }) => sum + deviceBytes(block), 0);
      throw new ResourceError(
        `A step of this call needs ${formatBytes(bytes)} on the GPU at once. Give enableGpu more "memory", or use target: "cpu".`,
      );
    }
    return fits;
  }

  private count(name: "flops" | "hostFlops", { operation, writes, work }: Task<Region>): void {
    if (work > 0 && operation.isArithmetic) this.plan.counters.add(name, 2 * work * writes[0].type.parts ** 2);
  }

  private start(task: Task<Region>): void {
    if (task.operation.lane === LANES.device && !this.hasJoined) {
      const { link, words, counters } = this.plan;
      link.join(this.scheduler.pool.graph, this.backend, words, counters, this.log);
      this.hasJoined = true;
    }
    super.submit(task);
  }
}
