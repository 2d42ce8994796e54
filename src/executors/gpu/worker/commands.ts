/**
 * One call's buffers and commands on one device. No data reaches the host until every earlier command is known to have
 * run without an error.
 */

import type { Core } from "../../../kernels/core.js";
import type { View } from "../../../tile/view.js";
import type { Decoded } from "../../threads/records.js";
import { SUBMISSIONS } from "../../tuning.js";
import { byteOf, type Counters, slabOf } from "../protocol.js";
import { type Device, USAGE } from "./device.js";
import { Records } from "./records.js";
import { gather, scatter } from "./staging.js";
import type { DeviceTimer } from "./timer.js";

export interface Call {
  readonly core: Core;
  /** The size, in 32-bit words, of the buffer that holds the tasks' records. */
  readonly words: number;
  readonly counters: Counters;
  fail(thrown: unknown): void;
}

interface Download {
  readonly source: View;
  readonly target: View;
  /** The download's offset in the buffer that is read back. */
  readonly byte: number;
  readonly done: () => void;
}

/** Downloads share a buffer up to this size. */
const READ_BACK_BYTES = 2 ** 25;
const MAP_FOR_READING = 1;

/**
 * The error scopes, outermost first. Running out of memory makes later commands invalid too, so it is reported first.
 */
const ERRORS = ["out-of-memory", "internal", "validation"] as const;

const bytesOf = ({ type, rows, cols }: View): number => rows * cols * type.bytes;

