/**
 * Packs each operand of a product once, for all the tasks that multiply by it.
 *
 * A packed copy is one more region: a task writes it and the products read it. When the least recently used
 * buffer is taken for another copy, the scheduler's ordinary dependencies make that task wait for those readers.
 */

import type { Tuning } from "../../kernels/tuning.js";
import { blas } from "../../tasks/operations/blas.js";
import type { Hints, Task } from "../../tasks/task.js";
import { Tile } from "../../tasks/tile.js";
import { packedBytes, type Side } from "../../tile/panels.js";
import { THIN_PRODUCT } from "../../tile/tuning.js";
import { View } from "../../tile/view.js";
import { Region, viewOf } from "./region.js";
import type { Scheduler } from "./scheduler.js";

interface Copy {
  readonly region: Region;
  readonly bytes: number;
  /** The tile of which the region holds a packed copy. */
  readonly source: Tile<Region>;
  readonly side: Side;
  readonly version: number;
}

export interface PackingPlan {
  readonly tuning: Tuning;
  readonly tileSize: number;
  allocate(bytes: number): number;
  /** The buffers to keep while a grid with this many `sharers` is updated: none, or at least two. */
  capacity(sharers: number): number;
}

export class PackedCopies {
  /** The copies, from the least to the most recently used. */
  private readonly copies = new Set<Copy>();
  private readonly bySource = new Map<Region, Copy[]>();

  constructor(
    private readonly scheduler: Scheduler,
    private readonly plan: PackingPlan,
  ) {}

  /** The same product on packed copies, if they would be shared. Any other task is returned as it is. */
  rewrite(task: Task<Region>): Task<Region> {
    if (task.operation !== blas.gemm || task.isUnshared) return task;
    const { reads, writes } = task;
    const { grid } = writes[0].block;
    const sharers = (grid ?? reads[0].block.grid)?.sharers ?? 1;
    const capacity = sharers < 2 ? 0 : this.plan.capacity(sharers);
    const target = viewOf(writes[0]);
    if (capacity === 0 || this.plan.tileSize > this.plan.tuning.depthBlock || target.conjugated) return task;
    if (target.band) return task;

    const { alpha, A, B, beta, C } = blas.gemm.argumentsOf(task);
    // A sum into a workspace uses each of its left operands only once, so only the right one is worth packing.
    if (!grid) {
      if (Math.min(target.rows, target.cols) <= THIN_PRODUCT) return task;
      const Bt = this.obtain(target.isColumnMajor ? "right" : "left", B.T, capacity, task);
      return blas.halfPackedGemm.task({ alpha, A, Bt, beta, C }, task);
    }

    // The kernel wants a column-major target, which the transposed product may have.
    const { isColumnMajor } = target;
    const left = this.obtain("left", isColumnMajor ? A : B.T, capacity, task);
    const right = this.obtain("right", isColumnMajor ? B.T : A, capacity, task);
    return blas.packedGemm.task({ alpha, A: left, Bt: right, beta, C: isColumnMajor ? C : C.T }, task);
  }

  private obtain(side: Side, source: Tile<Region>, capacity: number, hints: Hints): Tile<Region> {
    let copy = this.bySource.get(source.block)?.find((it) => holds(it, side, source));
    if (!copy) {
      copy = this.vacate(side, source, capacity);
      this.scheduler.submit(blas.pack.task({ side, X: source, packed: new Tile(copy.region) }, hints));
    }
    this.copies.delete(copy);
    this.copies.add(copy);
    return new Tile(copy.region, source.rows, source.cols, false, false, source.structure);
  }

  /** A new buffer or the least recently used one, relabelled as the copy of `source`. */
  private vacate(side: Side, source: Tile<Region>, capacity: number): Copy {
    const { tuning, tileSize, allocate } = this.plan;
    const { type, rows, cols, block } = source;
    const shaped = (address: number, length: number, depth: number): View =>
      new View(type, address, length, depth, 0, 0);
    const whole = shaped(0, tileSize, tileSize);
    const bytes = Math.max(packedBytes(tuning, "left", whole), packedBytes(tuning, "right", whole));

    const [oldest] = this.copies;
    const reused = this.copies.size >= capacity && oldest.bytes >= bytes ? oldest : undefined;
    if (this.copies.size >= capacity) this.forget(oldest);
    const region = reused?.region ?? new Region(shaped(allocate(bytes), rows, cols));
    region.view = shaped(region.view.address, rows, cols);
    const copy = { region, bytes: reused?.bytes ?? bytes, source, side, version: block.version };
    this.bySource.set(block, [...(this.bySource.get(block) ?? []), copy]);
    return copy;
  }

  private forget(copy: Copy): void {
    const { block } = copy.source;
    const others = this.bySource.get(block)?.filter((it) => it !== copy) ?? [];
    if (others.length > 0) this.bySource.set(block, others);
    else this.bySource.delete(block);
    this.copies.delete(copy);
  }
}

function holds({ source, side, version }: Copy, wantedSide: Side, wanted: Tile<Region>): boolean {
  return (
    side === wantedSide &&
    version === wanted.block.version &&
    source.transposed === wanted.transposed &&
    source.conjugated === wanted.conjugated &&
    source.structure === wanted.structure &&
    source.top === wanted.top &&
    source.left === wanted.left &&
    source.rows === wanted.rows &&
    source.cols === wanted.cols
  );
}
