/** Counts the messages of a call on any number of ranks, by routing its real tasks and running none. */

import { type Band, FULL } from "../../matrix/band.js";
import { allocate, type Matrix } from "../../matrix/matrix.js";
import type { Store } from "../../tasks/store.js";
import type { DistributedStore } from "./distributed-executor.js";
import { DistributedExecutor } from "./distributed-executor.js";
import type { Layout } from "./distribution.js";
import type { DistributedBlock, DistributedGrid } from "./router.js";
import type { Traffic } from "./traffic.js";

/** A distributed matrix without entries. */
export class DryRunStore implements DistributedStore {
  readonly band: Band = FULL;
  readonly type: Layout["type"];
  readonly rows: number;
  readonly cols: number;

  /** @param traffic For each rank, where calls on this store add their counts. */
  constructor(
    readonly layout: Layout,
    readonly traffic: readonly Traffic[],
  ) {
    ({ type: this.type, rows: this.rows, cols: this.cols } = layout);
  }
}

export class CountingExecutor extends DistributedExecutor {
  private readonly traffic: readonly Traffic[];

  constructor({ layout, traffic }: DryRunStore) {
    const move = ({ type, rows, cols, expectedRows }: DistributedBlock, from: number, to: number): void => {
      const bytes = (expectedRows === undefined ? rows : expectedRows + 1) * cols * type.bytes;
      traffic[from].bytesSent += bytes;
      traffic[from].messagesSent++;
      traffic[to].bytesReceived += bytes;
      traffic[to].messagesReceived++;
    };
    super(traffic.length, layout.distribution, { run: () => {}, move });
    this.traffic = traffic;
  }

  close(): void {}

  protected dispatch(): void {}

  /** Whatever is fetched is all ones, which passes for finite entries, positive pivots and a fair condition. */
  protected entriesOf({ layout }: DistributedGrid, isFetched: boolean): Matrix | Store {
    if (!isFetched) return new DryRunStore(layout, this.traffic);
    const ones = allocate(layout.type, layout.rows, layout.cols);
    for (let i = 0; i < ones.rows; i++) for (let j = 0; j < ones.cols; j++) ones.write(i, j, 1);
    return ones;
  }
}
