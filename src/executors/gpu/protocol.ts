/**
 * What the calling thread and the GPU's worker agree on: addresses, the numbers of operations, messages and counters.
 */

import type { BackendHandle } from "../../kernels/backend.js";
import type { GraphMemory } from "../threads/graph.js";
import type { GpuAdapter, GpuStats } from "./reports.js";

/** A device's pool is a few large buffers, its slabs. An address holds the device, the slab and the byte. */
const SLAB_UNIT = 2 ** 33;
const DEVICE_UNIT = 2 ** 40;

export const slabAddress = (device: number, slab: number): number => device * DEVICE_UNIT + slab * SLAB_UNIT;
export const deviceOf = (address: number): number => Math.floor(address / DEVICE_UNIT);
export const slabOf = (address: number): number => Math.floor((address % DEVICE_UNIT) / SLAB_UNIT);
export const byteOf = (address: number): number => address % SLAB_UNIT;

/** The ids of the transfers in the device lane. A shader's id is twice its number, plus one for complex entries. */
export const TRANSFERS = { reserve: -1, upload: -2, download: -3 } as const;

/**
 * The layout of a batch of task records. It starts at a multiple of `alignment` words, as a WebGPU dynamic offset must,
 * with a header of four words.
 */
export const BATCH_WORDS = { alignment: 64, header: 4 } as const;

const STATS = [
  "dispatches",
  "submits",
  "bytesToDevice",
  "bytesToHost",
  "readBacks",
  "peakBytes",
  "flops",
  "hostFlops",
] as const;

/** Statistics in shared memory. */
export class Counters {
  constructor(readonly memory: BigInt64Array = new BigInt64Array(new SharedArrayBuffer(8 * STATS.length))) {}

  add(name: keyof GpuStats, amount: number): void {
    Atomics.add(this.memory, STATS.indexOf(name), BigInt(Math.round(amount)));
  }

  raise(name: keyof GpuStats, value: number): void {
    if (value > Counters.read(this.memory)[name]) Atomics.store(this.memory, STATS.indexOf(name), BigInt(value));
  }

  static read(memory: BigInt64Array | undefined): GpuStats {
    return Object.fromEntries(STATS.map((name, i) => [name, memory ? Number(Atomics.load(memory, i)) : 0])) as never;
  }
}

export interface WorkerStart {
  /** For each device, what `requestAdapter` is to look for. */
  readonly devices: readonly string[];
  /** A flag that is 1 from the start of a call until the worker has left the call's graph. */
  readonly busy: Int32Array;
}

/** The limits that all the devices satisfy. */
export interface Limits {
  readonly slabs: number;
  readonly slabBytes: number;
  readonly threads: number;
  readonly workgroupBytes: number;
}

/** The worker's only message, which says whether it could open the devices. */
export type Opening =
  { readonly adapters: readonly GpuAdapter[]; readonly limits: Limits } | { readonly failure: string };

/** Asks the worker to serve a graph until that is stopped. */
export interface JoinRequest {
  readonly memory: GraphMemory;
  readonly backend: BackendHandle;
  /** A number that changes only when the back end does. */
  readonly backendId: number;
  /** The size of each device's buffer of records. */
  readonly words: number;
  readonly counters: BigInt64Array;
  /** The log to write, if the call is traced: see log.ts. */
  readonly log?: Float64Array;
}
