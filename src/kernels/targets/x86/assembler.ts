/** Encodes x86-64 instructions: 64-bit integer forms, and vector forms with a VEX or an EVEX prefix. */

/** Bytes that are placed after the code, and addressed relative to the instruction pointer. */
export interface Constant {
  readonly bytes: Uint8Array;
}

export interface Memory {
  readonly base: number;
  readonly index?: number;
  /** The index counts units of 2 to this power, up to 3. */
  readonly shift?: number;
  readonly offset: number;
}

/** A register, by its number, or a place in memory. */
export type Place = number | Memory | Constant;

export interface VectorOpcode {
  /** The implied prefix: none, 66, F3 or F2. */
  readonly prefix: 0 | 1 | 2 | 3;
  /** The opcode map: 0F, 0F 38 or 0F 3A. */
  readonly map: 1 | 2 | 3;
  readonly code: number;
  /** Which encodings need the W bit. */
  readonly wide?: "always" | "evex";
  /** The size of a memory operand that is not a whole vector. EVEX scales short displacements by it. */
  readonly operandBytes?: number;
  /** The instruction has a VEX form only. */
  readonly vexOnly?: boolean;
}

export interface VectorOptions {
  /** The vector length, if not the assembler's. */
  readonly bytes?: number;
  /** An EVEX mask register. Unselected lanes of a register are zeroed if `zeroing`. */
  readonly mask?: number;
  readonly zeroing?: boolean;
  readonly immediate?: number;
}

export class Label {
  position = -1;
}

/** Condition codes. Flipping the lowest bit negates one. */
export const conditionCodes = { "==": 0x4, "!=": 0x5, "<": 0xc, ">=": 0xd, "<=": 0xe, ">": 0xf } as const;

const CONSTANT_ALIGNMENT = 64;

export class Assembler {
  private readonly code: number[] = [];
  private readonly constants = new Map<string, Constant>();
  /** 32-bit fields at `at` that will hold the distance from the instruction's `end` to the target. */
  private readonly fixups: { at: number; end: number; target: Label | Constant }[] = [];

  /** @param vectorBytes 64 selects EVEX, and 32 selects VEX. */
  constructor(private readonly vectorBytes: number) {}

  get length(): number {
    return this.code.length;
  }

  raw(...bytes: number[]): void {
    this.code.push(...bytes);
  }

  constant(bytes: Uint8Array): Constant {
    const key = bytes.join();
    const constant = this.constants.get(key) ?? { bytes };
    this.constants.set(key, constant);
    return constant;
  }

  bind(label: Label): void {
    label.position = this.length;
  }

  jump(target: Label, conditionCode?: number): void {
    if (conditionCode === undefined) this.raw(0xe9);
    else this.raw(0x0f, 0x80 | conditionCode);
    this.reference(target, 0);
  }

  push(register: number): void {
    this.raw(0x40 | (register >> 3), 0x50 | (register & 7));
  }

  pop(register: number): void {
    this.raw(0x40 | (register >> 3), 0x58 | (register & 7));
  }

  /** A 64-bit instruction. `reg` is a register or the opcode's extension; an immediate takes 32 bits. */
  integer(opcode: readonly number[], reg: number, rm: Place, immediate?: number): void {
    this.raw(0x48 | ((reg >> 3) << 2) | extensionBits(rm), ...opcode);
    this.operands(reg, rm, 1, immediate === undefined ? 0 : 4);
    if (immediate !== undefined) this.int32(immediate);
  }

  /** A vector instruction on `reg`, `second` and `rm`. Forms with no second register take 0 for it. */
  vector(opcode: VectorOpcode, reg: number, second: number, rm: Place, options: VectorOptions = {}): void {
    const { bytes = this.vectorBytes, mask = 0, zeroing = false, immediate } = options;
    const isEvex = this.vectorBytes === 64 && !opcode.vexOnly;
    const wide = opcode.wide === "always" || (opcode.wide === "evex" && isEvex) ? 0x80 : 0;
    const length = bytes >> 5;
    // Register numbers are stored inverted in both prefixes.
    const rxb = (~((((reg >> 3) & 1) << 2) | extensionBits(rm)) & 7) << 5;
    const vvvv = (~second & 15) << 3;
    if (isEvex) {
      const last = (zeroing ? 0x80 : 0) | (length << 5) | ((~second & 16) >> 1) | mask;
      this.raw(0x62, rxb | (~reg & 16) | opcode.map, wide | vvvv | 4 | opcode.prefix, last);
    } else if (opcode.map === 1 && !wide && extensionBits(rm) === 0) {
      this.raw(0xc5, (rxb & 0x80) | vvvv | (length << 2) | opcode.prefix);
    } else {
      this.raw(0xc4, rxb | opcode.map, wide | vvvv | (length << 2) | opcode.prefix);
    }
    this.raw(opcode.code);
    this.operands(reg, rm, isEvex ? (opcode.operandBytes ?? bytes) : 1, immediate === undefined ? 0 : 1);
    if (immediate !== undefined) this.raw(immediate);
  }

  /** The code followed by its constants, to be loaded at a multiple of 64. */
  finish(): Uint8Array {
    const positions = new Map<Constant, number>();
    for (const constant of this.constants.values()) {
      while (this.length % CONSTANT_ALIGNMENT !== 0) this.raw(0xcc);
      positions.set(constant, this.length);
      this.raw(...constant.bytes);
    }
    const image = Uint8Array.from(this.code);
    const fields = new DataView(image.buffer);
    for (const { at, end, target } of this.fixups) {
      const position = target instanceof Label ? target.position : positions.get(target);
      if (position === undefined || position < 0) throw new Error("An instruction refers to nothing.");
      fields.setInt32(at, position - end, true);
    }
    return image;
  }

  /** The ModRM byte and what follows it. A one-byte displacement counts units of `scale`. */
  private operands(reg: number, rm: Place, scale: number, immediateBytes: number): void {
    const field = (reg & 7) << 3;
    if (typeof rm === "number") {
      this.raw(0xc0 | field | (rm & 7));
    } else if ("bytes" in rm) {
      this.raw(field | 5);
      this.reference(rm, immediateBytes);
    } else {
      const base = rm.base & 7;
      const short = rm.offset / scale;
      // Base 5 has no form without a displacement, and base 4 none without a SIB byte.
      const mode = rm.offset === 0 && base !== 5 ? 0 : Number.isInteger(short) && short >= -128 && short < 128 ? 1 : 2;
      if (rm.index === undefined && base !== 4) this.raw((mode << 6) | field | base);
      else this.raw((mode << 6) | field | 4, ((rm.shift ?? 0) << 6) | (((rm.index ?? 4) & 7) << 3) | base);
      if (mode === 1) this.raw(short & 0xff);
      if (mode === 2) this.int32(rm.offset);
    }
  }

  private reference(target: Label | Constant, immediateBytes: number): void {
    this.fixups.push({ at: this.length, end: this.length + 4 + immediateBytes, target });
    this.int32(0);
  }

  private int32(value: number): void {
    if (value !== (value | 0)) throw new Error(`${value} does not fit an instruction.`);
    this.raw(value & 0xff, (value >> 8) & 0xff, (value >> 16) & 0xff, value >>> 24);
  }
}

/** The X and B bits, which extend the register numbers in `rm`. */
function extensionBits(rm: Place): number {
  if (typeof rm === "number") return rm >> 3;
  return "bytes" in rm ? 0 : (((rm.index ?? 0) >> 3) << 1) | (rm.base >> 3);
}
