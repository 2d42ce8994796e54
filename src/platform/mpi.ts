/** A real MPI library through `koffi`: Open MPI, or one with the MPICH ABI. Every operation is non-blocking. */

import { writeSync } from "node:fs";
import type * as Koffi from "koffi";
import { environmentVariable } from "./environment.js";
import { type Ffi, loadFfi } from "./native.js";

/**
 * What differs between Open MPI and MPICH. A handle is the address of a global object in the one, and a 32-bit constant
 * in the other.
 */
interface Abi {
  readonly name: "Open MPI" | "MPICH";
  readonly handleType: "intptr_t" | "int32_t";
  readonly handleWords: 1 | 2;
  readonly world: number;
  readonly byte: number;
  readonly ignoredStatuses: number;
}

const OPEN_MPI_FILES = ["libmpi.so.40", "libmpi.40.dylib"];
const MPICH_FILES = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];
const THREAD_FUNNELED = 1;

/**
 * Each channel is a duplicate of the world communicator, so its messages never match another channel's or the
 * application's own.
 */
export type Channel = "data" | "control";

type Done = () => void;

export class MpiLibrary {
  readonly name: string;
  readonly rank: number;
  readonly size: number;
  private readonly koffi: Ffi = loadFfi();
  private readonly library: Koffi.LibraryHandle = openLibrary(this.koffi);
  private readonly abi: Abi = detectAbi(this.koffi, this.library);
  private readonly call = {
    isend: this.bind("Isend", "intptr_t", "int", "handle", "int", "int", "handle", "void *"),
    irecv: this.bind("Irecv", "intptr_t", "int", "handle", "int", "int", "handle", "void *"),
    iallgather: this.bind("Iallgather", "intptr_t", "int", "handle", "intptr_t", "int", "handle", "handle", "void *"),
    ibarrier: this.bind("Ibarrier", "handle", "void *"),
    testsome: this.bind("Testsome", "int", "void *", "void *", "void *", "intptr_t"),
  };
  readonly yieldCore: () => void = this.koffi.load(null).func("int sched_yield()");
  private readonly channels: Record<Channel, number>;
  private readonly ownsMpi: boolean;
  /** The pending requests, and what to call when each completes. */
  private requests = new Int32Array(0);
  private completed = new Int32Array(0);
  private readonly callbacks: Done[] = [];
  private readonly word = new Int32Array(2);

  constructor() {
    const { word, abi } = this;
    this.name = abi.name;
    this.bind("Initialized", "void *")(word);
    this.ownsMpi = word[0] === 0;
    if (this.ownsMpi) this.bind("Init_thread", "void *", "void *", "int", "void *")(null, null, THREAD_FUNNELED, word);
    const query = (name: string): number => {
      this.bind(name, "handle", "void *")(abi.world, word);
      return word[0];
    };
    const duplicate = (): number => {
      const low = query("Comm_dup");
      return abi.handleWords === 1 ? low : (low >>> 0) + word[1] * 2 ** 32;
    };
    this.rank = query("Comm_rank");
    this.size = query("Comm_size");
    this.channels = { data: duplicate(), control: duplicate() };
  }

  addressOf(data: ArrayBufferView): number {
    return Number(this.koffi.address(data));
  }

  send(channel: Channel, address: number, bytes: number, peer: number, tag: number, done: Done): void {
    this.call.isend(address, bytes, this.abi.byte, peer, tag, this.channels[channel], this.word);
    this.track(done);
  }

  /** Posts a receive. The message may be shorter than `bytes`. */
  receive(channel: Channel, address: number, bytes: number, peer: number, tag: number, done: Done): void {
    this.call.irecv(address, bytes, this.abi.byte, peer, tag, this.channels[channel], this.word);
    this.track(done);
  }

  allGather(mine: Uint8Array, all: Uint8Array, done: Done): void {
    const { byte } = this.abi;
    const [from, to] = [this.addressOf(mine), this.addressOf(all)];
    this.call.iallgather(from, mine.length, byte, to, mine.length, byte, this.channels.data, this.word);
    this.track(done);
  }

  barrier(channel: Channel, done: Done): void {
    this.call.ibarrier(this.channels[channel], this.word);
    this.track(done);
  }

