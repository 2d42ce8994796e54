/** What an algorithm sees of the runtime: matrices of tiles, and one method for each basic task. */

import { retile } from "../algorithms/blas/retile.js";
import { stageListener } from "../executors/stages.js";
import type { Band } from "../matrix/band.js";
import { Matrix, type Order } from "../matrix/matrix.js";
import { type Complex, MINUS_ONE, ONE, type ScalarType, type Storage } from "../matrix/scalar.js";
import { general, hermitianLower } from "../matrix/structure.js";
import { type Reduction, reductions } from "../tile/level2.js";
import { check } from "../tile/view.js";
import type { Operation } from "./operation.js";
import { basic } from "./operations/basic.js";
import type { Store, StoreView } from "./store.js";
import type { Access, Allocation, Executor, Seat } from "./task.js";
import { type Grid, Tile } from "./tile.js";
import { Tiles } from "./tiles.js";

/** Rows that are still in a tournament, and their numbers in the whole matrix. */
export interface Candidates {
  readonly rows: Tile;
  readonly labels: Tile;
}

export class TaskFlow {
  private isUrgent = false;
  private isUnshared = false;
  private seat: Seat | undefined;

  constructor(
    private readonly executor: Executor,
    readonly tileSize: number,
    private readonly lookahead: number,
  ) {}

  /** Any thread reaches any tile without moving it, so finer tasks cost nothing but their submission. */
  get isUniform(): boolean {
    return this.executor.isUniform === true;
  }

  input(A: Matrix | StoreView): Tiles {
    if ("store" in A) {
      const { grid, structure, transposed, conjugated } = this.inOwnTiles(A);
      return new Tiles(this.retiled(grid), structure, transposed, conjugated);
    }
    check(A.isAligned);
    return new Tiles(this.executor.attach(A), A.structure);
  }

  /** As `input`, but perhaps with tiles of another size than the flow's. */
  inOwnTiles({ store, structure, transposed, conjugated }: StoreView): Tiles {
    return new Tiles(this.executor.attach(store), structure, transposed, conjugated);
  }

  /** An uninitialized matrix that lasts as long as the flow. Only the entries in `band` need be there. */
  temporary(type: ScalarType, rows: number, cols: number, order: Order = "column", band?: Band): Tiles {
    return this.allocate({ type, rows, cols, order, fate: "dropped", band });
  }

  /** An uninitialized matrix to `fetch`. */
  result(type: ScalarType, rows: number, cols: number, order: Order = "column", band?: Band): Tiles {
    return this.allocate({ type, rows, cols, order, fate: "fetched", band });
  }

  /** An uninitialized matrix to `keep`. */
  output(type: ScalarType, rows: number, cols: number, order: Order, band?: Band): Tiles {
    return this.allocate({ type, rows, cols, order, fate: "kept", band });
  }

  /**
   * Memory for a few tasks, as one tile of any size. It is reused after `discard`. It has no place of its
   * own: a task that writes only workspaces goes to the first tile that it reads.
   */
  workspace(type: ScalarType, rows: number, cols: number, order: Order = "column"): Tile {
    return new Tile(this.executor.workspace({ type, rows, cols, order }));
  }

  /**
   * A workspace in which several tasks work at once. They all have one seat, and name it as a read. Those that touch
   * the same part must write a common token, which may be any other workspace, and a `fence` follows the last.
   */
  sharedWorkspace(type: ScalarType, rows: number, cols: number): Tile {
    return new Tile(this.executor.workspace({ type, rows, cols, order: "column", isShared: true }));
  }

  /** Later tasks that name these workspaces wait for all the earlier ones that do. */
  fence(workspaces: readonly Tile[]): void {
    this.submit(basic.fence, [], workspaces, [], 0);
  }

  /**
   * The rows of a workspace in memory, from each cut to the next. They may be blocks of their own. Then a task that
   * names the whole is ordered against those that name the parts only by a `fence` on all of them.
   */
  split({ block }: Tile, cuts: readonly number[]): Tile[] {
    return (this.executor as Required<Executor>).split(block, cuts);
  }

