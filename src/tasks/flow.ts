/** The task flow, through which an algorithm allocates tiled matrices, submits tasks and waits for results. */

import type { Band } from "../matrix/band.js";
import { Matrix, type Order } from "../matrix/matrix.js";
import type { ScalarType, Storage } from "../matrix/scalar.js";
import { check } from "../tile/view.js";
import type { Access, Allocation, Executor } from "./executor.js";
import type { Operand } from "./operand.js";
import type { OperationOf, TaskSink } from "./operation.js";
import { retile } from "./retile.js";
import type { StoreView } from "./store.js";
import type { Affinity, Hints } from "./task.js";
import { type Grid, Tile } from "./tile.js";
import { Tiles } from "./tiles.js";

/** How finely the algorithms cut their work into tasks. The plan of a call fits these to its executor. */
export interface Granularity {
  /**
   * A panel with at least this many tiles and multiplications is factored as two halves, cut at a multiple of `grain`
   * columns.
   */
  readonly splitPanel?: { readonly tiles: number; readonly products: number; readonly grain: number };
  /** A sum on the critical path is split into chains of this many tiles, so that the chains can run in parallel. */
  readonly chainLength: number;
  /** A merge of divide and conquer forms this many columns of tiles of its vectors at once. */
  readonly mergeColumns: number;
  /** A row exchange between memories moves only the pivot rows, in buffers, and not whole tiles. */
  readonly packsPivotRows: boolean;
}

export interface FlowPlan {
  readonly tileSize: number;
  readonly lookahead: number;
  readonly granularity: Granularity;
  /** If the executor keeps its results in stores, they are returned in the same class as this operand. */
  readonly resultsLike?: StoreView;
  /** A callback that gets the name of each stage of a routine, once the tasks of that stage have run. */
  readonly onStage?: (name: string) => void;
}

export class TaskFlow implements TaskSink {
  readonly tileSize: number;
  readonly granularity: Granularity;
  /** The hints for the next tasks. */
  private readonly hints: { -readonly [Name in keyof Hints]: Hints[Name] } = {
    isUrgent: false,
    isUnshared: false,
    affinity: undefined,
  };

  constructor(
    private readonly executor: Executor,
    private readonly plan: FlowPlan,
  ) {
    this.tileSize = plan.tileSize;
    this.granularity = plan.granularity;
  }

  /** Adds a task. It has the effect of running now, after all the earlier ones. */
  submit<Arguments>(operation: OperationOf<Arguments>, given: NoInfer<Arguments>): void {
    if (!this.executor.tryAtOnce?.(operation, given)) this.executor.submit(operation.task(given, this.hints));
  }

  input(A: Operand): Tiles {
    if ("store" in A) {
      const { grid, structure, transposed, conjugated } = this.inOwnTiles(A);
      return new Tiles(this.retiled(grid), structure, transposed, conjugated);
    }
    check(A.isAligned);
    return new Tiles(this.executor.attach(A), A.structure);
  }

  /** A stored matrix in the tiles that it is stored in, which may have another size than the flow's. */
  inOwnTiles({ store, structure, transposed, conjugated }: StoreView): Tiles {
    return new Tiles(this.executor.attach(store), structure, transposed, conjugated);
  }

  /** An uninitialized matrix that lasts as long as the flow. Only the entries in `band` need be there. */
  temporary(type: ScalarType, rows: number, cols: number, order: Order = "column", band?: Band): Tiles {
    return this.allocate({ type, rows, cols, order, lifetime: "temporary", band });
  }

  /** An uninitialized matrix to `fetch`. */
  result(type: ScalarType, rows: number, cols: number, order: Order = "column", band?: Band): Tiles {
    return this.allocate({ type, rows, cols, order, lifetime: "result", band });
  }

  /** An uninitialized matrix to `keep`. */
  output(type: ScalarType, rows: number, cols: number, order: Order, band?: Band): Tiles {
    return this.allocate({ type, rows, cols, order, lifetime: "output", band });
  }

  /** An uninitialized matrix that `keep` returns in the same kind of storage as `like`. */
  outputLike(like: Operand, type: ScalarType, rows: number, cols: number, order: Order): Tiles {
    return this.allocate({
      type,
      rows,
      cols,
      order,
      lifetime: like instanceof Matrix ? "result" : "output",
      band: undefined,
    });
  }

  /**
   * Memory for a few tasks, as one tile of any size. It is reused after `discard`. No rank owns it, so a
   * task that writes only workspaces runs where the first tile that it reads is.
   */
  workspace(type: ScalarType, rows: number, cols: number, order: Order = "column"): Tile {
    return new Tile(this.executor.workspace({ type, rows, cols, order }));
  }

