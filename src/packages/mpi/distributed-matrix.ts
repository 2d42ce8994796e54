/** `DistributedMatrix`: a matrix whose tiles are distributed over MPI ranks. */

import type { FileLayout } from "../../executors/disk/file-layout.js";
import { writeRectangle } from "../../executors/disk/transfer.js";
import type { MpiStore } from "../../executors/mpi/executor.js";
import { checkInteger, checkKeys } from "../../matrix/arguments.js";
import { bandOf, intersection } from "../../matrix/band.js";
import { explainingFailure } from "../../matrix/file-errors.js";
import type { Matrix } from "../../matrix/matrix.js";
import type { DType } from "../../matrix/scalar.js";
import { general } from "../../matrix/structure.js";
import { passOver } from "../../planning/jobs.js";
import { onRanks } from "../../planning/mpi.js";
import type { Placement } from "../../planning/placement.js";
import { planCall } from "../../planning/plan.js";
import { run } from "../../planning/run.js";
import { openFile } from "../../platform/descriptors.js";
import { flushFile, PendingFile } from "../../platform/files.js";
import { retile } from "../../tasks/retile.js";
import { type SAME_KIND, StoredMatrix } from "../ashlar/arguments/stored.js";
import { checkPath } from "../io/files.js";
import { planNpy, requireNpyPath } from "../io/numpy/npy-target.js";
import { DISTRIBUTION_KEYS, type DistributionOptions } from "./options.js";
import { createStore } from "./stores.js";

/**
 * A matrix distributed over MPI ranks. Every rank must make the same calls on it, in the same order. Its properties and
 * views need no other rank.
 */
export class DistributedMatrix<D extends DType = DType> extends StoredMatrix<D> {
  declare readonly [SAME_KIND]: { [E in DType]: DistributedMatrix<E> };
  /** @internal */ declare readonly store: MpiStore;

  /** @internal */
  get placement(): Placement {
    return onRanks;
  }

  get tileSize(): number {
    return this.store.layout.distribution.tileSize;
  }

  /** The bytes of entries that this rank holds. */
  get localBytes(): number {
    return this.store.share.slots.reduce((sum, { rows, cols }) => sum + rows * cols * this.type.bytes, 0);
  }

  /** The rank that owns tile (i, j). */
  owner(i: number, j: number): number {
    checkInteger("The tile's row", i, 0, Math.ceil(this.rows / this.tileSize) - 1);
    checkInteger("The tile's column", j, 0, Math.ceil(this.cols / this.tileSize) - 1);
    const { distribution } = this.store.layout;
    return this.transposed ? distribution.owner(j, i) : distribution.owner(i, j);
  }

  /**
   * A copy on another grid, with other owners or with another tile size. If this view reads one triangle, only that
   * triangle is stored.
   */
  redistribute(options?: DistributionOptions): DistributedMatrix<D> {
    checkKeys("redistribute", options, DISTRIBUTION_KEYS);
    const { type, rows, cols, structure, store } = this;
    const band = intersection(this.shown, bandOf(structure));
    const wanted = { ...options, tileSize: options?.tileSize ?? this.tileSize };
    const target = this.over(
      createStore(store.world, "redistribute", { type, rows, cols, order: "row", band }, wanted),
    );
    return run(planCall("redistribute", [target, this], passOver(this, type)), (flow) => {
      const tiles = flow.input(target);
      retile(flow, flow.inOwnTiles(this).as(general), tiles);
      return (flow.keep(tiles) as DistributedMatrix<D>).as(structure);
    });
  }

  /**
   * Writes an .npy file on a file system that the ranks share, each rank its own tiles. It appears whole or not at all.
   */
  save(path: string | URL): void {
    const name = checkPath("save", path);
    requireNpyPath(name, "For another format, save what gather() returns with `ashlar/io`.");
    const { world } = this.store;
    const { layout, prepare } = planNpy(this);
    const step = <T>(action: () => T): T =>
      world.together(`save(#${this.store.id})`, () => explainingFailure("write", name, action));
    let pending: PendingFile | undefined;
    try {
      step(() => {
        if (world.rank !== 0) return;
        pending = new PendingFile(name);
        prepare(pending.descriptor);
      });
      const [temporary] = world.share("save", pending?.temporary ?? "");
      step(() => this.writeOwnTiles(temporary, layout));
      step(() => pending?.commit());
    } finally {
      pending?.close();
    }
  }

  private writeOwnTiles(path: string, layout: FileLayout): void {
    const { store, structure, transposed } = this;
    const file = openFile(path, "r+");
    const write = (tile: Matrix, i: number, j: number): void => {
      const place = { top: i * this.tileSize, left: j * this.tileSize, rows: tile.rows, cols: tile.cols };
      writeRectangle(file.descriptor, layout, place, tile.toTypedArray());
    };
    try {
      for (const slot of store.share.slots) {
        const stored = store.tile(slot);
        const seen = this.conjugated ? stored.H.T : stored;
        const [tile, i, j] = transposed ? [seen.T, slot.j, slot.i] : [seen, slot.i, slot.j];
        if (structure.stores(j - i)) write(i === j ? tile.as(structure) : tile, i, j);
        if (structure.isMirrored && !structure.stores(i - j))
          write(structure.kind === "hermitian" ? tile.H : tile.T, j, i);
      }
      flushFile(file.descriptor);
    } finally {
      file.close();
    }
  }
}
