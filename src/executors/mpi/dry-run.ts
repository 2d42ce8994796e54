/** Counts the messages of a call on any number of ranks, by routing its real tasks and running none. */

import { type Band, FULL } from "../../matrix/band.js";
import { allocate, type Matrix } from "../../matrix/matrix.js";
import type { Store } from "../../tasks/store.js";
import type { Layout } from "./distribution.js";
import type { SpreadBlock, SpreadGrid } from "./router.js";
import { SpreadExecutor, type SpreadStore } from "./spread-executor.js";
import type { Traffic } from "./traffic.js";

/** A distributed matrix without entries. */
export class PhantomStore implements SpreadStore {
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

export class CountingExecutor extends SpreadExecutor {
  private readonly traffic: readonly Traffic[];

  constructor({ layout, traffic }: PhantomStore) {
    const move = ({ type, rows, cols, expectedRows }: SpreadBlock, from: number, to: number): void => {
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
  protected entriesOf({ layout }: SpreadGrid, isFetched: boolean): Matrix | Store {
    if (!isFetched) return new PhantomStore(layout, this.traffic);
    const ones = allocate(layout.type, layout.rows, layout.cols);
    for (let i = 0; i < ones.rows; i++) for (let j = 0; j < ones.cols; j++) ones.write(i, j, 1);
    return ones;
  }
}
