/** Picks instructions for a shuffle. All of them are planned on 32-bit words. */

import type { Precision } from "../../../matrix/scalar.js";
import type { Assembler } from "./assembler.js";
import { vector } from "./opcodes.js";

export interface ShufflePlan {
  /** Spare vector registers that `emit` needs. */
  readonly spares: number;
  emit(asm: Assembler, to: number, sources: readonly [a: number, b: number], spares: readonly number[]): void;
}

/** @param lanes For each lane of the result, its source among the lanes of a followed by those of b. */
export function planShuffle(precision: Precision, lanes: readonly number[]): ShufflePlan {
  const words = precision === 4 ? lanes : lanes.flatMap((lane) => [2 * lane, 2 * lane + 1]);
  return withinQuarters(words) ?? (words.length === 16 ? twoSources(words) : (byHalves(words) ?? blended(words)));
}

/**
 * One vshufps, if the shuffle makes the same choice within every 128 bits, and takes each pair of words from one
 * source.
 */
function withinQuarters(words: readonly number[]): ShufflePlan | undefined {
  const count = words.length;
  const [s0, s1, s2, s3] = words.map((word) => Math.floor(word / count));
  const repeats = words.every((word, i) => word === words[i & 3] + (i & ~3) && words[i & 3] % count < 4);
  if (!repeats || s0 !== s1 || s2 !== s3) return undefined;
  const immediate = words.slice(0, 4).reduce((bits, word, i) => bits | ((word & 3) << (2 * i)), 0);
  return {
    spares: 0,
    emit: (asm, to, sources) => asm.vector(vector.vshufps, to, sources[s0], sources[s2], { immediate }),
  };
}

function byHalves(words: readonly number[]): ShufflePlan | undefined {
  if (!words.every((word, i) => word === (words[i & ~3] & ~3) + (i & 3))) return undefined;
  const immediate = (words[0] >> 2) | ((words[4] >> 2) << 4);
  return { spares: 0, emit: (asm, to, [a, b]) => asm.vector(vector.vperm2f128, to, a, b, { immediate }) };
}

function twoSources(words: readonly number[]): ShufflePlan {
  return {
    spares: 1,
    emit(asm, to, [a, b], [indices]): void {
      loadIndices(asm, indices, words);
      asm.vector(vector.vpermi2ps, indices, a, b);
      asm.vector(vector.vmovups, to, 0, indices);
    },
  };
}

/** Permutes both sources alike, since vpermps ignores the bit that tells them apart, and blends the two. */
function blended(words: readonly number[]): ShufflePlan {
  const immediate = words.reduce((bits, word, i) => bits | (word >= words.length ? 1 << i : 0), 0);
  return {
    spares: 2,
    emit(asm, to, [a, b], [indices, fromA]): void {
      loadIndices(asm, indices, words);
      asm.vector(vector.vpermps, fromA, indices, a);
      asm.vector(vector.vpermps, indices, indices, b);
      asm.vector(vector.vblendps, to, fromA, indices, { immediate });
    },
  };
}

function loadIndices(asm: Assembler, register: number, words: readonly number[]): void {
  asm.vector(vector.vmovups, register, 0, asm.constant(new Uint8Array(Int32Array.from(words).buffer)));
}
