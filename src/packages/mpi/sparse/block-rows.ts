/** The distribution of rows over the ranks in consecutive blocks, and its conversions from and to other layouts. */

import type { Communicator } from "../../../executors/mpi/communicator.js";
import type { MpiStore } from "../../../executors/mpi/executor.js";
import { fingerprint } from "../../../executors/mpi/fingerprint.js";
import { contains, FULL } from "../../../matrix/band.js";
import { allocate, Matrix } from "../../../matrix/matrix.js";
import type { ScalarType } from "../../../matrix/scalar.js";
import { allocateStorage } from "../../../matrix/storage.js";
import { assign } from "../../../matrix/strided.js";
import { general } from "../../../matrix/structure.js";
import type { Operand } from "../../../tasks/operand.js";
import type { Csr } from "../../sparse/storage/csr.js";
import { DistributedMatrix } from "../distributed-matrix.js";
import { createStore } from "../stores.js";

export class BlockRows {
  readonly first: number;
  readonly end: number;

  constructor(
    readonly world: Communicator,
    readonly size: number,
  ) {
    [this.first, this.end] = this.rangeOf(world.rank);
  }

  rangeOf(rank: number): [first: number, end: number] {
    const start = (r: number): number => Math.floor((r * this.size) / this.world.size);
    return [start(rank), start(rank + 1)];
  }

  /** One result of `make` for each rank. */
  byRank<T>(make: (first: number, end: number, rank: number) => T): T[] {
    return Array.from({ length: this.world.size }, (_, rank) => make(...this.rangeOf(rank), rank));
  }

  /** A collective that gives this rank's rows of X. One that is not distributed must be the same on every rank. */
  ownRows(X: Operand): Matrix {
    if (!(X instanceof DistributedMatrix)) {
      const whole = X instanceof Matrix ? X : X.gather();
      return this.world.together(fingerprint(whole), () => whole.slice(this.first, this.end));
    }
    const { store } = X.transposed || X.conjugated || X.structure !== general ? X.clone() : X;
    const own = allocate(X.type, this.end - this.first, X.cols);
    this.move(this.inTiles(store), this.inRows(store, own), X.type);
    return own;
  }

  /**
   * A collective that assembles every rank's rows into one matrix. It is distributed as `like` is, has the default
   * distribution if `like` is "spread", and otherwise is whole on every rank.
   */
  assemble(own: Matrix, like: Operand | "spread"): Operand {
    const { world, size } = this;
    const { type, cols } = own;
    if (like !== "spread" && !(like instanceof DistributedMatrix)) {
      const whole = allocate(type, size, cols);
      this.move(
        this.byRank(() => [own]),
        this.byRank((first, end) => [whole.slice(first, end)]),
        type,
      );
      return whole;
    }
    const { tileSize, grid = [world.size, 1] as const } = like === "spread" ? {} : like.store.layout.distribution;
    const store = createStore(
      world,
      "a sparse routine",
      { type, rows: size, cols, order: "row", band: FULL },
      { tileSize, grid },
    );
    this.move(this.inRows(store, own), this.inTiles(store), type);
    return new DistributedMatrix(store);
  }

  /** A collective that gives each rank its entry of `outgoing`, which may be none, and returns what each has sent. */
  tradeRows(type: ScalarType, outgoing: readonly (Csr | undefined)[]): Csr[] {
    const trade = (array: "rowStarts" | "columns" | "values"): ArrayBuffer[] =>
      this.world.trade(outgoing.map((A) => A?.[array] ?? new Int32Array(array === "rowStarts" ? 1 : 0)));
    const [starts, columns, values] = [trade("rowStarts"), trade("columns"), trade("values")];
    return starts.map((buffer, rank) => ({
      type,
      rows: buffer.byteLength / Int32Array.BYTES_PER_ELEMENT - 1,
      cols: this.size,
      rowStarts: new Int32Array(buffer),
      columns: new Int32Array(columns[rank]),
      values: new (type.precision === 8 ? Float64Array : Float32Array)(values[rank]),
    }));
  }

  /** For each rank: the parts of this rank's tiles that lie in its rows. */
  private inTiles(store: MpiStore): Matrix[][] {
    const { tileSize } = store.layout.distribution;
    return this.byRank((first, end) =>
      store.share.slots.flatMap((tile) => {
        const [from, to] = [Math.max(first - tile.i * tileSize, 0), Math.min(end - tile.i * tileSize, tile.rows)];
        return from < to ? [store.tile(tile).slice(from, to)] : [];
      }),
    );
  }

  /** For each rank: the parts of this rank's rows that lie in its tiles, in the same order. */
  private inRows({ layout: { distribution, reach } }: MpiStore, own: Matrix): Matrix[][] {
    const { first, end } = this;
    const { tileSize } = distribution;
    const parts = this.byRank((): Matrix[] => []);
    for (let i = Math.floor(first / tileSize); i * tileSize < end && first < end; i++) {
      const rows = own.slice(Math.max(i * tileSize, first) - first, Math.min((i + 1) * tileSize, end) - first);
      for (let j = 0; j * tileSize < own.cols; j++) {
        const part = rows.slice(0, rows.rows, j * tileSize, Math.min((j + 1) * tileSize, own.cols));
        if (contains(reach, i, j)) parts[distribution.owner(i, j)].push(part);
      }
    }
    return parts;
  }

  private move(sources: readonly Matrix[][], targets: readonly Matrix[][], type: ScalarType): void {
    const inLine = (parts: readonly Matrix[], buffer?: ArrayBuffer): { data: ArrayBufferView; copies: Matrix[] } => {
      const length = parts.reduce((sum, { rows, cols }) => sum + rows * cols * type.parts, 0);
      const data = buffer
        ? new (type.precision === 8 ? Float64Array : Float32Array)(buffer)
        : allocateStorage(type.precision, length);
      let at = 0;
      const copies = parts.map(({ rows, cols }) => {
        at += rows * cols * type.parts;
        return Matrix.fromArray(data.subarray(at - rows * cols * type.parts, at), rows, cols, { dtype: type.name });
      });
      return { data, copies };
    };
    const outgoing = sources.map((parts) => {
      const { data, copies } = inLine(parts);
      for (const [k, copy] of copies.entries()) assign(copy, parts[k]);
      return data;
    });
    for (const [rank, buffer] of this.world.trade(outgoing).entries()) {
      for (const [k, copy] of inLine(targets[rank], buffer).copies.entries()) assign(targets[rank][k], copy);
    }
  }
}
