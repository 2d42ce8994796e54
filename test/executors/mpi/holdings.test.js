// What each of many ranks holds besides its own tiles, found by routing the tasks of a call and running none.

import assert from "node:assert/strict";
import { test } from "node:test";
import { DistributedExecutor } from "../../../src/executors/mpi/distributed-executor.js";
import { blockCyclic, layoutFor } from "../../../src/executors/mpi/distribution.js";
import { DryRunStore } from "../../../src/executors/mpi/dry-run.js";
import { float64 } from "../../../src/matrix/scalar.js";
import { DistributedMatrix } from "../../../src/packages/mpi/distributed-matrix.js";
import { inDryRun } from "../../../src/planning/mpi.js";
import { eigh, Matrix, svd } from "../../support/library.js";

/** Notes when each rank first and last uses each copy that it has. */
class Ledger {
  #now = 0;
  #spans = [];
  #current = new Map();

  run({ reads, writes }, rank) {
    for (const { block } of [...reads, ...writes]) this.#use(block, rank);
    this.#now++;
  }

  move(block, from, to) {
    this.#current.get(block)?.delete(to);
    for (const rank of [from, to]) this.#use(block, rank);
    this.#now++;
  }

  /** The most entries that a rank holds at once. */
  get peak() {
    const changes = this.#spans.flatMap(({ rank, entries, first, last }) => [
      [first, rank, entries],
      [last + 0.5, rank, -entries],
    ]);
    const held = [];
    let peak = 0;
    for (const [, rank, change] of changes.sort((a, b) => a[0] - b[0])) {
      held[rank] = (held[rank] ?? 0) + change;
      peak = Math.max(peak, held[rank]);
    }
    return peak;
  }

  #use(block, rank) {
    if (block.owner === rank || block.isUniversal) return;
    const copies = this.#current.get(block) ?? this.#current.set(block, new Map()).get(block);
    if (!copies.has(rank)) {
      copies.set(rank, { rank, entries: block.rows * block.cols, first: this.#now });
      this.#spans.push(copies.get(rank));
    }
    copies.get(rank).last = this.#now;
  }
}

/** Whatever is fetched is random and positive, so that nothing fails and little deflates. */
class RoutingExecutor extends DistributedExecutor {
  close() {}
  dispatch() {}
  entriesOf({ layout }, isFetched) {
    if (!isFetched) return new DryRunStore(layout, []);
    return Matrix.generate(layout.rows, layout.cols, (i) => 1 + Math.sin(i * i) / 2);
  }
}

// Smaller tiles would be narrow beside the margins of the band's columns.
const [TILE, TILES, RANKS] = [32, 20, 10];
const n = TILE * TILES;

for (const grid of [
  [1, RANKS],
  [RANKS, 1],
]) {
  for (const routine of [eigh, svd]) {
    test(`${routine.name} on ${grid.join("×")} ranks borrows a rank's share and a few columns of tiles`, () => {
      const [distribution, ledger] = [blockCyclic(TILE, grid), new Ledger()];
      const store = new DryRunStore(layoutFor({ type: float64, rows: n, cols: n, order: "row" }, distribution), []);
      const createExecutor = () => new RoutingExecutor(RANKS, distribution, ledger);
      class RoutedMatrix extends DistributedMatrix {
        get placement() {
          return { ...inDryRun, plan: () => ({ tileSize: TILE, ranks: RANKS, createExecutor }) };
        }
      }
      routine(new RoutedMatrix(store).hermitian("lower"));
      const columns = ledger.peak / (n * TILE);
      assert.ok(columns > 0 && columns <= TILES / RANKS + 4, `${columns} columns of tiles`);
    });
  }
}