export class Commands {
  private readonly gpu: GPUDevice;
  private readonly records: Records;
  private readonly recordBuffer: GPUBuffer;
  private readonly slabs: GPUBuffer[] = [];
  private readonly readBacks: GPUBuffer[] = [];
  private bindings: GPUBindGroup | undefined;
  private pending: { readonly encoder: GPUCommandEncoder; readonly pass: GPUComputePassEncoder } | undefined;
  private work = 0;
  private downloads: Download[] = [];
  private downloadBytes = 0;
  private readonly inFlight: Promise<void>[] = [];
  /** Rejects if any submission so far has had an error. */
  private errorChecks: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly device: Device,
    private readonly call: Call,
    private readonly timer?: DeviceTimer,
  ) {
    this.gpu = device.gpu;
    this.openScopes();
    this.records = new Records(call.words);
    const usage = USAGE.uniform | USAGE.storage | USAGE.copyTarget;
    this.recordBuffer = this.gpu.createBuffer({ size: 4 * call.words, usage });
  }

  /** Whether to submit now: the host is waiting for a download, or enough work has gathered to start the device on. */
  get isDue(): boolean {
    return this.downloads.length > 0 || this.work >= SUBMISSIONS.work;
  }

  /**
   * Creates the buffer of the next slab. The tasks that reserve slabs are urgent and depend on nothing, so they arrive
   * in order.
   */
  reserve(slab: View): void {
    const usage = USAGE.storage | USAGE.copySource | USAGE.copyTarget;
    this.slabs.push(this.gpu.createBuffer({ size: bytesOf(slab), usage }));
    this.bindings = this.device.bind(this.recordBuffer, this.slabs);
    this.call.counters.raise(
      "peakBytes",
      this.slabs.reduce((sum, { size }) => sum + size, this.recordBuffer.size),
    );
  }

  upload(source: View, target: View): void {
    // `writeBuffer` joins the device's queue at once, so it would overtake encoded commands that still read the old
    // contents.
    if (this.pending) this.submit();
    const [slab, byte] = [this.slabs[slabOf(target.address)], byteOf(target.address)];
    const stop = this.timer?.transfer("upload", bytesOf(target));
    gather(this.call.core, source, (numbers, at) => this.gpu.queue.writeBuffer(slab, byte + 4 * at, numbers));
    stop?.();
    this.call.counters.add("bytesToDevice", bytesOf(target));
  }

  download(source: View, target: View, done: () => void): void {
    if (this.downloadBytes > 0 && this.downloadBytes + bytesOf(source) > READ_BACK_BYTES) this.submit();
    this.downloads.push({ source, target, byte: this.downloadBytes, done });
    this.downloadBytes += bytesOf(source);
  }

  /** Encodes a batch of tasks that share the shader `id`. The first scalar of a task is its number of workgroups. */
  dispatch(id: number, tasks: readonly Decoded[], work: number): void {
    const { start, count } = this.records.add(tasks);
    if (count > 0) {
      const groups = tasks.slice(0, count).reduce((most, { scalars }) => Math.max(most, scalars[0]), 0);
      const encoder = this.pending?.encoder ?? this.gpu.createCommandEncoder();
      this.pending ??= { encoder, pass: encoder.beginComputePass() };
      const { pass } = this.pending;
      pass.setPipeline(this.device.pipeline(id, this.slabs.length));
      pass.setBindGroup(0, this.bindings as GPUBindGroup, [4 * start]);
      pass.dispatchWorkgroups(Math.min(groups, this.gpu.limits.maxComputeWorkgroupsPerDimension), count);
      this.call.counters.add("dispatches", 1);
      this.timer?.dispatch(id, count, work);
    }
    if (count === tasks.length) this.work += work;
    else {
      this.submit();
      this.dispatch(id, tasks.slice(count), work);
    }
  }

  submit(): void {
    const { gpu, records, downloads, downloadBytes, call } = this;
    const encoder = this.pending?.encoder ?? gpu.createCommandEncoder();
    this.pending?.pass.end();
    if (records.length > 0) gpu.queue.writeBuffer(this.recordBuffer, 0, records.words, 0, records.length);
    const buffer = downloadBytes > 0 ? this.takeReadBack(downloadBytes) : undefined;
    for (const { source, byte } of downloads) {
      const { address } = source;
      encoder.copyBufferToBuffer(
        this.slabs[slabOf(address)],
        byteOf(address),
        buffer as GPUBuffer,
        byte,
        bytesOf(source),
      );
    }
    gpu.queue.submit([encoder.finish()]);
    call.counters.add("submits", 1);
    [this.pending, this.downloads, this.downloadBytes, this.work, records.length] = [undefined, [], 0, 0, 0];

    this.errorChecks = Promise.all([this.errorChecks, this.closeScopes()]);
    this.openScopes();
    const stop = this.timer?.submit();
    const arrival = buffer ? buffer.mapAsync(MAP_FOR_READING, 0, downloadBytes) : gpu.queue.onSubmittedWorkDone();
    const delivery = this.verify(this.errorChecks, arrival).then(() => {
      stop?.();
      if (buffer) this.deliver(buffer, downloads, downloadBytes);
    });
    this.inFlight.push(delivery.catch(call.fail));
  }

  /** Waits until the device is not too far behind. */
  async throttle(): Promise<void> {
    while (this.inFlight.length > SUBMISSIONS.inFlight) await this.inFlight.shift();
  }

  /** Drops what has not been submitted, waits for the rest, and gives all memory back. */
  async close(): Promise<void> {
    this.pending?.pass.end();
    await Promise.allSettled([this.closeScopes(), ...this.inFlight]);
    for (const buffer of [this.recordBuffer, ...this.slabs, ...this.readBacks]) buffer.destroy();
  }

  private async verify(errorChecks: Promise<unknown>, arrival: Promise<unknown>): Promise<void> {
    const outcomes = await Promise.allSettled([errorChecks, arrival]);
    const failure = outcomes.find((outcome) => outcome.status === "rejected");
    // A download can fail just before WebGPU reports the device as lost, so wait for that report.
    if (failure && outcomes[0].status === "fulfilled") await this.gpu.queue.onSubmittedWorkDone().catch(() => {});
    const { loss } = this.device;
    if (loss) throw new Error(`its device was lost (${loss}). Call again, and it is opened anew.`);
    if (failure) throw failure.reason;
  }

  private deliver(buffer: GPUBuffer, downloads: readonly Download[], bytes: number): void {
    const { core, counters } = this.call;
    const numbers = new Float32Array(buffer.getMappedRange(0, bytes));
    counters.add("readBacks", 1);
    counters.add("bytesToHost", bytes);
    for (const { source, target, byte, done } of downloads) {
      const stop = this.timer?.transfer("download", bytesOf(source));
      scatter(core, numbers.subarray(byte / 4), target);
      stop?.();
      done();
    }
    buffer.unmap();
  }

  /**
   * A free buffer to read `bytes` back through, or a new one. Such buffers lie in the host's memory, not the device's.
   */
  private takeReadBack(bytes: number): GPUBuffer {
    const free = this.readBacks.find(({ size, mapState }) => size >= bytes && mapState === "unmapped");
    if (free) return free;
    const size = bytes > READ_BACK_BYTES ? bytes : 2 ** Math.ceil(Math.log2(bytes));
    this.readBacks.push(this.gpu.createBuffer({ size, usage: USAGE.mapRead | USAGE.copyTarget }));
    return this.readBacks[this.readBacks.length - 1];
  }

  private openScopes(): void {
    for (const filter of ERRORS) this.gpu.pushErrorScope(filter);
  }

  private async closeScopes(): Promise<void> {
    const [memory, ...others] = (await Promise.all(ERRORS.map(() => this.gpu.popErrorScope()))).reverse();
    if (memory) throw new Error('it is out of memory. Give enableGpu a lower "memory".');
    for (const error of others) if (error) throw new Error(error.message);
  }
}
