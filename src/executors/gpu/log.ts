/** What the devices have done in a traced call. Their worker writes it to shared memory. */

import { nameOf } from "../../kernels/targets/wgsl/shaders.js";
import type { Span } from "../tracing/recording.js";
import { TRANSFERS } from "./protocol.js";

/**
 * The numbers in an entry: the device, the operation, the start, the end, and the tasks or bytes. The log's first
 * number counts its entries.
 */
const ENTRY = 5;
const MOST_ENTRIES = 2 ** 20;

export function createLog(): Float64Array {
  return new Float64Array(new SharedArrayBuffer(8 * (1 + ENTRY * MOST_ENTRIES)));
}

export function writeLog(
  log: Float64Array,
  ...entry: [device: number, id: number, start: number, end: number, amount: number]
): void {
  if (log[0] < MOST_ENTRIES) log.set(entry, 1 + ENTRY * log[0]++);
}

export function* spansOfLog(log: Float64Array): Generator<Span> {
  for (let i = 0; i < log[0]; i++) {
    const [device, id, start, end, amount] = log.subarray(1 + ENTRY * i);
    if (id < 0) {
      const name = id === TRANSFERS.upload ? "upload" : "download";
      yield { name, kind: "transfer", track: `device ${device}, copies`, start, end, details: { bytes: amount } };
    } else {
      const name = nameOf(id >> 1);
      yield { name, kind: "task", track: `device ${device}`, start, end, details: { tasks: amount } };
    }
  }
}
