/** Turns a program into AVX2 or AVX-512 machine code: a System V function of the arguments' address. */

import {
  type Address,
  type Condition,
  constantBytes,
  INDEX_BYTES,
  type Instruction,
  type IntegerOperator,
  type Operand,
  type Program,
  type Variable,
  type VectorOperator,
} from "../../language/program.js";
import { type Allocation, allocate, type RegisterFile } from "./allocation.js";
import { Assembler, conditionCodes, Label, type Memory, type VectorOpcode } from "./assembler.js";
import { arithmetic, type FloatMnemonic, floating, integer, plain, predicates, registers, vector } from "./opcodes.js";
import { planShuffle } from "./shuffle.js";

const { rax, r11, rsp, rdi } = registers;
const CALLEE_SAVED = [3, 5, 12, 13, 14, 15];
/** rax and r11 are kept for addresses and results that live on the stack. */
const INTEGERS = [1, 2, 6, 7, 8, 9, 10, ...CALLEE_SAVED];
const COMPARISON_MASK = 7;
const SCALAR = { bytes: 16 };

const firstRegisters = (length: number): number[] => Array.from({ length }, (_, i) => i);
const AVX2: RegisterFile = { integers: INTEGERS, vectors: firstRegisters(16) };
const AVX512: RegisterFile = { integers: INTEGERS, vectors: firstRegisters(32), masks: [1, 2, 3, 4, 5, 6] };

export function emitX86(program: Program, vectorBytes: number): Uint8Array {
  return new Emitter(program, vectorBytes).emit();
}

function sparesFor({ precision }: Program, instruction: Instruction): number {
  if (instruction.op === "shuffle") return planShuffle(precision, instruction.lanes).spares;
  if (instruction.op === "binary") return instruction.operator === "min" || instruction.operator === "max" ? 1 : 0;
  if (instruction.op === "if") return instruction.test.a.kind === "vector" ? 1 : 0;
  return instruction.op === "storeInt" || instruction.op === "gather" ? 1 : 0;
}

class Emitter {
  private readonly asm: Assembler;
  private readonly isAvx512: boolean;
  private readonly allocation: Allocation;
  private readonly float: Record<FloatMnemonic, VectorOpcode>;

  constructor(
    private readonly program: Program,
    private readonly vectorBytes: number,
  ) {
    this.asm = new Assembler(vectorBytes);
    this.isAvx512 = vectorBytes === 64;
    this.allocation = allocate(program, this.isAvx512 ? AVX512 : AVX2, (it) => sparesFor(program, it));
    this.float = floating(program.precision);
  }

  emit(): Uint8Array {
    const { asm, program } = this;
    const frameBytes = 8 * this.allocation.stackSlots;
    for (const register of CALLEE_SAVED) asm.push(register);
    this.arithmetic("sub", rsp, frameBytes);
    asm.integer(integer.store, rdi, this.place(program.variables[0]));
    this.block(program.body);
    this.arithmetic("add", rsp, frameBytes);
    for (const register of CALLEE_SAVED.toReversed()) asm.pop(register);
    asm.raw(...plain.vzeroupper, ...plain.ret);
    return asm.finish();
  }

  private block(instructions: readonly Instruction[]): void {
    for (const instruction of instructions)
      this.instruction(instruction, this.allocation.spares.get(instruction) ?? []);
  }

