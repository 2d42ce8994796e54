/** Times one large call, and says what its time amounts to. */

import { setTimeout } from "node:timers/promises";
import type { DType } from "ashlar";
import { type Check, requireAccurate } from "./checks.js";

/** Long enough for idle threads to stop spinning. */
const PAUSE_MS = 200;

export function pause(): Promise<void> {
  return setTimeout(PAUSE_MS);
}

/**
 * A side repeats a short call until it has been timed for so long in its turn. Checks do not count, since ours are
 * plain loops and the peer's are not. The first call after a pause finds the caches cold.
 */
const TURN_MS = 60;

/** The best of the times that `timeOnce` gives in a turn. */
export async function timeTurn(timeOnce: () => number | Promise<number>): Promise<number> {
  let best = Infinity;
  for (let spent = 0; spent < TURN_MS; ) {
    const time = await timeOnce();
    best = Math.min(best, time);
    spent += time;
  }
  return best;
}

export async function timeChecked(name: string, run: () => Check): Promise<{ ms: number; remark: string }> {
  await pause();
  let remark = "";
  const ms = await timeTurn(() => {
    const start = performance.now();
    const check = run();
    const time = performance.now() - start;
    remark = requireAccurate(name, check);
    return time;
  });
  return { ms, remark };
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
