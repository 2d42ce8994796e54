/** The x86-64 instructions that kernels use, by their mnemonics. */

import type { Precision } from "../../../matrix/scalar.js";
import type { VectorOpcode } from "./assembler.js";

export const registers = { rax: 0, rcx: 1, rdx: 2, rbx: 3, rsp: 4, rbp: 5, rsi: 6, rdi: 7, r11: 11 } as const;

/** `code` takes a register and a place; `extension` selects the operation in the form with an immediate. */
export const arithmetic = {
  add: { code: [0x03], extension: 0 },
  or: { code: [0x0b], extension: 1 },
  and: { code: [0x23], extension: 4 },
  sub: { code: [0x2b], extension: 5 },
  cmp: { code: [0x3b], extension: 7 },
} as const;

export const integer = {
  withImmediate: [0x81],
  load: [0x8b],
  movsxd: [0x63],
  store: [0x89],
  storeImmediate: [0xc7],
  lea: [0x8d],
  imul: [0x0f, 0xaf],
  imulImmediate: [0x69],
  cmovl: [0x0f, 0x4c],
  cmovg: [0x0f, 0x4f],
  /** The extension 1 selects prefetcht0. */
  prefetch: [0x0f, 0x18],
} as const;

export const plain = {
  ret: [0xc3],
  cpuid: [0x0f, 0xa2],
  xgetbv: [0x0f, 0x01, 0xd0],
  vzeroupper: [0xc5, 0xf8, 0x77],
} as const;

/** Instructions that move or mix bits, whatever the precision. */
export const vector = {
  vmovups: { prefix: 0, map: 1, code: 0x10 },
  vmovss: { prefix: 2, map: 1, code: 0x10, operandBytes: 4 },
  vmovsd: { prefix: 3, map: 1, code: 0x10, wide: "evex", operandBytes: 8 },
  vmovhps: { prefix: 0, map: 1, code: 0x16, operandBytes: 8 },
  vinsertps: { prefix: 1, map: 3, code: 0x21, operandBytes: 4 },
  /** With an EVEX prefix it is called vinsertf32x4. */
  vinsertf128: { prefix: 1, map: 3, code: 0x18, operandBytes: 16 },
  vorps: { prefix: 0, map: 1, code: 0x56 },
  vxorps: { prefix: 0, map: 1, code: 0x57 },
  vandnps: { prefix: 0, map: 1, code: 0x55 },
  vshufps: { prefix: 0, map: 1, code: 0xc6 },
  vpermps: { prefix: 1, map: 2, code: 0x16 },
  vpermi2ps: { prefix: 1, map: 2, code: 0x77 },
  vperm2f128: { prefix: 1, map: 3, code: 0x06, vexOnly: true },
  vblendps: { prefix: 1, map: 3, code: 0x0c, vexOnly: true },
  vtestps: { prefix: 1, map: 2, code: 0x0e, vexOnly: true },
  vmaskmovpsLoad: { prefix: 1, map: 2, code: 0x2c, vexOnly: true },
  vmaskmovpsStore: { prefix: 1, map: 2, code: 0x2e, vexOnly: true },
  kmovw: { prefix: 0, map: 1, code: 0x90, vexOnly: true },
  kortestw: { prefix: 0, map: 1, code: 0x98, vexOnly: true },
  vcvttsd2si: { prefix: 3, map: 1, code: 0x2c, wide: "always", operandBytes: 8 },
  vcvtsi2sd: { prefix: 3, map: 1, code: 0x2a, wide: "always", operandBytes: 8 },
} as const satisfies Record<string, VectorOpcode>;

export type FloatMnemonic =
  | `v${"add" | "sub" | "mul" | "div" | "min" | "max" | "sqrt" | "cmp" | "fmadd231" | "fnmadd231" | "broadcast"}`
  | "vshiftLeft"
  | "load"
  | "store"
  | "storeFirst"
  | "convertFirst";

/** Instructions that come in a single and a double form. `convertFirst` converts from that precision to the other. */
export function floating(precision: Precision): Record<FloatMnemonic, VectorOpcode> {
  const isDouble = precision === 8;
  const wide = isDouble ? "evex" : undefined;
  const packed = (code: number): VectorOpcode => ({ prefix: isDouble ? 1 : 0, map: 1, code, wide });
  const fused = (code: number): VectorOpcode => ({ prefix: 1, map: 2, code, wide: isDouble ? "always" : undefined });
  const scalar = (code: number): VectorOpcode => ({
    prefix: isDouble ? 3 : 2,
    map: 1,
    code,
    wide,
    operandBytes: precision,
  });
  return {
    load: packed(0x10),
    store: packed(0x11),
    vsqrt: packed(0x51),
    vadd: packed(0x58),
    vmul: packed(0x59),
    vsub: packed(0x5c),
    vmin: packed(0x5d),
    vdiv: packed(0x5e),
    vmax: packed(0x5f),
    vcmp: packed(0xc2),
    vfmadd231: fused(0xb8),
    vfnmadd231: fused(0xbc),
    vshiftLeft: fused(0x47),
    vbroadcast: { prefix: 1, map: 2, code: isDouble ? 0x19 : 0x18, wide, operandBytes: precision },
    storeFirst: scalar(0x11),
    convertFirst: scalar(0x5a),
  };
}

/** Immediates of vcmp: ordered and quiet, so false for NaN. */
export const predicates = { "==": 0x00, "<": 0x11, "<=": 0x12, ">=": 0x1d, ">": 0x1e } as const;
