/** The executor for matrices in files, which holds only a budget's worth of their tiles in memory. */

import { type Band, FULL } from "../../matrix/band.js";
import { explainingFailure } from "../../matrix/file-errors.js";
import type { Matrix } from "../../matrix/matrix.js";
import type { ScalarType } from "../../matrix/scalar.js";
import { createScratchFile, type OpenDescriptor } from "../../platform/descriptors.js";
import type { Allocation, Executor, Workspace } from "../../tasks/executor.js";
import type { Store } from "../../tasks/store.js";
import type { Task } from "../../tasks/task.js";
import type { Block, Grid } from "../../tasks/tile.js";
import type { MemoryExecutor, MemoryGrid } from "../memory/executor.js";
import type { Region } from "../memory/region.js";
import { leftLooking } from "../policies/left-looking.js";
import { BATCH_TASKS } from "../tuning.js";
import { DiskBlock, DiskGrid, partOfTask, WorkspaceGrid } from "./blocks.js";
import type { Budget } from "./budget.js";
import { BlockCache } from "./cache.js";
import { type FileLayout, fileBytes } from "./file-layout.js";

export interface DiskSettings {
  /** The memory budget, in bytes. */
  readonly memory: number;
  /** The folder for scratch files. */
  readonly scratch: string;
}

export class DiskStore implements Store {
  readonly rows: number;
  readonly cols: number;

  isFrozen = false;

  /** @param isBlank The file has no entries to read yet, because a call is about to write them all. */
  constructor(
    readonly type: ScalarType,
    readonly file: OpenDescriptor,
    readonly layout: FileLayout,
    readonly settings: DiskSettings,
    readonly isBlank: boolean = false,
    readonly band: Band = FULL,
  ) {
    ({ rows: this.rows, cols: this.cols } = layout);
  }

  /** A matrix of zeros in a file without a name, which goes when it is closed or the process ends. */
  static scratch(shape: Omit<Allocation, "lifetime">, tileSize: number, settings: DiskSettings): DiskStore {
    const { type, rows, cols, order, band } = shape;
    const layout = { start: 0, rows, cols, entryBytes: type.bytes, tileSize, order };
    const name = `a scratch file in ${settings.scratch}`;
    const file = explainingFailure("write", name, () => createScratchFile(settings.scratch, fileBytes(layout)));
    return new DiskStore(type, file, layout, settings, false, band && { below: band.below, above: band.above });
  }

  close(): void {
    this.file.close();
  }
}

export class DiskExecutor implements Executor {
  private readonly cache: BlockCache;
  private readonly stores = new Map<Grid, DiskStore>();
  /** The scratch files that have not been returned as results, and so are closed with the call. */
  private readonly unclaimed = new Set<DiskStore>();
  private readonly created: DiskStore[] = [];
  private batch: Task[] = [];
  /** The file for evicted workspaces, in which each has a place of its own. Few are ever evicted. */
  private overflow: DiskStore | undefined;
  private overflowBytes = 0;

  constructor(
    private readonly local: MemoryExecutor,
    private readonly budget: Budget,
    private readonly settings: DiskSettings,
  ) {
    this.cache = new BlockCache(local, budget);
  }

  attach(A: Matrix | Store): Grid {
    return A instanceof DiskStore ? this.gridOf(A, A.isBlank) : this.local.attach(A as Matrix);
  }

  allocate(allocation: Allocation): Grid {
    const { cols, lifetime } = allocation;
    if (lifetime === "result" || (lifetime === "temporary" && cols === 1)) return this.local.allocate(allocation);
    return this.gridOf(this.scratch(allocation), true);
  }

  /**
   * A workspace that is shared or larger than a tile, such as a panel's, stays in memory, where the budget has room for
   * it.
   */
  workspace(shape: Workspace): Block {
    const { type, rows, cols, order } = shape;
    const { tileSize } = this.budget;
    if (shape.isShared || Math.max(rows, cols) > tileSize) return this.local.workspace(shape);
    this.overflow ??= this.scratch({ type, rows: 0, cols: 0, order });
    const layout = { start: this.overflowBytes, rows, cols, entryBytes: type.bytes, tileSize, order };
    this.overflowBytes = fileBytes(layout);
    return new WorkspaceGrid(shape, this.budget, this.overflow.file.descriptor, layout, true).block(0, 0);
  }

  discard(block: Block): void {
    if (block instanceof DiskBlock) block.isDiscarded = true;
    else this.local.discard(block as Region);
  }

  memoryOf(): number {
    return 0;
  }

  submit(task: Task): void {
    if (this.batch.push(task) === BATCH_TASKS.disk) this.dispatch();
  }

  collect(grid: Grid): Matrix | Store {
    this.dispatch();
    const store = this.stores.get(grid);
    if (!store) return this.local.collect(grid as MemoryGrid);
    this.cache.writeBack(grid as DiskGrid);
    this.local.drain();
    this.unclaimed.delete(store);
    return store;
  }

  /** A call that throws has no results, so all its scratch files are to be closed. */
  abandon(): void {
    for (const store of this.created) this.unclaimed.add(store);
  }

  close(): void {
    for (const { file } of this.unclaimed) file.close();
    this.local.close();
  }

  private scratch(shape: Omit<Allocation, "lifetime">): DiskStore {
    const store = DiskStore.scratch(shape, this.budget.tileSize, this.settings);
    this.created.push(store);
    this.unclaimed.add(store);
    return store;
  }

  private gridOf(store: DiskStore, isNew: boolean): DiskGrid {
    const grid = new DiskGrid(store, this.budget, store.file.descriptor, store.layout, isNew, store.band);
    this.stores.set(grid, store);
    return grid;
  }

  private dispatch(): void {
    const tasks = leftLooking(this.batch, partOfTask);
    this.batch = [];
    this.cache.run(tasks);
  }
}
