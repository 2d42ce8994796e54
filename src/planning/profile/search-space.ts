/**
 * The choices that the tuner may make, and the rules that rule some out untried (Dongarra et al., "Accelerating
 * Numerical Dense Linear Algebra Calculations with GPUs", §1.2). A profile may hold no other values.
 */

import type { GemmTiling } from "../../kernels/targets/wgsl/tuning.js";
import { WORKGROUP } from "../../kernels/targets/wgsl/tuning.js";
import { CACHE_LINE, type Tuning } from "../../kernels/tuning.js";
import type { Caches } from "../../platform/hardware.js";
import type { Tuned } from "../tuning.js";

const KiB = 1024;

export const CHOICES = {
  microVectors: [1, 2, 3, 4, 5, 6],
  microColumns: [2, 4, 6, 8, 10, 12, 14],
  unroll: [1, 2, 4, 8],
  depthBlock: [192, 288, 384, 528, 768],
  leftBlockBytes: [48, 96, 160, 256, 448, 768, 1280].map((size) => size * KiB),
  productTile: [192, 288, 384, 528, 768],
  factorizationTile: [144, 192, 288, 384, 528],
  orthogonalTile: [144, 192, 288, 384],
} as const satisfies Record<keyof Tuned, readonly number[]>;

/** Two FMA units, each with a latency of four cycles, need this many independent sums to stay busy. */
const LEAST_SUMS = 8;

/** Why a micro-tile cannot be fast, if it cannot. */
export function flawOfShape({ microVectors, microColumns, registers, hasFma }: Tuning): string | undefined {
  const sums = microVectors * microColumns;
  // Besides the sums, the registers must hold a column of A, an entry of B, and a mask or a product.
  if (sums + microVectors + 2 > registers + Number(hasFma && microVectors === 1)) return "too many registers";
  if (sums < Math.max(LEAST_SUMS, registers / 2)) return "too few sums to hide the latency";
  return 3 * (microVectors + microColumns) > 2 * sums + microVectors ? "too many loads for its sums" : undefined;
}

/** Why cache blocks cannot be fast, if they cannot. */
export function flawOfBlocks(tuning: Tuning, { first, second }: Caches): string | undefined {
  const { depthBlock, leftBlockBytes, microVectors, microColumns, vectorBytes } = tuning;
  if (8 * microColumns * depthBlock > first) return "a panel of B overflows the first cache";
  if (leftBlockBytes > 0.9 * second) return "the block of A overflows the second cache";
  const strips = leftBlockBytes / (Math.max(microVectors * vectorBytes, CACHE_LINE) * depthBlock);
  return strips < 3 ? "too few strips of A share a panel of B" : undefined;
}

/** A thread's sums and staged entries must fit in `registers`, and a device must have room for two workgroups. */
const GPU = { registers: 96, workgroups: 2 } as const;

/** Why a tiling of float32 products cannot be fast on a device, if it cannot. */
export function flawOfTiling(
  { threads, sums, depth }: GemmTiling,
  limits: { readonly threads: number; readonly workgroupBytes: number },
): string | undefined {
  const [count, rows, cols] = [threads[0] * threads[1], threads[0] * sums[0], threads[1] * sums[1]];
  if (count > limits.threads) return "too many threads";
  if (count % WORKGROUP !== 0) return "a part of a warp";
  if (sums[0] * sums[1] + sums[0] + sums[1] > GPU.registers) return "too many registers";
  if (GPU.workgroups * 4 * (rows + cols) * depth > limits.workgroupBytes) return "too much workgroup memory";
  if (sums[0] * sums[1] < 2 * (sums[0] + sums[1])) return "too many loads for its sums";
  if ((Math.min(rows, cols) * depth) % count !== 0) return "threads are left over in staging";
  return Math.max(rows, cols) > 2 * Math.min(rows, cols) ? "too oblong" : undefined;
}
