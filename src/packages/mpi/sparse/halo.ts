/** The rows of other ranks that a rank's products need, level by level, and the exchange that fills them. */

import type { Communicator } from "../../../executors/mpi/communicator.js";
import type { Matrix } from "../../../matrix/matrix.js";
import type { Storage } from "../../../matrix/scalar.js";
import { allocateStorage } from "../../../matrix/storage.js";
import type { Peers } from "../../sparse/domain.js";
import { type Csr, canonical, selectedRows, stacked } from "../../sparse/storage/csr.js";
import type { BlockRows } from "./block-rows.js";

/** For each rank: the rows of a vector here that go to it, and those that come from it. */
interface Level {
  readonly sent: readonly Int32Array[];
  readonly received: readonly Int32Array[];
}

export interface Halo {
  /** The levels of the halo and the rows of A that they need, as in `Domain`. */
  readonly levels: readonly number[];
  readonly entries: Csr;
  readonly routes: readonly Level[];
}

/** A halo this small is always allowed, however few rows a rank has. */
const SMALL_HALO = 1024;

/** A collective that builds this rank's halo. See `DistributedSparse` for the depth. */
export function findHalo(layout: BlockRows, own: Csr, depth: number, isExactDepth: boolean): Halo {
  const { world, first, end } = layout;
  const places = new Map<number, number>();
  const [pieces, levels, routes]: [Csr[], number[], Level[]] = [[], [own.rows], []];
  for (let frontier = own; ; ) {
    const isNew = (j: number): boolean => (j < first || j >= end) && !places.has(j);
    const needed = Int32Array.from(new Set(frontier.columns.filter(isNew))).sort();
    const isLarge = places.size + needed.length > Math.max(own.rows, SMALL_HALO);
    if (routes.length > 0 && !isExactDepth && world.share("halo", isLarge).includes(true)) break;

    for (const j of needed) places.set(j, own.rows + places.size);
    const asked = layout.byRank((from, to) => needed.filter((j) => j >= from && j < to));
    const sent = world.trade(asked).map((buffer) => new Int32Array(buffer).map((j) => j - first));
    routes.push({ sent, received: asked.map((rows) => rows.map((j) => places.get(j) as number)) });
    pieces.push(frontier);
    levels.push(own.rows + places.size);
    if (routes.length === depth) break;
    frontier = stacked(
      layout.tradeRows(
        own.type,
        sent.map((rows) => selectedRows(own, rows)),
      ),
    );
  }
  const entries = { ...stacked(pieces), cols: own.rows + places.size };
  const { columns } = entries;
  for (let p = 0; p < columns.length; p++) {
    columns[p] = columns[p] >= first && columns[p] < end ? columns[p] - first : (places.get(columns[p]) as number);
  }
  return { levels, entries: canonical(entries), routes };
}

/** The `Peers` of a sparse solver under MPI. They may be used only within a collective. */
export class Neighbours implements Peers {
  readonly timings = { reduction: Infinity, messages: Infinity, copies: Infinity };

  constructor(
    private readonly world: Communicator,
    private readonly routes: readonly Level[],
  ) {}

  allGather(mine: Float64Array): Float64Array[] {
    const start = performance.now();
    const all = this.world.reduction(mine);
    this.timings.reduction = Math.min(this.timings.reduction, performance.now() - start);
    return all;
  }

  exchange(columns: readonly Matrix[], depth: number): void {
    const { world, timings } = this;
    const { precision, parts } = columns[0].type;
    const levels = this.routes.slice(0, depth);
    const messagesFor = (way: keyof Level): Storage[] =>
      Array.from({ length: world.size }, (_, rank) => {
        const rows = levels.reduce((sum, level) => sum + level[way][rank].length, 0);
        return allocateStorage(precision, rows * parts * columns.length);
      });
    const transfer = (way: keyof Level, message: Storage, rank: number): void => {
      let at = 0;
      for (const { data, offset } of columns) {
        for (const level of levels) {
          for (const row of level[way][rank]) {
            for (let p = offset + row * parts; p < offset + (row + 1) * parts; p++, at++) {
              if (way === "sent") message[at] = data[p];
              else data[p] = message[at];
            }
          }
        }
      }
    };

    const start = performance.now();
    const [outgoing, incoming] = [messagesFor("sent"), messagesFor("received")];
    for (const [rank, message] of outgoing.entries()) transfer("sent", message, rank);
    const sentAt = performance.now();
    world.swap(outgoing, incoming);
    const inTransit = performance.now() - sentAt;
    for (const [rank, message] of incoming.entries()) transfer("received", message, rank);
    world.traffic.haloExchanges++;
    if (depth > 1 || columns.length > 1) return;
    timings.messages = Math.min(timings.messages, inTransit);
    timings.copies = Math.min(timings.copies, performance.now() - start - inTransit);
  }
}
