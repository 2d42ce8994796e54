/** The list of shaders. Threads refer to a shader by its number, and the number of a gemm shader encodes its tiling. */

import { entrywiseShaders } from "./entrywise.js";
import { krylovShaders } from "./krylov.js";
import { dots, symv } from "./level2.js";
import { gemmShader, swapRows, trmm, trsm } from "./level3.js";
import { applySweeps, chaseWavefront, finishProduct, makeReflector } from "./reflectors.js";
import type { Shader } from "./shader.js";
import { TILING_CHOICES } from "./tiling-choices.js";
import type { GemmTiling } from "./tuning.js";

export const shaders = {
  ...entrywiseShaders,
  ...krylovShaders,
  ...{ dots, symv, swapRows, trmm, trsm, applySweeps, chaseWavefront, finishProduct, makeReflector },
};

const LISTED = Object.entries(shaders);

/** A tiling's number has five digits. Each is the index of one of its values in the matching list of choices. */
const DIGITS: readonly (readonly number[])[] = (["threads", "threads", "sums", "sums", "depth"] as const).map(
  (key) => TILING_CHOICES[key],
);
const BASE = Math.max(...DIGITS.map(({ length }) => length));

export function numberOf(shader: Shader | GemmTiling): number {
  if ("text" in shader) return LISTED.findIndex(([, listed]) => listed === shader);
  const values = [...shader.threads, ...shader.sums, shader.depth];
  return values.reduce((number, value, i) => number + DIGITS[i].indexOf(value) * BASE ** i, LISTED.length);
}

export function shaderOf(number: number): Shader {
  if (number < LISTED.length) return LISTED[number][1];
  const digit = (i: number): number => Math.floor((number - LISTED.length) / BASE ** i) % BASE;
  const [down, across, tall, wide, depth] = DIGITS.map((choices, i) => choices[digit(i)]);
  return gemmShader({ threads: [down, across], sums: [tall, wide], depth });
}

export function nameOf(number: number): string {
  return LISTED[number]?.[0] ?? "gemm";
}