  /** Lets the library make progress, calls back for what has completed, and says whether anything has. */
  poll(): boolean {
    const { callbacks, requests, word } = this;
    const { handleWords, ignoredStatuses } = this.abi;
    if (callbacks.length === 0) return false;
    this.call.testsome(callbacks.length, requests, word, this.completed, ignoredStatuses);
    if (word[0] <= 0) return false;
    // The last request fills each gap. Going from the highest index down ensures that it is never one that has
    // completed.
    const finished = Array.from(this.completed.subarray(0, word[0]).sort().reverse(), (index) => {
      const [done, last] = [callbacks[index], callbacks.length - 1];
      requests.copyWithin(index * handleWords, last * handleWords, (last + 1) * handleWords);
      callbacks[index] = callbacks[last];
      callbacks.pop();
      return done;
    });
    for (const done of finished) done();
    return true;
  }

  finalize(): void {
    if (this.ownsMpi) this.bind("Finalize")();
  }

  /** Prints the message on stderr, and ends every rank. */
  abort(message: string): never {
    report(message);
    // The launcher may kill this process before it has passed the message on.
    nap(100);
    this.bind("Abort", "handle", "int")(this.abi.world, 1);
    return process.abort();
  }

  private track(done: Done): void {
    const { handleWords } = this.abi;
    const index = this.callbacks.push(done) - 1;
    if (index === this.completed.length) {
      const grown = new Int32Array(2 * (index + 1) * handleWords);
      grown.set(this.requests);
      this.requests = grown;
      this.completed = new Int32Array(2 * (index + 1));
    }
    for (let i = 0; i < handleWords; i++) this.requests[index * handleWords + i] = this.word[i];
  }

  /** MPI's default error handler ends the job with a message, so the functions' results need no check. */
  private bind(name: string, ...parameters: string[]): (...args: unknown[]) => number {
    const types = parameters.map((type) => (type === "handle" ? this.abi.handleType : type));
    return this.library.func(`MPI_${name}`, "int", types);
  }
}

const sleeper = new Int32Array(new SharedArrayBuffer(4));

export function nap(milliseconds: number): void {
  Atomics.wait(sleeper, 0, 0, milliseconds);
}

export function report(message: string): void {
  writeSync(2, `ashlar: ${message}\n`);
}

export function onExit(handler: (status: number) => void): void {
  // Node reports an uncaught error with the status 0 here, and in `exitCode`.
  process.on("exit", (status) => handler(status || Number(process.exitCode ?? 0)));
}

/** Loads the MPI library that belongs to the launcher. With any other, each process would be a job of its own. */
function openLibrary(koffi: Ffi): Koffi.LibraryHandle {
  // UCX otherwise patches the allocator's system calls as it loads, while V8's threads are using them.
  process.env.UCX_MEM_EVENTS ??= "n";
  const chosen = environmentVariable("ASHLAR_MPI");
  const isOpenMpi = environmentVariable("OMPI_COMM_WORLD_SIZE") !== undefined;
  const isMpich = environmentVariable("PMI_SIZE") !== undefined;
  const files = chosen
    ? [chosen]
    : isOpenMpi
      ? OPEN_MPI_FILES
      : isMpich
        ? MPICH_FILES
        : [...OPEN_MPI_FILES, ...MPICH_FILES];
  for (const file of files) {
    try {
      // Open MPI's plug-ins look for its symbols in the global scope.
      return koffi.load(file, { global: true });
    } catch {
      // This library is not installed, but the next one may be.
    }
  }
  throw new Error(`no MPI library could be loaded (tried ${files.join(", ")})`);
}

function detectAbi(koffi: Ffi, library: Koffi.LibraryHandle): Abi {
  const addressOf = (symbol: string): number => Number(koffi.address(library.symbol(symbol)));
  try {
    const [world, byte] = [addressOf("ompi_mpi_comm_world"), addressOf("ompi_mpi_byte")];
    return { name: "Open MPI", handleType: "intptr_t", handleWords: 2, world, byte, ignoredStatuses: 0 };
  } catch {
    return {
      name: "MPICH",
      handleType: "int32_t",
      handleWords: 1,
      world: 0x44000000,
      byte: 0x4c00010d,
      ignoredStatuses: 1,
    };
  }
}