  private instruction(it: Instruction, spares: readonly number[]): void {
    const { asm, float } = this;
    const { precision } = this.program;
    switch (it.op) {
      case "move":
        this.move(this.target(it.to), it.a);
        this.commit(it.to, this.target(it.to));
        break;
      case "integer":
        this.integer(it.operator, it.to, it.a, it.b);
        break;
      case "loadInt":
        asm.vector(vector.vcvttsd2si, this.target(it.to), 0, this.memory(it.at), SCALAR);
        this.commit(it.to, this.target(it.to));
        break;
      case "storeInt":
        asm.vector(vector.vcvtsi2sd, spares[0], spares[0], this.place(it.a), SCALAR);
        asm.vector(floating(8).storeFirst, spares[0], 0, this.memory(it.at), SCALAR);
        break;
      case "loadIndex":
        asm.integer(integer.movsxd, this.target(it.to), this.memory(it.at));
        this.commit(it.to, this.target(it.to));
        break;
      case "gather":
        this.gather(it, spares[0]);
        break;
      case "constant": {
        const to = this.home(it.to);
        if (it.lanes.every((lane) => Object.is(lane, 0))) asm.vector(vector.vxorps, to, to, to);
        else asm.vector(vector.vmovups, to, 0, asm.constant(constantBytes(precision, it.lanes)));
        break;
      }
      case "copy":
        asm.vector(vector.vmovups, this.home(it.to), 0, this.home(it.a));
        break;
      case "binary":
        this.binary(it.operator, this.home(it.to), this.home(it.a), this.home(it.b), spares);
        break;
      case "sqrt":
        asm.vector(float.vsqrt, this.home(it.to), 0, this.home(it.a));
        break;
      case "fma":
        asm.vector(it.negate ? float.vfnmadd231 : float.vfmadd231, this.home(it.to), this.home(it.a), this.home(it.b));
        break;
      case "shuffle":
        planShuffle(precision, it.lanes).emit(asm, this.home(it.to), [this.home(it.a), this.home(it.b)], spares);
        break;
      case "mask":
        this.mask(this.home(it.to), it.a);
        break;
      case "load":
        this.transfer("load", it.to, it.at, it.mask);
        break;
      case "store":
        this.transfer("store", it.a, it.at, it.mask);
        break;
      case "broadcast": {
        const to = this.home(it.to);
        const converts = it.precision !== precision;
        if (converts) {
          // The conversion merges into its register; zeroing it first breaks that dependency.
          asm.vector(vector.vxorps, to, to, to);
          asm.vector(floating(it.precision).convertFirst, to, to, this.memory(it.at), SCALAR);
        }
        asm.vector(float.vbroadcast, to, 0, converts ? to : this.memory(it.at));
        break;
      }
      case "storeFirst":
        asm.vector(float.storeFirst, this.home(it.a), 0, this.memory(it.at), SCALAR);
        break;
      case "prefetch":
        asm.integer(integer.prefetch, 1, this.memory(it.at));
        break;
      case "while":
        this.loop(it.test, it.body);
        break;
      case "if":
        this.branch(this.compare(it.test, spares), it.body, it.otherwise);
        break;
      default:
        it satisfies never;
    }
  }

  private loop(test: Condition, body: readonly Instruction[]): void {
    const [top, end] = [new Label(), new Label()];
    this.asm.jump(end, this.compareIntegers(test) ^ 1);
    this.asm.bind(top);
    this.block(body);
    this.asm.jump(top, this.compareIntegers(test));
    this.asm.bind(end);
  }

  private branch(conditionCode: number, body: readonly Instruction[], otherwise: readonly Instruction[]): void {
    const [alternative, end] = [new Label(), new Label()];
    this.asm.jump(alternative, conditionCode ^ 1);
    this.block(body);
    if (otherwise.length > 0) this.asm.jump(end);
    this.asm.bind(alternative);
    this.block(otherwise);
    this.asm.bind(end);
  }

  /** Sets the flags, and returns the condition code under which the test holds. */
  private compare(test: Condition, spares: readonly number[]): number {
    const { relation, a, b } = test;
    if (a.kind === "int" || typeof b === "number") return this.compareIntegers(test);
    const result = this.isAvx512 ? COMPARISON_MASK : spares[0];
    this.asm.vector(this.float.vcmp, result, this.home(a), this.home(b), { immediate: predicates[relation] });
    if (this.isAvx512) this.asm.vector(vector.kortestw, result, 0, result, SCALAR);
    else this.asm.vector(vector.vtestps, result, 0, result);
    return conditionCodes["!="];
  }

  private compareIntegers({ relation, a, b }: Condition): number {
    if (a.kind !== "int") throw new Error("A loop tests integers.");
    this.arithmetic("cmp", this.inRegister(a, rax), b);
    return conditionCodes[relation];
  }

  private integer(operator: IntegerOperator, to: Variable, a: Variable, b: Operand): void {
    const result = typeof b !== "number" && this.home(b) === this.home(to) ? rax : this.target(to);
    this.move(result, a);
    if (operator === "min" || operator === "max") this.clamp(operator, result, b);
    else if (operator !== "mul") this.arithmetic(operator, result, b);
    else if (typeof b === "number") this.asm.integer(integer.imulImmediate, result, result, b);
    else this.asm.integer(integer.imul, result, this.place(b));
    this.commit(to, result);
  }

  private arithmetic(operator: keyof typeof arithmetic, register: number, b: Operand): void {
    const { code, extension } = arithmetic[operator];
    if (typeof b === "number") this.asm.integer(integer.withImmediate, extension, register, b);
    else this.asm.integer(code, register, this.place(b));
  }

  private clamp(operator: "min" | "max", register: number, bound: Operand): void {
    this.move(r11, bound);
    this.asm.integer(arithmetic.cmp.code, register, r11);
    this.asm.integer(operator === "min" ? integer.cmovg : integer.cmovl, register, r11);
  }

