/** The public interface of `ashlar/gpu`. */

import gpuProgram from "#programs/gpu-worker";
import { Counters } from "../../executors/gpu/protocol.js";
import type { GpuAdapter, GpuStats } from "../../executors/gpu/reports.js";
import { checkChoice, checkInteger, checkKeys, describe, parseSize } from "../../matrix/arguments.js";
import { ArgumentError, formatBytes, ResourceError } from "../../matrix/errors.js";
import { LEAST_MEMORY } from "../../planning/gpu/accelerator.js";
import { openedGpu } from "../../planning/gpu/opened.js";
import { closeGpu, openGpu } from "./session.js";

export type { GpuAdapter, GpuStats };

export interface GpuSettings {
  /**
   * How many devices to open on the fastest adapter; 1 by default. A list names the adapter of each:
   * "high-performance", "low-power", or in Node a part of its name.
   */
  devices?: number | readonly string[];
  /** What a call may allocate on each device: bytes, or a size such as "256MiB"; 1 GiB by default. */
  memory?: number | string;
  /**
   * Lets the processor take part in products: a "static" share from measured rates, a "dynamic" one from a queue, or a
   * given share from 0 to 1. By default "none".
   */
  sharing?: "none" | "static" | "dynamic" | number;
}

export interface GpuInfo {
  /** One for each device. */
  adapters: GpuAdapter[];
  /** In bytes. */
  memory: number;
}

const MOST_DEVICES = 64;
const DEFAULT_MEMORY = 2 ** 30;

/**
 * Opens WebGPU, after which `target: "gpu"` works on this thread and in its `ashlar/async`. The statistics start anew.
 */
export async function enableGpu(settings?: GpuSettings): Promise<GpuInfo> {
  checkKeys("enableGpu", settings, ["devices", "memory", "sharing"]);
  const [devices, sharing] = [devicesOf(settings?.devices ?? 1), sharingOf(settings?.sharing ?? "none")];
  const memory = parseSize(settings?.memory ?? DEFAULT_MEMORY);
  if (memory < LEAST_MEMORY) {
    throw new ArgumentError(`memory must be at least ${formatBytes(LEAST_MEMORY)}, but is ${formatBytes(memory)}.`);
  }
  if (typeof SharedArrayBuffer === "undefined") {
    throw new ResourceError("The GPU needs a cross-origin isolated page: serve it with the COOP and COEP headers.");
  }
  const { adapters } = await openGpu({
    program: gpuProgram(),
    devices,
    memory,
    sharing,
    counters: new Counters().memory,
  });
  return { adapters: adapters.map((adapter) => ({ ...adapter })), memory };
}

/** Closes this thread's devices, and ends their worker. A process can exit without calling it. */
export function disableGpu(): void {
  closeGpu();
}

/** What the calls since `enableGpu` have done, the asynchronous ones included. */
export function gpuStats(): GpuStats {
  return Counters.read(openedGpu()?.request.counters);
}

function devicesOf(devices: unknown): string[] {
  if (!Array.isArray(devices)) return Array(checkInteger("devices", devices, 1, MOST_DEVICES)).fill("high-performance");
  checkInteger("The number of devices", devices.length, 1, MOST_DEVICES);
  const stray = devices.findIndex((name) => typeof name !== "string" || name === "");
  if (stray < 0) return [...devices];
  throw new ArgumentError(`A device is a power preference or an adapter's name, not ${describe(devices[stray])}.`);
}

function sharingOf(sharing: unknown): "static" | "dynamic" | number {
  if (typeof sharing === "number" && sharing >= 0 && sharing <= 1) return sharing;
  const choice = checkChoice("sharing, unless it is a number from 0 to 1,", sharing, ["none", "static", "dynamic"]);
  return choice === "none" ? 0 : choice;
}
