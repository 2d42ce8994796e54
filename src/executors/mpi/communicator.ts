/**
 * The ranks of a job. Everything that they do together is a collective, which starts by checking that all have
 * made the same call. No rank is left waiting: one that fails or leaves in the meantime ends the job.
 */

import { ArgumentError, AshlarError, errorFromCode, messageOf } from "../../matrix/errors.js";
import { type MpiLibrary, nap, onExit, report } from "../../platform/mpi.js";
import type { Transport } from "../memory/scheduler.js";
import type { Recording, Span } from "../tracing/recording.js";
import { now } from "../tracing/recording.js";
import { POLL_NAP_MS, POLLS_BEFORE_NAP } from "../tuning.js";
import { noTraffic, type Traffic } from "./traffic.js";

/** How long a failing rank waits for the others to fail too, so that the job can end in good order. */
const EXIT_WAIT_MS = 2000;

/** MPI counts the bytes of a message in 32 bits. */
const LONGEST_MESSAGE = 2 ** 30;

export class Communicator implements Transport {
  readonly rank: number;
  readonly size: number;
  readonly traffic: Traffic = noTraffic();
  private collectives = 0;
  private isInCollective = false;
  /** On exit a rank tells the next one how many collectives it took part in. These are the counts received and sent. */
  private readonly exitNotices = new Float64Array(2);
  private hasPreviousLeft = false;

  /** @param currentRecording Gives the recording of the routine that is under way, if that is traced. */
  constructor(
    readonly library: MpiLibrary,
    private readonly currentRecording: () => Recording | undefined,
  ) {
    this.rank = library.rank;
    this.size = library.size;
    library.receive("control", library.addressOf(this.exitNotices), 8, this.neighbour(-1), 0, () => {
      this.hasPreviousLeft = true;
    });
    onExit((status) => this.leave(status));
  }

  poll(): boolean {
    const hasMoved = this.library.poll();
    if (this.hasPreviousLeft && this.isInCollective && this.exitNotices[0] < this.collectives) {
      this.library.abort(
        `Rank ${this.neighbour(-1)} has exited, but rank ${this.rank} needs it for a call on a distributed matrix.`,
      );
    }
    return hasMoved;
  }

  yieldCore(): void {
    this.library.yieldCore();
  }

  /** Starts a collective, which `end` must follow. Throws on every rank if their signatures differ. */
  begin(signature: string): void {
    if (this.isInCollective) this.abort(new Error("a callback used a distributed matrix"));
    const recording = this.currentRecording();
    if (recording) recording.ranks = this;
    this.collectives++;
    this.isInCollective = true;
    const hashes = this.allGatherNumber(hash(signature));
    const other = hashes.findIndex((value) => value !== hashes[0]);
    if (other < 0) return;
    const signatures = this.allGather(signature);
    this.end();
    throw new ArgumentError(
      `Every rank must make the same calls in the same order, but rank 0 made ${signatures[0]} and rank ${other} made ${signatures[other]}.`,
    );
  }

  end(): void {
    this.isInCollective = false;
  }

  /** A collective in which each rank runs `action` by itself. If one throws, all throw the lowest rank's error. */
  together<T>(signature: string, action: () => T): T {
    this.begin(signature);
    let outcome: { value: T } | { thrown: unknown };
    try {
      outcome = { value: action() };
    } catch (thrown) {
      outcome = { thrown };
    }
    const failures = this.allGather("thrown" in outcome ? describeFailure(outcome.thrown) : "");
    this.end();
    const rank = failures.findIndex((failure) => failure !== "");
    if (rank < 0 && "value" in outcome) return outcome.value;
    if (rank === this.rank && "thrown" in outcome) throw outcome.thrown;
    const [code, message] = JSON.parse(failures[rank]);
    throw errorFromCode(code, failures.every((it) => it === failures[0]) ? message : `On rank ${rank}: ${message}`);
  }

  /** A collective that gives every rank the value of each. The values travel as JSON. */
  share<T>(signature: string, value: T): T[] {
    this.begin(signature);
    const values = this.allGather(JSON.stringify([value]));
    this.end();
    return values.map((text) => JSON.parse(text)[0]);
  }

  /** A collective that runs `call`, in which the ranks may use `reduction` and `swap`. If it throws, the job ends. */
  collectively<T>(signature: string, call: () => T): T {
    this.begin(signature);
    try {
      return call();
    } catch (thrown) {
      return this.abort(thrown);
    } finally {
      this.end();
    }
  }

  /** A collective that sends each rank its entry of `outgoing`, and returns what each has sent. */
  trade(outgoing: readonly ArrayBufferView[]): ArrayBuffer[] {
    const { rank, size } = this;
    return this.collectively("trade", () => {
      const lengths = this.allGatherNumbers(Float64Array.from(outgoing, (message) => message.byteLength));
      const incoming = outgoing.map((_, from) => new Uint8Array(lengths[from * size + rank]));
      this.swap(outgoing, incoming);
      return incoming.map(({ buffer }) => buffer);
    });
  }

  /** Within a collective, returns the numbers of every rank, so that each rank can sum them in the same order. */
  reduction(mine: Float64Array): Float64Array[] {
    const all = this.allGatherNumbers(mine);
    this.traffic.reductions++;
    return Array.from({ length: this.size }, (_, rank) => all.subarray(rank * mine.length, (rank + 1) * mine.length));
  }

