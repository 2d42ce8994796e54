/**
 * The vectors of a sparse problem. Their rows are cut into blocks, and a step of a solver is one task for each block.
 * The cuts do not depend on the threads, and sums are taken in the order of the blocks, so no result depends on the
 * threads either.
 */

import { allocate, type Matrix } from "../../matrix/matrix.js";
import { fillRandom } from "../../matrix/random.js";
import { type Complex, type ScalarType, toComplex, ZERO } from "../../matrix/scalar.js";
import { assign } from "../../matrix/strided.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { OperationOf } from "../../tasks/operation.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import { sparse } from "../../tasks/operations/sparse.js";
import type { Tile } from "../../tasks/tile.js";
import type { Doubled } from "../../tile/doubled.js";
import type { Domain } from "./domain.js";

/** Columns whose rows are cut into blocks. */
export class Vectors {
  constructor(
    readonly whole: Tile,
    readonly parts: readonly Tile[],
  ) {}

  get cols(): number {
    return this.whole.cols;
  }

  columns(first: number, end: number): Vectors {
    const slice = (tile: Tile): Tile => tile.slice(0, tile.rows, first, end);
    return new Vectors(slice(this.whole), this.parts.map(slice));
  }

  column(j: number): Vectors {
    return this.columns(j, j + 1);
  }

  /** The rows from `first` up to `end` of each block, which is how partial sums are sliced. */
  inEach(first: number, end: number): Vectors {
    return new Vectors(
      this.whole,
      this.parts.map((part) => part.slice(first, end)),
    );
  }
}

export class Space {
  /** The row boundaries of the blocks: those of the own rows, and then one block for each level of the halo. */
  readonly cuts: readonly number[];
  readonly ownRows: number;
  /** The number of blocks of the own rows. */
  readonly blocks: number;
  private lone: Vectors | undefined;

  constructor(
    readonly flow: TaskFlow,
    readonly type: ScalarType,
    readonly domain: Domain,
    private readonly ownCuts: readonly number[],
  ) {
    this.cuts = [...ownCuts, ...domain.levels.slice(1)];
    this.ownRows = domain.levels[0];
    this.blocks = ownCuts.length - 1;
  }

  /** The same rows in another type. */
  in(type: ScalarType): Space {
    return type === this.type ? this : new Space(this.flow, type, this.domain, this.ownCuts);
  }

  /** Allocates `count` uninitialized vectors. */
  vectors(count: number = 1): Vectors {
    return this.cut(this.cuts, count);
  }

  /** Room for each block's terms of a small matrix of sums. */
  partials(rows: number, cols: number = 1): Vectors {
    return this.cut(
      this.ownCuts.map((_, i) => i * rows),
      cols,
    );
  }

  /** Submits a task for each block of the own rows, and for the first `levels` levels of the halo. */
  pass<Arguments>(
    operation: OperationOf<Arguments>,
    given: (block: number) => NoInfer<Arguments>,
    levels: number = 0,
  ): void {
    for (let i = 0; i < this.blocks + levels; i++) this.flow.submit(operation, given(i));
  }

  /** Writes each block's terms of Xᴴ·Y to its part of `partials`. */
  innerProducts(X: Vectors, Y: Vectors, partials: Vectors): void {
    this.pass(sparse.innerProducts, (i) => ({ X: X.parts[i], Y: Y.parts[i], C: partials.parts[i] }));
  }

  /** Lets the tasks that `body` submits use the whole of X, by fencing them from the tasks on its blocks. */
  joined(X: Vectors, body: () => void): void {
    const fence = (): void => {
      if (X.parts[0].block !== X.whole.block) this.flow.submit(entrywise.fence, { workspaces: [X.whole, ...X.parts] });
    };
    fence();
    body();
    fence();
  }

  clear(Y: Vectors): void {
    this.pass(entrywise.fill, (i) => ({ alpha: ZERO, Y: Y.parts[i] }));
  }

  /** Y = X, in any two types. */
  copy(X: Vectors, Y: Vectors): void {
    this.pass(entrywise.copy, (i) => ({ X: X.parts[i], Y: Y.parts[i] }));
  }

  /** Y = α·X. */
  scale(alpha: number | Complex, X: Vectors, Y: Vectors): void {
    this.pass(entrywise.scale, (i) => ({ alpha: toComplex(alpha), X: X.parts[i], Y: Y.parts[i] }));
  }