  private binary(operator: VectorOperator, to: number, a: number, b: number, spares: readonly number[]): void {
    const { asm } = this;
    if (operator === "xor") asm.vector(vector.vxorps, to, a, b);
    else if (operator === "andNot") asm.vector(vector.vandnps, to, b, a);
    else if (operator === "min" || operator === "max") {
      // The machine returns its second operand if either is NaN. Joining the bits of both orders keeps the NaN.
      asm.vector(this.float[`v${operator}`], spares[0], b, a);
      asm.vector(this.float[`v${operator}`], to, a, b);
      asm.vector(vector.vorps, to, to, spares[0]);
    } else asm.vector(this.float[`v${operator}`], to, a, b);
  }

  /** Looks the mask up in a table, by the byte count. */
  private mask(to: number, count: Variable): void {
    const { asm, vectorBytes } = this;
    const { precision } = this.program;
    const table = new Uint8Array(2 * vectorBytes);
    if (this.isAvx512) {
      const entries = new DataView(table.buffer);
      for (let lanes = 0; lanes * precision <= vectorBytes; lanes++) {
        entries.setUint16(lanes * precision, 2 ** lanes - 1, true);
      }
    } else table.fill(0xff, 0, vectorBytes);
    this.move(rax, count);
    this.clamp("max", rax, 0);
    this.clamp("min", rax, vectorBytes);
    asm.integer(integer.lea, r11, asm.constant(table));
    if (this.isAvx512) asm.vector(vector.kmovw, to, 0, { base: r11, index: rax, offset: 0 }, SCALAR);
    else {
      asm.integer(arithmetic.sub.code, r11, rax);
      asm.vector(vector.vmovups, to, 0, { base: r11, offset: vectorBytes });
    }
  }

  /**
   * Gathers entry by entry, because the gather instructions are microcoded on AMD's cores, and slowed by a security
   * mitigation on Intel's.
   */
  private gather({ to, a, at, entryBytes }: Instruction & { op: "gather" }, spare: number): void {
    const { asm } = this;
    for (let entry = 0; entry * entryBytes < this.vectorBytes; entry++) {
      const [quarter, within] = [(entry * entryBytes) >> 4, (entry * entryBytes) & 15];
      asm.integer(integer.movsxd, rax, this.memory({ ...at, offset: at.offset + entry * INDEX_BYTES }));
      if (entryBytes === 16) asm.integer(arithmetic.add.code, rax, rax);
      const source = { base: this.inRegister(a, r11), index: rax, shift: entryBytes === 4 ? 2 : 3, offset: 0 };
      const part = quarter === 0 ? this.home(to) : spare;
      const first = entryBytes === 4 ? vector.vmovss : entryBytes === 8 ? vector.vmovsd : vector.vmovups;
      if (within === 0) asm.vector(first, part, 0, source, SCALAR);
      else if (entryBytes === 8) asm.vector(vector.vmovhps, part, part, source, SCALAR);
      else asm.vector(vector.vinsertps, part, part, source, { ...SCALAR, immediate: within << 2 });
      if (quarter > 0 && within + entryBytes === 16) {
        asm.vector(vector.vinsertf128, this.home(to), this.home(to), spare, { immediate: quarter });
      }
    }
  }

  private transfer(direction: "load" | "store", value: Variable, at: Address, mask: Variable | undefined): void {
    const isLoad = direction === "load";
    if (mask && !this.isAvx512) {
      const opcode = isLoad ? vector.vmaskmovpsLoad : vector.vmaskmovpsStore;
      this.asm.vector(opcode, this.home(value), this.home(mask), this.memory(at));
    } else {
      const options = mask && { mask: this.home(mask), zeroing: isLoad };
      this.asm.vector(this.float[direction], this.home(value), 0, this.memory(at), options);
    }
  }

  private home(variable: Variable): number {
    return this.allocation.homes[variable.id];
  }

  private place(variable: Variable): number | Memory {
    const home = this.home(variable);
    return home >= 0 ? home : { base: rsp, offset: -8 * (home + 1) };
  }

  /** The register in which to compute `variable`. */
  private target(variable: Variable): number {
    return this.home(variable) >= 0 ? this.home(variable) : rax;
  }

  private commit(variable: Variable, register: number): void {
    if (this.home(variable) !== register) this.asm.integer(integer.store, register, this.place(variable));
  }

  private move(register: number, source: Operand): void {
    if (typeof source === "number") this.asm.integer(integer.storeImmediate, 0, register, source);
    else if (this.home(source) !== register) this.asm.integer(integer.load, register, this.place(source));
  }

  private inRegister(variable: Variable, spare: number): number {
    const register = this.home(variable) >= 0 ? this.home(variable) : spare;
    this.move(register, variable);
    return register;
  }

  private memory({ base, index, offset }: Address): Memory {
    return { base: this.inRegister(base, rax), index: index && this.inRegister(index, r11), offset };
  }
}
