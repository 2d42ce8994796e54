/** The executor for matrices in this process's memory. Their tiles are windows on the matrices themselves. */

import type { Arena } from "../../kernels/arena.js";
import type { Backend } from "../../kernels/backend.js";
import { CACHE_LINE } from "../../kernels/tuning.js";
import { contains } from "../../matrix/band.js";
import type { Matrix } from "../../matrix/matrix.js";
import type { Storage } from "../../matrix/scalar.js";
import { allocateStorage, MOST_FROM_SLAB } from "../../matrix/storage.js";
import { general } from "../../matrix/structure.js";
import type { Access, Allocation, Executor, Workspace } from "../../tasks/executor.js";
import type { Task } from "../../tasks/task.js";
import { Grid, type Shape, Tile } from "../../tasks/tile.js";
import { View } from "../../tile/view.js";
import { SPARE_WORKSPACES, SPARED_TILES } from "../tuning.js";
import { faultIn, laidOutLike, layOut, matrixOver, pagedRoom, spanOf, transfer, viewOver } from "./layouts.js";
import type { PackedCopies } from "./packed-copies.js";
import { PackedReads } from "./packed-reads.js";
import { Region, viewOf } from "./region.js";
import { RegionPool } from "./region-pool.js";
import type { Scheduler } from "./scheduler.js";

export class MemoryGrid extends Grid<Region> {
  /**
   * @param view The entries as kernels see them, with their band if only a band is stored.
   * @param matrix The caller's matrix. It is the same memory as `view` if `isInPlace`, and otherwise `collect` copies
   * into it.
   */
  constructor(
    readonly view: View,
    tileSize: number,
    readonly matrix?: Matrix,
    readonly isInPlace: boolean = false,
  ) {
    super(view, tileSize, view.band);
  }

  override get isCompact(): boolean {
    return this.view.band !== undefined && this.band.padding !== this.tileSize && this.blockRows * this.blockCols === 1;
  }

  override get isWritable(): boolean {
    return true;
  }

  protected createBlock(i: number, j: number, { rows, cols }: Shape): Region {
    const top = i * this.tileSize;
    const left = j * this.tileSize;
    const block = this.view.slice(top, top + rows, left, left + cols);
    return new Region(this.band.padding === this.tileSize && contains(this.reach, i, j) ? block.raw : block, this, j);
  }
}

export type MemoryParts = ConstructorParameters<typeof MemoryExecutor>;

export class MemoryExecutor implements Executor {
  /** Workers have addresses only, so the arrays behind them are kept from the garbage collector here. */
  private readonly held: Storage[] = [];
  /** The unused address ranges of released temporaries, which `reserve` takes first. */
  private readonly released: { address: number; readonly end: number }[] = [];
  readonly reserve = (bytes: number): number => {
    const room = this.released.find(({ address, end }) => address + bytes <= end);
    if (!room) return this.arena.allocate(bytes);
    const { address } = room;
    room.address += Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
    return address;
  };

  private workspaces: RegionPool | undefined;
  private packedReads: PackedReads | undefined;

  constructor(
    readonly backend: Backend,
    private readonly arena: Arena,
    protected readonly scheduler: Scheduler,
    private readonly packedCopies: PackedCopies,
    readonly tileSize: number,
    readonly threads: number,
  ) {}

  attach(A: Matrix): MemoryGrid {
    A.checkAttached();
    const { host } = this.backend;
    // A progress callback could shrink a resizable buffer under a running kernel.
    const isResizable = (A.data.buffer as { resizable?: boolean }).resizable;
    if (host && !isResizable) return this.inPlace(A, host.addressOf(A.data));
    const view = A.band
      ? viewOver(A, this.reserve(spanOf(A).rows * A.type.bytes))
      : View.over(this.reserve, A.type, A.rows, A.cols, A.order);
    transfer(this.inArena(view), A.as(general));
    return new MemoryGrid(view, this.tileSize, A.as(general));
  }

  allocate(allocation: Allocation): MemoryGrid {
    const { type, rows, cols, lifetime } = allocation;
    const { host } = this.backend;
    if (lifetime === "temporary" || !host || rows * cols * type.parts <= MOST_FROM_SLAB) {
      return new MemoryGrid(layOut(this.reserve, allocation), this.tileSize);
    }
    let data!: Storage;
    let origin = 0;
    const fresh = (bytes: number): number => {
      const { length, alignment } = pagedRoom(bytes);
      data = allocateStorage(type.precision, (length + alignment) / type.precision, false);
      origin = host.prepareFresh(data);
      return Math.ceil(origin / alignment) * alignment;
    };
    const view = layOut(fresh, allocation);
    return this.inPlace(matrixOver(view, data, origin), origin);
  }

  workspace(shape: Workspace): Region {
    this.workspaces ??= new RegionPool(
      ({ type, rows, cols, order }) => new Region(View.over(this.reserve, type, rows, cols, order)),
      ({ rows }) =>
        (this.threads - 1) * (rows <= this.tileSize ? SPARE_WORKSPACES : Number(rows <= SPARED_TILES * this.tileSize)),
    );
    return this.workspaces.take(shape);
  }

  split({ view }: Region, cuts: readonly number[]): Tile[] {
    return cuts.slice(1).map((end, i) => new Tile(new Region(view.slice(cuts[i], end))));
  }

  access(tile: Tile<Region>, _mode: Access): Matrix {
    this.drain();
    return this.inArena(viewOf(tile));
  }

  discard(block: Region): void {
    this.workspaces?.release(block);
  }

  release({ view }: MemoryGrid): void {
    const { address, rows, cols, rowStride, colStride } = view;
    this.drain();
    if (rows * cols > 0)
      this.released.push({ address, end: address + (rows - 1) * rowStride + (cols - 1) * colStride });
  }

  memoryOf(_block: Region): number {
    return 0;
  }

  submit(task: Task<Region>): void {
    this.scheduler.submit(this.onPackedOperands(task));
    for (const { block } of task.writes) block.version++;
  }

  collect({ view, matrix, isInPlace }: MemoryGrid): Matrix {
    if (matrix && isInPlace) {
      this.drain();
      return matrix;
    }
    const entries = this.inArena(view);
    const target = matrix ?? laidOutLike(view, entries);
    // Fault in the result's pages now, while the other threads still compute, and not during the copy, when they are
    // idle.
    if (!matrix && this.threads > 1) faultIn(target);
    this.drain();
    transfer(target, entries);
    return target;
  }

  drain(): void {
    this.scheduler.drain();
  }

  close(): void {
    this.held.length = 0;
  }

  private onPackedOperands(task: Task<Region>): Task<Region> {
    const { packing } = task.operation;
    if (!packing) return this.packedCopies.rewrite(task);
    const { backend, tileSize, reserve } = this;
    this.packedReads ??= new PackedReads(this.scheduler, { tuning: backend.tuning, tileSize, allocate: reserve });
    return this.packedReads.rewrite(task, packing);
  }

  /** @param origin The address of A's array. */
  private inPlace(A: Matrix, origin: number): MemoryGrid {
    this.held.push(A.data);
    return new MemoryGrid(viewOver(A, origin + A.offset * A.type.precision), this.tileSize, A.as(general), true);
  }

  /** A `Matrix` over a view of reserved memory, so that JavaScript can reach its entries. */
  inArena(view: View): Matrix {
    const { type, address, rows, cols, rowStride, colStride } = view;
    const bytes = rows * cols === 0 ? 0 : (rows - 1) * rowStride + (cols - 1) * colStride + type.bytes;
    return matrixOver(view, this.arena.array(type.precision, address, bytes / type.precision), address);
  }
}
