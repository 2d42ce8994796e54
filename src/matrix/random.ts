/**
 * Counter-based random numbers: an entry is a hash of the seed and its position, so any part of a
 * random matrix can be made without the rest.
 */

import type { Precision } from "./scalar.js";
import type { StridedView } from "./strided-view.js";

/** A bijection on 32 bits in which every input bit affects every output bit. */
function mix(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x21f0aaad);
  x = Math.imul(x ^ (x >>> 15), 0x735a2d97);
  return x ^ (x >>> 15);
}

const GOLDEN = 0x9e3779b9 | 0;

export function randomSeed(): number {
  return Math.floor(Math.random() * 2 ** 53);
}

/** Row `i` of the endless random matrix of `seed`: the real number at each position, uniform in [0, 1). */
export function randomRow(seed: number, i: number, precision: Precision): (position: number) => number {
  const low = mix((seed | 0) + GOLDEN);
  const high = mix(Math.floor(seed / 2 ** 32) + low + GOLDEN);
  const first = mix(mix(i + low) ^ high);
  const second = mix(mix(i ^ high) + low);
  return (position) => {
    const leading = mix(mix(position + first) ^ second);
    if (precision === 4) return (leading >>> 8) * 2 ** -24;
    return ((leading >>> 8) * 2 ** 29 + (mix(leading + first + position) >>> 3)) * 2 ** -53;
  };
}

/** Fills the row-major A with the part of the random matrix of `seed` that starts at (top, left). */
export function fillRandom(A: StridedView, seed: number, top: number, left: number): void {
  const { data, type } = A;
  for (let i = 0; i < A.rows; i++) {
    const numberAt = randomRow(seed, top + i, type.precision);
    const start = A.offset + i * A.rowStride;
    for (let p = 0; p < A.cols * type.parts; p++) data[start + p] = numberAt(left * type.parts + p);
  }
}