  /** Waits for every task so far, and returns the entries of a workspace in memory, to use until the next is submitted. */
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

  /** Tiles with the same number can be used together without moving any. */
  memoryOf({ block }: Tile): number {
    return this.executor.memoryOf(block);
  }

  /** The positions of the tiles, in groups that can be used together without moving any. The first has position 0. */
  neighbours(tiles: readonly Tile[]): number[][] {
    const groups = new Map<number, number[]>();
    for (let i = 0; i < tiles.length; i++) {
      const memory = this.memoryOf(tiles[i]);
      if (!groups.get(memory)?.push(i)) groups.set(memory, [i]);
    }
    return [...groups.values()];
  }

  /** Waits for every task so far, and returns the stored entries of an output or an input, wherever they are. */
  keep(A: Tiles): Matrix | Store {
    return this.executor.collect(A.grid);
  }

  /** Waits for every task so far, and returns a result, here and to every process that takes part. */
  fetch(A: Tiles): Matrix {
    const entries = this.keep(A);
    check(entries instanceof Matrix && !A.transposed && !A.conjugated);
    return entries as Matrix;
  }

  /** As `fetch`, for a column that `result` made. Complex entries are interleaved. */
  fetchVector(x: Tiles): Storage {
    const { data, offset, rows, type } = this.fetch(x);
    return data.subarray(offset, offset + rows * type.parts);
  }

  /** Says how many steps lie between the tasks that follow and the critical path. The near ones go first. */
  ahead(steps: number): void {
    this.isUrgent = steps <= this.lookahead;
  }

  /** Gives the tasks that `body` submits a seat. */
  seated(number: number, keepsTiles: boolean, body: () => void): void {
    this.seat = { number, keepsTiles };
    body();
    this.seat = undefined;
  }

  /** Says that the products which `body` submits have no operand in common, so that none is worth a packed copy. */
  unshared(body: () => void): void {
    this.isUnshared = true;
    body();
    this.isUnshared = false;
  }

  /** Says that a stage of the routine ends here. */
  endStage(name: string): void {
    if (!stageListener.current) return;
    this.executor.drain?.();
    stageListener.current(name);
  }

  /** Y = α. */
  fill(alpha: Complex, Y: Tile): void {
    this.submit(basic.fill, [], [Y], [alpha.re, alpha.im]);
  }

  /** y = values. */
  setColumn(values: readonly number[], y: Tile): void {
    this.submit(basic.setColumn, [], [y], values, 0);
  }

  /** Y = X. */
  copy(X: Tile, Y: Tile): void {
    this.submit(basic.copy, [X], [Y]);
  }

  /** y = the stored diagonal of A. */
  copyDiagonal(A: Tile, y: Tile): void {
    this.submit(basic.copyDiagonal, [A], [y]);
  }

  /** Y = X with its rows and columns in reverse order. */
  copyReversed(X: Tile, Y: Tile): void {
    this.submit(basic.copyReversed, [X], [Y]);
  }

  /** The stored diagonal of A = α. */
  fillDiagonal(alpha: Complex, A: Tile): void {
    this.submit(basic.fillDiagonal, [], [A], [alpha.re, alpha.im], 0);
  }

  /** The stored diagonal of A = x. */
  setDiagonal(x: Tile, A: Tile): void {
    this.submit(basic.setDiagonal, [x], [A], [], 0);
  }

  /** A = (A + Aᴴ)/2, or (A + Aᵀ)/2. */
  symmetrize(A: Tile, kind: "hermitian" | "symmetric"): void {
    this.submit(basic.symmetrize, [], [A], [Number(kind === "hermitian")]);
  }

  /** Y = α·X. */
  scale(alpha: Complex, X: Tile, Y: Tile): void {
    this.submit(basic.scale, [X], [Y], [alpha.re, alpha.im]);
  }

