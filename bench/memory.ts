/** The peak memory of `eigh`, in a fresh process. */

import { info } from "ashlar";
import { formatBytes } from "../src/matrix/errors.js";
import { answerOf, node } from "./programs.js";

/** The most numbers for each n², at this size. */
export const MEMORY_GOAL = { size: 4000, most: 4 } as const;

export function peakOfEigh(n: number): void {
  const { size, most } = MEMORY_GOAL;
  const { kernels: backend, threads } = info();
  const bytes = answerOf<number>(node("eigh-peak.ts", JSON.stringify({ n, backend, threads })));
  const squares = bytes / Float64Array.BYTES_PER_ELEMENT / n ** 2;
  const verdict = n === size ? `, ${squares <= most ? "met" : "MISSED"}` : ` at ${size}`;
  console.log(
    `\nPeak memory of eigh at n = ${n}, beside its input and the idle process: ${formatBytes(bytes)}, ` +
      `or ${squares.toFixed(2)} n² numbers (≤ ${most}${verdict})`,
  );
}