  /** Within a collective, sends one message to each rank and receives one from each. Empty messages are skipped. */
  swap(outgoing: readonly ArrayBufferView[], incoming: readonly ArrayBufferView[]): void {
    const { library, traffic } = this;
    // Until they are called, the callbacks also keep the arrays from the garbage collector.
    const pending = new Set<object>();
    for (const [way, messages] of [
      ["receive", incoming],
      ["send", outgoing],
    ] as const) {
      for (const [peer, message] of messages.entries()) {
        for (let at = 0; at < message.byteLength; at += LONGEST_MESSAGE) {
          const [part, bytes] = [{ message }, Math.min(message.byteLength - at, LONGEST_MESSAGE)];
          pending.add(part);
          library[way](
            "data",
            library.addressOf(message) + at,
            bytes,
            peer,
            0,
            this.recordMessage(way, { peer, bytes }, () => pending.delete(part)),
          );
          if (peer === this.rank) continue;
          traffic[way === "send" ? "bytesSent" : "bytesReceived"] += bytes;
          traffic[way === "send" ? "messagesSent" : "messagesReceived"]++;
        }
      }
    }
    this.waitUntil(() => pending.size === 0);
  }

  /** Wraps `done`, the callback for a completed message, so that a trace records the message. */
  recordMessage(name: string, details: Span["details"], done: () => void): () => void {
    const spans = this.currentRecording()?.spans;
    if (!spans) return done;
    const start = now();
    return () => {
      spans.push({ name, kind: "message", track: "messages", start, end: now(), details });
      done();
    };
  }

  /** Ends the job, because this rank alone cannot go on. */
  abort(thrown: unknown): never {
    return this.library.abort(`Rank ${this.rank} failed, which ends the job: ${messageOf(thrown)}`);
  }

  private allGather(text: string): string[] {
    const encoded = new TextEncoder().encode(text);
    const lengths = this.allGatherNumber(encoded.length);
    const longest = lengths.reduce((a, b) => Math.max(a, b));
    const padded = new Uint8Array(longest);
    padded.set(encoded);
    const all = longest === 0 ? padded : this.allGatherBytes(padded);
    return Array.from(lengths, (length, r) =>
      new TextDecoder().decode(all.subarray(r * longest, r * longest + length)),
    );
  }

  private allGatherNumber(value: number): Float64Array {
    return this.allGatherNumbers(Float64Array.of(value));
  }

  private allGatherNumbers({ buffer, byteOffset, byteLength }: Float64Array): Float64Array {
    if (byteLength === 0) return new Float64Array(0);
    return new Float64Array(this.allGatherBytes(new Uint8Array(buffer, byteOffset, byteLength)).buffer);
  }

  private allGatherBytes(mine: Uint8Array): Uint8Array {
    const all = new Uint8Array(this.size * mine.length);
    // Until it is called, the callback also keeps both arrays from the garbage collector.
    const pending = new Set([mine, all]);
    this.library.allGather(
      mine,
      all,
      this.recordMessage("all-gather", { bytes: mine.length }, () => pending.clear()),
    );
    this.waitUntil(() => pending.size === 0);
    return all;
  }

  private waitUntil(isOver: () => boolean): void {
    for (let turn = 0; !isOver(); turn++) {
      if (this.poll()) continue;
      if (turn > POLLS_BEFORE_NAP) nap(POLL_NAP_MS);
      else this.yieldCore();
    }
  }

  private leave(status: number): void {
    const { library, exitNotices } = this;
    if (this.isInCollective) this.abort(new Error("it exited in the middle of a call"));
    let pending = 2;
    exitNotices[1] = this.collectives;
    // The other ranks abort the job when they learn that this one has exited early, so a rank that has failed tells
    // them only after the barrier, which leaves it time to print its error.
    const announceExit = (): void =>
      library.send("control", library.addressOf(exitNotices) + 8, 8, this.neighbour(1), 0, () => pending--);
    if (status === 0) announceExit();
    library.barrier("control", () => {
      pending--;
      if (status !== 0) announceExit();
    });
    const deadline = status === 0 ? Infinity : Date.now() + EXIT_WAIT_MS;
    const haveAllLeft = (): boolean => pending === 0 && this.hasPreviousLeft;
    this.waitUntil(() => haveAllLeft() || Date.now() > deadline);
    // The launcher ends a job whose rank exits without finalizing.
    if (haveAllLeft()) library.finalize();
    else report(`Rank ${this.rank} exits with status ${status}, which ends the job.`);
  }

  private neighbour(direction: 1 | -1): number {
    return (this.rank + this.size + direction) % this.size;
  }
}

function describeFailure(thrown: unknown): string {
  return JSON.stringify([thrown instanceof AshlarError ? thrown.code : "argument", messageOf(thrown)]);
}

/** FNV-1a. */
export function hash(items: string | Iterable<number>): number {
  let state = 0x811c9dc5;
  for (const item of typeof items === "string" ? new TextEncoder().encode(items) : items) {
    state = Math.imul(state ^ item, 0x01000193);
  }
  return state >>> 0;
}
