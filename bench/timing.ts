/** Times one large call, and says what its time amounts to. */

import { setTimeout } from "node:timers/promises";
import type { DType } from "ashlar";
import { type Check, requireAccurate } from "./checks.js";

/** Long enough for idle threads to stop spinning. */
const PAUSE_MS = 200;

export function pause(): Promise<void> {
  return setTimeout(PAUSE_MS);
}

export async function timeChecked(name: string, run: () => Check): Promise<{ ms: number; remark: string }> {
  await pause();
  const start = performance.now();
  const check = run();
  const ms = performance.now() - start;
  return { ms, remark: requireAccurate(name, check) };
}

/** In GFLOP/s, given the flops that the call would take on real matrices. */
export function rateOf(flops: number, dtype: DType, ms: number): number {
  return (flops * (dtype.startsWith("complex") ? 4 : 1)) / ms / 1e6;
}

/** A target is set for one size, and a ratio at any other neither meets nor misses it. */
export function verdict(ratio: number, n: number, { size, target }: { size: number; target?: number }): string {
  if (target === undefined) return "";
  return n === size ? `≥ ${target}, ${ratio >= target ? "met" : "MISSED"}` : `≥ ${target} at ${size}`;
}