  /** Y = Y + α·X. */
  axpy(alpha: number | Complex, X: Vectors, Y: Vectors): void {
    this.pass(entrywise.axpy, (i) => ({ alpha: toComplex(alpha), X: X.parts[i], Y: Y.parts[i] }));
  }

  /** xᴴ·y. */
  dot(x: Vectors, y: Vectors): Complex {
    this.lone ??= this.partials(1);
    this.innerProducts(x, y, this.lone);
    const { hi, lo } = this.total(this.lone);
    return { re: hi[0] + lo[0], im: this.type.isComplex ? hi[1] + lo[1] : 0 };
  }

  norm(x: Vectors): number {
    return Math.sqrt(this.dot(x, x).re);
  }

  /** The sums over all blocks of all processes, column by column, with their rounding errors as low parts. */
  total(partials: Vectors): Doubled<Float64Array> {
    const { data, offset, rows, cols, colStride } = this.flow.access(partials.whole, "read");
    const { parts } = this.type;
    const [height, step] = [partials.parts[0].rows * parts, (rows / this.blocks) * parts];
    const count = height * cols;
    const sums = new Float64Array(2 * count);
    for (let k = 0; k < count; k++) {
      const first = offset + Math.floor(k / height) * colStride + (k % height);
      for (let i = 0; i < this.blocks; i++) addExactly(sums, k, count, data[first + i * step]);
    }
    const all = this.domain.peers?.allGather(sums.slice());
    if (all) sums.fill(0);
    for (const terms of all ?? []) for (let k = 0; k < 2 * count; k++) addExactly(sums, k % count, count, terms[k]);
    return { hi: sums.subarray(0, count), lo: sums.subarray(count) };
  }

  /**
   * Replaces this process's partial sums by the totals over all processes, so that a task which adds them up gets the
   * global sums.
   */
  share(partials: Vectors): void {
    if (!this.domain.peers) return;
    const { hi, lo } = this.total(partials);
    const { data, offset, rows } = this.flow.access(partials.whole, "write");
    data.fill(0, offset, offset + rows * this.type.parts);
    for (let k = 0; k < hi.length; k++) data[offset + k] = hi[k] + lo[k];
  }

  /** Gathers a list of numbers from each process. */
  gather(mine: readonly number[]): Float64Array[] {
    const numbers = Float64Array.from(mine);
    return this.domain.peers?.allGather(numbers) ?? [numbers];
  }

  largest(mine: number): number {
    return this.gather([mine]).reduce((most, [size]) => Math.max(most, size), 0);
  }

  /** Fills the first `depth` levels of the halo of each vector. */
  exchange(vectors: readonly Vectors[], depth: number): void {
    this.domain.peers?.exchange(
      vectors.map(({ whole }) => this.flow.access(whole, "write")),
      depth,
    );
  }

  /** The entries of the own rows, which may be used until the next task is submitted. */
  entries(X: Vectors, mode: "read" | "write"): Matrix {
    return this.flow.access(X.whole.slice(0, this.ownRows), mode);
  }

  read(X: Vectors, type: ScalarType = this.type): Matrix {
    const copy = allocate(type, X.cols, this.ownRows).T;
    assign(copy, this.entries(X, "read"));
    return copy;
  }

  write(X: Vectors, own: Matrix): void {
    assign(this.entries(X, "write"), own);
  }

  /** Fills x with random entries in [−½, ½), each of which depends only on the seed and its row. */
  randomize(x: Vectors, seed: number): void {
    const row = this.entries(x, "write").T;
    fillRandom(row, seed, 0, this.domain.first);
    for (let p = row.offset; p < row.offset + row.cols * row.type.parts; p++) row.data[p] -= 0.5;
  }

  /**
   * Allocates vectors and cuts them into blocks. If the own rows are one block, the parts are slices of one region, so
   * they need no fences.
   */
  private cut(cuts: readonly number[], cols: number): Vectors {
    const whole = this.flow.workspace(this.type, cuts[cuts.length - 1], cols);
    const parts =
      this.blocks > 1 ? this.flow.split(whole, cuts) : cuts.slice(1).map((end, i) => whole.slice(cuts[i], end));
    return new Vectors(whole, parts);
  }
}

/** Adds to `sums[k]`, and the error of that to the number `gap` further on (Knuth). */
function addExactly(sums: Float64Array, k: number, gap: number, term: number): void {
  const sum = sums[k] + term;
  const share = sum - sums[k];
  sums[k + gap] += sums[k] - (sum - share) + (term - share);
  sums[k] = sum;
}
