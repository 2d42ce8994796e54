/**
 * Dense random unitary matrices of any order that multiply a vector in O(n log n) time and O(n) memory.
 * Only arithmetic and square roots are used: sines and cosines differ between JavaScript engines.
 */

import { randomRow } from "../../matrix/random.js";
import { diagonal, type Factor, zeroLine, zeros } from "./lines.js";

/** One round spreads an entry over the whole vector, but unevenly. After three, entries are close to normal. */
const ROUNDS = 3;

export interface Unitary {
  readonly forward: Factor;
  readonly adjoint: Factor;
}

/** Numbers uniform in [0, 1). They come from row −1, so they are independent of `Matrix.random` with the same seed. */
export function randomStream(seed: number): () => number {
  const numberAt = randomRow(seed, -1, 8);
  let position = 0;
  return () => numberAt(position++);
}

/** @param parts 1 for a real matrix, and 2 for a complex one. */
export function randomUnitary(n: number, parts: number, random: () => number): Unitary {
  const spare = zeros(n);
  const factors = Array.from({ length: ROUNDS }, () => [phases(n, parts, random), butterfly(spare, random)]).flat();
  return {
    forward: (x) => {
      for (const factor of factors) factor.forward(x);
    },
    adjoint: (x) => {
      for (let k = factors.length - 1; k >= 0; k--) factors[k].adjoint(x);
    },
  };
}

/** A diagonal of random signs, or of complex numbers of modulus 1. */
function phases(n: number, parts: number, random: () => number): Unitary {
  const d = zeroLine(n, parts);
  for (let k = 0; k < n; k++) {
    if (parts === 1) d[0][k] = random() < 0.5 ? -1 : 1;
    else [d[0][k], d[1][k]] = normalized(random() - 0.5, random() - 0.5);
  }
  return { forward: diagonal(d), adjoint: diagonal(parts === 1 ? d : [d[0], d[1].map((im) => -im)]) };
}

/** A random permutation, and then enough shuffles for every entry to reach every other. */
function butterfly(spare: Float64Array, random: () => number): Unitary {
  const n = spare.length;
  const rotations = zeros(n - (n % 2));
  // Angles near 45° share an entry out evenly. They vary so that their rounding errors do not add up.
  for (let k = 0; k < rotations.length; k += 2)
    [rotations[k], rotations[k + 1]] = normalized(1 + random(), 1 + random());
  const permutation = new Uint32Array(n);
  for (let k = 0; k < n; k++) {
    const other = Math.floor(random() * (k + 1));
    permutation[k] = permutation[other];
    permutation[other] = k;
  }
  // The count is odd, so that the vector ends where it began and not in `spare`.
  const shuffles = (32 - Math.clz32(n)) | 1;
  return {
    forward: (x) => {
      for (const part of x) {
        for (let k = 0; k < n; k++) spare[k] = part[permutation[k]];
        for (let s = 0; s < shuffles; s++) shuffle(s % 2 ? spare : part, s % 2 ? part : spare, rotations, n);
      }
    },
    adjoint: (x) => {
      for (const part of x) {
        for (let s = 0; s < shuffles; s++) unshuffle(s % 2 ? part : spare, s % 2 ? spare : part, rotations, n);
        for (let k = 0; k < n; k++) part[permutation[k]] = spare[k];
      }
    },
  };
}

/** Interleaves the two halves of a vector, and rotates each pair that meets. The middle one of an odd n goes last. */
function shuffle(to: Float64Array, from: Float64Array, rotations: Float64Array, n: number): void {
  const pairs = n >>> 1;
  const second = n - pairs;
  for (let k = 0; k < pairs; k++) {
    const c = rotations[2 * k];
    const s = rotations[2 * k + 1];
    const a = from[k];
    const b = from[second + k];
    to[2 * k] = c * a + s * b;
    to[2 * k + 1] = c * b - s * a;
  }
  if (second > pairs) to[n - 1] = from[pairs];
}

function unshuffle(to: Float64Array, from: Float64Array, rotations: Float64Array, n: number): void {
  const pairs = n >>> 1;
  const second = n - pairs;
  for (let k = 0; k < pairs; k++) {
    const c = rotations[2 * k];
    const s = rotations[2 * k + 1];
    const a = from[2 * k];
    const b = from[2 * k + 1];
    to[k] = c * a - s * b;
    to[second + k] = c * b + s * a;
  }
  if (second > pairs) to[pairs] = from[n - 1];
}

function normalized(x: number, y: number): [number, number] {
  const length = Math.sqrt(x * x + y * y);
  return [x / length, y / length];
}