  /** Y = Y + α·X. */
  axpy(alpha: Complex, X: Tile, Y: Tile): void {
    this.submit(basic.axpy, [X], [Y], [alpha.re, alpha.im]);
  }

  /** Y = (diag(r)·X)·diag(c). */
  scaleRowsAndColumns(r: Tile, X: Tile, c: Tile, Y: Tile): void {
    this.submit(basic.scaleRowsAndColumns, [X, r, c], [Y]);
  }

  /** Folds |A(i, j)|·weights(j) into y(i), which the first of such tasks clears. */
  reduceRows(reduction: Reduction, A: Tile, weights: Tile | undefined, y: Tile, isFirst: boolean = false): void {
    const reads = weights ? [A, weights] : [A];
    this.submit(basic.reduceRows, reads, [y], [reductions.indexOf(reduction), Number(isFirst)], A.rows * A.cols);
  }

  /** Folds the largest |A(i, j) − B(i, j)|·weights(j) into y(i). */
  reduceDifference(A: Tile, B: Tile, weights: Tile, y: Tile): void {
    this.submit(basic.reduceDifference, [A, B, weights], [y], [], A.rows * A.cols);
  }

  /** C = α·A·B + β·C, in the stored part of C. */
  gemm(alpha: Complex, A: Tile, B: Tile, beta: Complex, C: Tile): void {
    const products = C.rows * C.cols * A.cols * (C.structure === general ? 1 : 1 / 2);
    this.submit(
      this.isUnshared ? basic.gemmBatch : basic.gemm,
      [A, B],
      [C],
      [alpha.re, alpha.im, beta.re, beta.im],
      products,
    );
  }

  /** C = C − A·B. */
  subtractProduct(A: Tile, B: Tile, C: Tile): void {
    this.gemm(MINUS_ONE, A, B, ONE, C);
  }

  /** Many products in one task. `factors` has the A and the B of each in turn. */
  gemmBatch(alpha: Complex, factors: readonly Tile[], beta: Complex, Cs: readonly Tile[], products: number): void {
    this.submit(basic.gemmBatch, factors, Cs, [alpha.re, alpha.im, beta.re, beta.im], products);
  }

  /** B = α·T·B from the left, or α·B·T from the right. */
  trmm(side: "left" | "right", alpha: Complex, T: Tile, B: Tile): void {
    if (side === "right") this.trmm("left", alpha, T.T, B.T);
    else this.submit(basic.trmm, [T], [B], [alpha.re, alpha.im], (T.rows * B.rows * B.cols) / 2);
  }

  /** T = T⁻¹. */
  trtri(T: Tile): void {
    this.submit(basic.trtri, [], [T], [], T.rows ** 3 / 6);
  }

  /** The lower triangle of A, which is L, becomes that of Lᴴ·L. */
  lauum(A: Tile): void {
    this.submit(basic.lauum, [], [A], [], A.rows ** 3 / 6);
  }

  /** B = T⁻¹·B from the left, or B·T⁻¹ from the right. */
  trsm(side: "left" | "right", T: Tile, B: Tile): void {
    if (side === "right") this.trsm("left", T.T, B.T);
    else this.submit(basic.trsm, [T], [B], [], (T.rows * B.rows * B.cols) / 2);
  }

  /** A = L·Lᴴ in the lower triangle. A failed pivot leaves zero or NaN on the diagonal. */
  potrf(A: Tile): void {
    this.submit(basic.potrf, [], [A.as(hermitianLower)], [], A.rows ** 3 / 6);
  }

  /** P·panel = L·U. The panel starts at row `origin` of its matrix, and `workspace` is at least as large. */
  getrf(panel: readonly Tile[], pivots: Tile, origin: number, threshold: number, workspace: Tile): void {
    const height = panel.reduce((sum, tile) => sum + tile.rows, 0);
    const products = (pivots.rows ** 2 * (height - pivots.rows / 3)) / 2;
    this.submit(basic.getrf, [], [...panel, pivots, workspace], [origin, threshold], products);
  }

