/**
 * One rank's part of a batch: its tasks, sends and receives, in the order that all ranks agree on. They go to the
 * local scheduler as ordinary tasks, so a send starts once its tile is written and a buffer is reused after its last
 * reader. Since every dependency points backwards in that one order, the ranks cannot deadlock.
 */

import type { Workspace } from "../../tasks/executor.js";
import { elimination } from "../../tasks/operations/elimination.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import type { Operation, Task } from "../../tasks/task.js";
import { LANES, URGENT } from "../../tasks/task.js";
import { Tile } from "../../tasks/tile.js";
import { check, View } from "../../tile/view.js";
import type { MemoryExecutor } from "../memory/executor.js";
import { Region } from "../memory/region.js";
import { RegionPool } from "../memory/region-pool.js";
import { SPARE_BUFFERS } from "../tuning.js";
import type { Communicator } from "./communicator.js";
import type { DistributedBlock, RouteListener } from "./router.js";

/** MPI guarantees only this many tags. They suffice, because fewer messages than this fit in the scheduler's window. */
const TAGS = 2 ** 15;

/** A block's entries on this rank. */
interface Copy {
  readonly block: DistributedBlock;
  /** Permanent storage, or a buffer from the first use to the last. */
  region: Region | undefined;
  readonly isPermanent: boolean;
  lastStep: number;
  isCurrent: boolean;
}

interface Step {
  readonly copies: readonly Copy[];
  start(regions: readonly Region[]): void;
}

export class Schedule implements RouteListener {
  private steps: Step[] = [];
  private readonly copies = new Map<DistributedBlock, Copy>();
  private readonly buffers: RegionPool;
  /** Messages so far, by peer. */
  private readonly sent: number[] = [];
  private readonly received: number[] = [];
  /** The offset that turns an address of the back end into an address of the process. */
  private readonly base: number;

  /**
   * @param permanent This rank's own storage for a block, if it has any.
   * @param spares How many buffers of a tile's size to keep free, for receiving ahead.
   */
  constructor(
    private readonly world: Communicator,
    private readonly local: MemoryExecutor,
    private readonly permanent: (block: DistributedBlock) => Region | undefined,
    spares: number,
  ) {
    const { handle } = local.backend;
    this.base = handle.name === "wasm" ? world.library.addressOf(new Uint8Array(handle.memory.buffer, 0, 1)) : 0;
    this.buffers = new RegionPool(
      (shape) => new Region(contiguousView(shape, local.reserve(shape.rows * shape.cols * shape.type.bytes))),
      ({ rows, expectedRows }) => (expectedRows !== undefined ? SPARE_BUFFERS : rows <= local.tileSize ? spares : 0),
    );
  }

  run(task: Task<DistributedBlock>, rank: number): void {
    if (rank !== this.world.rank) return;
    const { operation, reads, writes, scalars, isUrgent } = task;
    // A rank runs only its own tasks, so its progress is scaled to the whole call.
    const work = task.work * this.world.size;
    const copies = reads.concat(writes).map(({ block }) => this.copies.get(block) ?? this.newCopy(block));
    this.add(copies, (regions) =>
      this.local.submit({
        operation,
        reads: reads.map((tile, i) => tile.on(regions[i])),
        writes: writes.map((tile, i) => tile.on(regions[reads.length + i])),
        scalars,
        work,
        isUrgent: isUrgent || operation === elimination.tradeRows,
      }),
    );
  }

  move(block: DistributedBlock, from: number, to: number): void {
    const { rank } = this.world;
    if (from === rank) {
      const tag = nextTag(this.sent, to);
      this.add([this.copies.get(block) ?? this.newCopy(block)], ([region]) => this.send(block, region, to, tag));
    } else if (to === rank) {
      const tag = nextTag(this.received, from);
      this.add([this.newCopy(block)], ([region]) => this.receive(block, region, from, tag));
    }
  }

  /** Hands the batch to the local scheduler. */
  dispatch(): void {
    for (const [block, copy] of this.copies) {
      if (block.owner === undefined && !block.isDiscarded && block.holders.includes(this.world.rank)) continue;
      this.copies.delete(block);
      this.retire(copy);
    }
    for (const [index, { copies, start }] of this.steps.entries()) {
      for (const copy of copies) copy.region ??= this.buffers.take(copy.block);
      start(copies.map(({ region }) => region as Region));
      for (const copy of copies) if (copy.lastStep === index) this.afterLastStep(copy);
    }
    this.steps = [];
  }