  /**
   * A workspace in which several tasks work at once. They must have the same affinity, and declare it as a read so that
   * the scheduler does not serialize them. Tasks that touch the same part must write a common token, which may be any
   * other workspace, and a `fence` must follow the last task.
   */
  sharedWorkspace(type: ScalarType, rows: number, cols: number): Tile {
    return new Tile(this.executor.workspace({ type, rows, cols, order: "column", isShared: true }));
  }

  /** A workspace for up to `rows` pivot rows, of which only those in use are sent: see `Workspace.expectedRows`. */
  pivotRows(type: ScalarType, rows: number, cols: number, expectedRows: number): Tile {
    return new Tile(this.executor.workspace({ type, rows: rows + 1, cols, order: "row", expectedRows }));
  }

  /**
   * Splits a workspace in memory into the ranges of rows between consecutive `cuts`. The parts may be blocks of their
   * own, with dependencies of their own, so only a `fence` on all of them orders a task on the whole against the tasks
   * on the parts.
   */
  split({ block }: Tile, cuts: readonly number[]): Tile[] {
    return (this.executor as Required<Executor>).split(block, cuts);
  }

  /**
   * Waits for every task so far, and returns the entries of a workspace in memory. They may be used until the next task
   * is submitted.
   */
  access(tile: Tile, mode: Access): Matrix {
    return (this.executor as Required<Executor>).access(tile, mode);
  }

  discard(...workspaces: Tile[]): void {
    for (const { block } of workspaces) this.executor.discard(block);
  }

  /** Lets later allocations have the memory of a temporary matrix. That may wait for the tasks so far. */
  release(temporary: Tiles): void {
    this.executor.release?.(temporary.grid);
  }

  /**
   * The number of the rank or the device whose memory holds a tile. Tiles in one memory can be used together without a
   * transfer.
   */
  memoryOf({ block }: Tile): number {
    return this.executor.memoryOf(block);
  }

  /** The indices of the tiles, grouped by the memory that holds them. The first group contains index 0. */
  neighbours(tiles: readonly Tile[]): number[][] {
    const groups = new Map<number, number[]>();
    for (let i = 0; i < tiles.length; i++) {
      const memory = this.memoryOf(tiles[i]);
      if (!groups.get(memory)?.push(i)) groups.set(memory, [i]);
    }
    return [...groups.values()];
  }

  /**
   * Waits for every task so far, and returns the stored entries of an output or an input, as a matrix of the operands'
   * kind.
   */
  keep(A: Tiles): Operand {
    const entries = this.executor.collect(A.grid);
    return entries instanceof Matrix ? entries : (this.plan.resultsLike as StoreView).over(entries);
  }

  /** Waits for every task so far, and returns a result as a `Matrix`. Under MPI every rank gets the same copy. */
  fetch(A: Tiles): Matrix {
    const entries = this.keep(A);
    check(entries instanceof Matrix && !A.transposed && !A.conjugated);
    return entries as Matrix;
  }

  /** Fetches a column that `result` made, as its numbers. Complex entries are interleaved. */
  fetchVector(x: Tiles): Storage {
    const { data, offset, rows, type } = this.fetch(x);
    return data.subarray(offset, offset + rows * type.parts);
  }

  /** Says how many steps ahead of the critical path the next tasks are. Tasks within the lookahead get priority. */
  ahead(steps: number): void {
    this.hints.isUrgent = steps <= this.plan.lookahead;
  }

  /** Pins the tasks that `body` submits to one rank. */
  withAffinity(affinity: Affinity, body: () => void): void {
    this.hints.affinity = affinity;
    body();
    this.hints.affinity = undefined;
  }

  /** Says that the products which `body` submits have no operand in common, so that none is worth a packed copy. */
  unshared(body: () => void): void {
    this.hints.isUnshared = true;
    body();
    this.hints.isUnshared = false;
  }

  /** Says that a stage of the routine ends here. */
  endStage(name: string): void {
    if (!this.plan.onStage) return;
    this.executor.drain?.();
    this.plan.onStage(name);
  }

  private retiled(grid: Grid): Grid {
    if (grid.tileSize === this.tileSize) return grid;
    const { type, rows, cols } = grid;
    const copy = this.temporary(type, rows, cols, "row", grid.band);
    retile(this, new Tiles(grid), copy);
    return copy.grid;
  }

  private allocate(allocation: Allocation): Tiles {
    return new Tiles(this.executor.allocate(allocation));
  }
}