  /** LU of a compact band that had `above` diagonals over the main one. The exchanges are not made in L. */
  gbtrf(A: Tile, above: number, pivots: Tile, threshold: number): void {
    this.submit(basic.gbtrf, [], [A, pivots], [above, threshold]);
  }

  /** B = L⁻¹·B, where L is the unit lower factor of `gbtrf` or its adjoint, with the exchanges between its steps. */
  eliminate(L: Tile, pivots: Tile, B: Tile): void {
    this.submit(basic.eliminate, [L, pivots], [B]);
  }

  /** B = B·U⁻¹, where the zero pivots of U count as 1. */
  divideByUpper(U: Tile, B: Tile): void {
    this.submit(basic.divideByUpper, [U], [B], [], (U.rows * B.rows * B.cols) / 2);
  }

  /**
   * Picks the pivot rows of some tiles, whose first rows are numbered `tops`, or of earlier winners: all
   * their rows, then all their labels, and no `tops`.
   */
  playMatch(entrants: readonly Tile[], tops: readonly number[], winners: Candidates, workspace: Tile): void {
    this.submit(basic.playMatch, entrants, [winners.rows, winners.labels, workspace], tops, 0);
  }

  /** The exchanges that bring the rows numbered in `labels` to the rows from `origin` on. */
  pivotsOfWinners(labels: Tile, origin: number, pivots: Tile): void {
    this.submit(basic.pivotsOfWinners, [labels], [pivots], [origin]);
  }

  /** Rotates row i of X with row i of Y, by the angle whose cosine and sine are cos(i) and sin(i). */
  rotateRows(cos: Tile, sin: Tile, X: Tile, Y: Tile): void {
    this.submit(basic.rotateRows, [cos, sin], [X, Y]);
  }

  /**
   * Makes the row exchanges of one panel, or undoes them, in a column of tiles that starts at row `origin`.
   * Tiles of other processes than the first's stay where they are, and only their pivot rows travel, in parcels.
   */
  swapRows(pivots: Tile, origin: number, column: readonly Tile[], direction?: "backward"): void {
    const [near, ...far] = this.executor.isSpread ? this.neighbours(column) : [column.map((_, i) => i)];
    const { type, rows: height, cols } = column[0];
    const tilesOf = (group: readonly number[]): Tile[] => group.map((i) => column[i]);
    const parcels = far.map((group) => {
      const expectedRows = Math.round((pivots.rows * group.length) / column.length);
      return new Tile(this.executor.workspace({ type, rows: height + 1, cols, order: "row", expectedRows }));
    });
    const trade = (group: readonly number[], g: number): void => {
      const positions = column.map(() => -1);
      for (const [position, i] of group.entries()) positions[i] = position;
      this.submit(basic.tradeRows, [pivots], [...tilesOf(group), parcels[g]], [origin, height, ...positions], 0);
    };

    const positions = column.map(() => 0);
    for (let position = 0; position < near.length; position++) positions[near[position]] = position;
    for (let g = 0; g < far.length; g++) for (const i of far[g]) positions[i] = near.length + g;
    const scalars = [origin, Number(direction === "backward"), near.length].concat(positions);
    far.forEach(trade);
    this.submit(basic.swapRows, [pivots], tilesOf(near).concat(parcels), scalars);
    far.forEach(trade);
    this.discard(...parcels);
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

  /**
   * For the operations of the further families, which a method here would bring into every bundle.
   * @param work Multiplications, or entries visited.
   */
  submit(
    operation: Operation,
    reads: readonly Tile[],
    writes: readonly Tile[],
    scalars: readonly number[] = [],
    work: number = writes[0].rows * writes[0].cols,
  ): void {
    this.executor.submit({ operation, reads, writes, scalars, work, isUrgent: this.isUrgent, seat: this.seat });
  }
}