  private add(copies: readonly Copy[], start: Step["start"]): void {
    for (const copy of copies) copy.lastStep = this.steps.length;
    this.steps.push({ copies, start });
  }

  private newCopy(block: DistributedBlock): Copy {
    const stale = this.copies.get(block);
    if (stale) this.retire(stale);
    const region = this.permanent(block);
    const copy = { block, region, isPermanent: region !== undefined, lastStep: -1, isCurrent: true };
    this.copies.set(block, copy);
    return copy;
  }

  private retire(copy: Copy): void {
    copy.isCurrent = false;
    if (copy.lastStep < 0) this.afterLastStep(copy);
  }

  private afterLastStep(copy: Copy): void {
    copy.lastStep = -1;
    if (!copy.isCurrent && !copy.isPermanent && copy.region) this.buffers.release(copy.region);
  }

  private send(block: DistributedBlock, source: Region, peer: number, tag: number): void {
    const { library, traffic } = this.world;
    const buffer = isContiguous(source.view, block) ? source : this.buffers.take(block);
    if (buffer !== source) this.copy(source, buffer);
    const { view } = buffer;
    this.post([buffer], [], (done) => {
      const bytes = this.usedBytes(block, view);
      traffic.bytesSent += bytes;
      traffic.messagesSent++;
      library.send(
        "data",
        this.base + view.address,
        bytes,
        peer,
        tag,
        this.world.recordMessage("send", { peer, bytes }, done),
      );
    });
    if (buffer !== source) this.buffers.release(buffer);
  }

  private receive(block: DistributedBlock, target: Region, peer: number, tag: number): void {
    const { library, traffic } = this.world;
    const buffer = isContiguous(target.view, block) ? target : this.buffers.take(block);
    const { view } = buffer;
    this.post([], [buffer], (done) => {
      const arrive = this.world.recordMessage("receive", { peer }, done);
      library.receive("data", this.base + view.address, view.rows * view.cols * view.type.bytes, peer, tag, () => {
        traffic.bytesReceived += this.usedBytes(block, view);
        traffic.messagesReceived++;
        arrive();
      });
    });
    if (buffer === target) return;
    this.copy(buffer, target);
    this.buffers.release(buffer);
  }

  /** A buffer of pivot rows says in its first entry how many rows follow the first. */
  private usedBytes({ type, rows, cols, expectedRows }: DistributedBlock, view: View): number {
    if (expectedRows === undefined) return rows * cols * type.bytes;
    return (this.local.inArena(view.slice(0, 1, 0, 1)).data[0] + 1) * cols * type.bytes;
  }

  private post(reads: Region[], writes: Region[], post: Task["post"]): void {
    const whole = (region: Region): Tile<Region> => new Tile(region);
    const tiles = { reads: reads.map(whole), writes: writes.map(whole) };
    this.local.submit({ operation: MESSAGE, ...tiles, scalars: [], work: 0, isUrgent: true, post });
  }

  private copy(source: Region, target: Region): void {
    const task = entrywise.copy.task<Region>({ X: new Tile(source), Y: new Tile(target) }, URGENT);
    this.local.submit({ ...task, work: 0 });
  }
}

/**
 * The operation of a send or a receive. It has no body, since the calling thread starts such a task with `Task.post`.
 */
const MESSAGE: Operation = { id: -1, lane: LANES.message, run: () => check(false) };

function nextTag(counts: number[], peer: number): number {
  counts[peer] = ((counts[peer] ?? 0) + 1) % TAGS;
  return counts[peer];
}

function contiguousView({ type, rows, cols, order }: Workspace, address: number): View {
  return View.strided(type, address, rows, cols, order, order === "row" ? cols : rows);
}

function isContiguous(view: View, block: DistributedBlock): boolean {
  const { rows, cols, rowStride, colStride } = contiguousView(block, 0);
  return (rows === 1 || view.rowStride === rowStride) && (cols === 1 || view.colStride === colStride);
}
