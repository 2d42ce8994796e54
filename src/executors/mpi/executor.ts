/** The executor for matrices that are spread over MPI ranks, and this rank's storage for them. */

import { type Band, contains } from "../../matrix/band.js";
import { AshlarError, type ErrorCode } from "../../matrix/errors.js";
import { allocate, Matrix } from "../../matrix/matrix.js";
import type { Allocation } from "../../tasks/executor.js";
import type { Store } from "../../tasks/store.js";
import { View } from "../../tile/view.js";
import type { MemoryExecutor, MemoryGrid } from "../memory/executor.js";
import { Region } from "../memory/region.js";
import type { Communicator } from "./communicator.js";
import type { DistributedStore } from "./distributed-executor.js";
import { DistributedExecutor } from "./distributed-executor.js";
import {
  bandOfLayout,
  contiguousShare,
  type Distribution,
  type Layout,
  type Share,
  type TileSlot,
} from "./distribution.js";
import type { DistributedBlock, DistributedGrid } from "./router.js";
import { Schedule } from "./schedule.js";

/** These errors follow from values that every rank has fetched, so every rank throws them at the same point. */
const COLLECTIVE_ERRORS: readonly ErrorCode[] = [
  "non-finite",
  "singular",
  "not-positive-definite",
  "not-hermitian",
  "no-convergence",
];

let storesSoFar = 0;

export class MpiStore implements DistributedStore {
  readonly type: Layout["type"];
  readonly rows: number;
  readonly cols: number;

  /**
   * @param array This rank's entries, as one column.
   * @param id The same on every rank, since all make their stores in the same order.
   */
  constructor(
    readonly world: Communicator,
    readonly layout: Layout,
    readonly share: Share,
    readonly array: Matrix,
    readonly id: number = nextStoreId(),
  ) {
    ({ type: this.type, rows: this.rows, cols: this.cols } = layout);
  }

  get band(): Band {
    return bandOfLayout(this.layout);
  }

  /** One of this rank's tiles. */
  tile({ rows, cols, offset, stride }: TileSlot): Matrix {
    const { type, data } = this.array;
    const [start, across] = [this.array.offset + offset * type.parts, stride * type.parts];
    return this.layout.order === "row"
      ? new Matrix(type, data, start, rows, cols, across, type.parts)
      : new Matrix(type, data, start, rows, cols, type.parts, across);
  }
}

export function nextStoreId(): number {
  return storesSoFar++;
}

/** This rank's storage for a grid: a whole matrix, or an array of its own tiles. */
interface Storage {
  readonly memory: MemoryGrid;
  region(i: number, j: number): Region | undefined;
  /** The positions of this rank's tiles. It is absent for a whole matrix. */
  readonly share?: Share;
}

export class MpiExecutor extends DistributedExecutor {
  private readonly schedule: Schedule;
  private readonly storages: Map<DistributedGrid, Storage>;

  /**
   * @param distribution How the tiles of new matrices are dealt to the ranks.
   * @param spares How many buffers of a tile's size to keep free, for receiving ahead.
   */
  constructor(
    private readonly world: Communicator,
    private readonly local: MemoryExecutor,
    distribution: Distribution,
    spares: number,
  ) {
    const storages = new Map<DistributedGrid, Storage>();
    const schedule = new Schedule(world, local, (block) => permanentRegion(local, storages, block), spares);
    super(world.size, distribution, schedule);
    this.schedule = schedule;
    this.storages = storages;
  }

  override attach(A: Matrix | Store): DistributedGrid {
    const grid = super.attach(A);
    const storage =
      A instanceof MpiStore
        ? ownTiles(grid, A.share, this.local.attach(A.array))
        : whole(this.local.attach(A as Matrix));
    this.storages.set(grid, storage);
    return grid;
  }

  override allocate(allocation: Allocation): DistributedGrid {
    const grid = super.allocate(allocation);
    const { type, lifetime } = allocation;
    const share = lifetime === "result" ? undefined : contiguousShare(grid.layout, this.world.rank);
    const memory = this.local.allocate(
      share ? { type, rows: share.length, cols: 1, order: "column", lifetime } : allocation,
    );
    this.storages.set(grid, share ? ownTiles(grid, share, memory) : whole(memory));
    return grid;
  }

  abandon(thrown: unknown): void {
    if (!(thrown instanceof AshlarError && COLLECTIVE_ERRORS.includes(thrown.code))) this.world.abort(thrown);
  }

  close(): void {
    this.world.end();
    this.local.close();
  }

  protected dispatch(): void {
    this.schedule.dispatch();
  }

  protected entriesOf(grid: DistributedGrid): Matrix | Store {
    const { memory, share } = this.storages.get(grid) as Storage;
    const entries = this.local.collect(memory);
    return share ? new MpiStore(this.world, grid.layout, share, entries) : entries;
  }
}

function whole(memory: MemoryGrid): Storage {
  return { memory, region: (i, j) => memory.block(i, j) };
}

function ownTiles(grid: DistributedGrid, share: Share, memory: MemoryGrid): Storage {
  const { type, order } = grid.layout;
  const regions = new Map<number, Region>();
  const columns = [...new Set(share.slots.map(({ j }) => j))].sort((a, b) => a - b);
  for (const { i, j, rows, cols, offset, stride } of share.slots) {
    const view = View.strided(type, memory.view.address + offset * type.bytes, rows, cols, order, stride);
    regions.set(i * grid.blockCols + j, new Region(view, grid, columns.indexOf(j)));
  }
  return { memory, share, region: (i, j) => regions.get(i * grid.blockCols + j) };
}

function permanentRegion(
  local: MemoryExecutor,
  storages: Map<DistributedGrid, Storage>,
  block: DistributedBlock,
): Region | undefined {
  const { grid, i, j, type, rows, cols } = block;
  if (grid && !contains(grid.reach, i, j)) return new Region(local.attach(allocate(type, rows, cols)).view);
  return grid && storages.get(grid)?.region(i, j);
}
