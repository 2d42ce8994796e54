/** The WebAssembly binary format, as far as kernels use it. */

import type { Precision } from "../../../matrix/scalar.js";

export const PAGE_BYTES = 2 ** 16;

export const valueTypes = { none: 0x40, f64: 0x7c, v128: 0x7b } as const;

/** What a module may use beyond plain SIMD. */
export interface Dialect {
  /** Whether a module may use the multiply-add of relaxed SIMD. */
  readonly hasFma: boolean;
  /** The width of addresses, and so of every integer. */
  readonly addressBits: 32 | 64;
}

export const core = {
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  brIf: 0x0d,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  f32Load: 0x2a,
  f64Load: 0x2b,
  f64Store: 0x39,
  f32DemoteF64: 0xb6,
  f64PromoteF32: 0xbb,
  simdPrefix: 0xfd,
} as const;

/** For each width of address: the opcodes for signed integers, and the limits of the memory. */
export const integers = {
  32: {
    type: 0x7f,
    constant: 0x41,
    loadIndex: 0x28,
    // The conversion goes through i64, so that both negative strides and addresses past 2 GiB convert.
    fromDouble: [0xb0, 0xa7],
    toDouble: 0xb7,
    operators: {
      "==": 0x46,
      "<": 0x48,
      ">": 0x4a,
      "<=": 0x4c,
      ">=": 0x4e,
      add: 0x6a,
      sub: 0x6b,
      mul: 0x6c,
      and: 0x71,
      or: 0x72,
    },
    sharedLimits: 0x03,
    maxPages: 2 ** 16,
  },
  64: {
    type: 0x7e,
    constant: 0x42,
    loadIndex: 0x34,
    fromDouble: [0xb0],
    toDouble: 0xb9,
    operators: {
      "==": 0x51,
      "<": 0x53,
      ">": 0x55,
      "<=": 0x57,
      ">=": 0x59,
      add: 0x7c,
      sub: 0x7d,
      mul: 0x7e,
      and: 0x83,
      or: 0x84,
    },
    sharedLimits: 0x07,
    maxPages: 2 ** 18,
  },
} as const;

const untyped = {
  load: 0x00,
  store: 0x0b,
  constant: 0x0c,
  shuffle: 0x0d,
  firstWord: 0x1b,
  andNot: 0x4f,
  xor: 0x51,
  anyTrue: 0x53,
} as const;

const single = {
  ...untyped,
  loadSplat: 0x09,
  splat: 0x13,
  "==": 0x41,
  "<": 0x43,
  ">": 0x44,
  "<=": 0x45,
  ">=": 0x46,
  loadLane: 0x56,
  storeLane: 0x5a,
  shiftLeft: 0xab,
  sqrt: 0xe3,
  add: 0xe4,
  sub: 0xe5,
  mul: 0xe6,
  div: 0xe7,
  min: 0xe8,
  max: 0xe9,
  madd: 0x105,
  nmadd: 0x106,
} as const;

export type SimdName = keyof typeof single;

const double: Record<SimdName, number> = {
  ...untyped,
  loadSplat: 0x0a,
  splat: 0x14,
  "==": 0x47,
  "<": 0x49,
  ">": 0x4a,
  "<=": 0x4b,
  ">=": 0x4c,
  loadLane: 0x57,
  storeLane: 0x5b,
  shiftLeft: 0xcb,
  sqrt: 0xef,
  add: 0xf0,
  sub: 0xf1,
  mul: 0xf2,
  div: 0xf3,
  min: 0xf4,
  max: 0xf5,
  madd: 0x107,
  nmadd: 0x108,
};

export function simd(precision: Precision, name: SimdName): number[] {
  return [core.simdPrefix, ...unsigned((precision === 8 ? double : single)[name])];
}

/** Encodes an integer as unsigned LEB128. */
export function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

export function signed(value: number): number[] {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)];
}

const sized = (bytes: readonly number[]): number[] => unsigned(bytes.length).concat(bytes);
const name = (text: string): number[] => sized(Array.from(text, (letter) => letter.charCodeAt(0)));
const sectionOfOne = (id: number, item: readonly number[]): number[] => [id, ...sized([1, ...item])];

/** A module that imports the shared `env.memory` and exports `run`, a function of one f64. */
export function moduleOf(
  { addressBits }: Dialect,
  locals: readonly number[],
  code: readonly number[],
): Uint8Array<ArrayBuffer> {
  const { sharedLimits, maxPages } = integers[addressBits];
  const sharedMemory = [0x02, sharedLimits, 0, ...unsigned(maxPages)];
  const declarations = [...unsigned(locals.length), ...locals.flatMap((type) => [1, type])];
  return Uint8Array.from([
    ...[0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...sectionOfOne(1, [0x60, 1, valueTypes.f64, 0]),
    ...sectionOfOne(2, [...name("env"), ...name("memory"), ...sharedMemory]),
    ...sectionOfOne(3, [0]),
    ...sectionOfOne(7, [...name("run"), 0x00, 0]),
    ...sectionOfOne(10, sized([...declarations, ...code, core.end])),
  ]);
}
