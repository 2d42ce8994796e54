/** Turns a program into a WebAssembly SIMD module. Variables become locals, and a mask is its byte count. */

import {
  type Address,
  type Condition,
  constantBytes,
  INDEX_BYTES,
  type Instruction,
  type Operand,
  type Program,
  type Variable,
} from "../../language/program.js";
import { core, type Dialect, integers, moduleOf, type SimdName, signed, simd, unsigned, valueTypes } from "./binary.js";

const VECTOR_BYTES = 16;

export function emitWasm(program: Program, dialect: Dialect): Uint8Array<ArrayBuffer> {
  const emitter = new Emitter(program, dialect);
  emitter.block(program.body);
  const locals = program.variables.map(({ kind }) => (kind === "vector" ? valueTypes.v128 : emitter.integer.type));
  return moduleOf(dialect, locals, emitter.code);
}

class Emitter {
  readonly code: number[];
  readonly integer: (typeof integers)[Dialect["addressBits"]];

  /** Local 0 is the function's argument, the address of the frame as a double. The variables follow it. */
  constructor(
    private readonly program: Program,
    private readonly dialect: Dialect,
  ) {
    this.integer = integers[dialect.addressBits];
    this.code = [core.localGet, 0, ...this.integer.fromDouble];
    this.set(program.variables[0]);
  }

  block(instructions: readonly Instruction[]): void {
    for (const instruction of instructions) {
      this.instruction(instruction);
      if ("to" in instruction) this.set(instruction.to);
    }
  }

  /** Leaves the instruction's result, if it has one, on the stack. */
  private instruction(it: Instruction): void {
    const { code, integer } = this;
    const { precision } = this.program;
    switch (it.op) {
      case "move":
      case "copy":
      case "mask":
        this.get(it.a);
        break;
      case "integer":
        this.get(it.a, it.b);
        if (it.operator === "min" || it.operator === "max") {
          this.test({ relation: it.operator === "min" ? "<" : ">", a: it.a, b: it.b });
          code.push(core.select);
        } else code.push(integer.operators[it.operator]);
        break;
      case "loadInt":
        code.push(core.f64Load, ...this.address(it.at), ...integer.fromDouble);
        break;
      case "storeInt":
        code.push(integer.toDouble, core.f64Store, ...this.address(it.at, it.a));
        break;
      case "loadIndex":
        code.push(integer.loadIndex, ...this.address(it.at));
        break;
      case "gather":
        this.gather(it);
        break;
      case "constant":
        this.simd("constant", ...constantBytes(precision, it.lanes));
        break;
      case "binary":
        this.get(it.a, it.b);
        if (it.operator === "shiftLeft") this.simd("firstWord", 0);
        this.simd(it.operator);
        break;
      case "sqrt":
        this.get(it.a);
        this.simd("sqrt");
        break;
      case "fma":
        if (this.dialect.hasFma) {
          this.get(it.a, it.b, it.to);
          this.simd(it.negate ? "nmadd" : "madd");
        } else {
          this.get(it.to, it.a, it.b);
          this.simd("mul");
          this.simd(it.negate ? "sub" : "add");
        }
        break;
      case "shuffle": {
        const bytes = it.lanes.flatMap((lane) => Array.from({ length: precision }, (_, i) => lane * precision + i));
        this.get(it.a, it.b);
        this.simd("shuffle", ...bytes);
        break;
      }
      case "load":
        if (it.mask) this.loadMasked(it.to, it.at, it.mask);
        else this.simd("load", ...this.address(it.at));
        break;
      case "store":
        if (it.mask) this.storeMasked(it.a, it.at, it.mask);
        else this.simd("store", ...this.address(it.at, it.a));
        break;
      case "broadcast":
        if (it.precision === precision) this.simd("loadSplat", ...this.address(it.at));
        else {
          const [load, convert] =
            precision === 4 ? [core.f64Load, core.f32DemoteF64] : [core.f32Load, core.f64PromoteF32];
          code.push(load, ...this.address(it.at), convert);
          this.simd("splat");
        }
        break;
      case "storeFirst":
        this.simd("storeLane", ...this.address(it.at, it.a), 0);
        break;
      case "prefetch":
        break;
      case "while":
        this.when(it.test, () => {
          code.push(core.loop, valueTypes.none);
          this.block(it.body);
          this.test(it.test);
          code.push(core.brIf, 0, core.end);
        });
        break;
      case "if":
        this.when(
          it.test,
          () => this.block(it.body),
          () => this.block(it.otherwise),
        );
        break;
      default:
        it satisfies never;
    }
  }

  private gather({ to, a, at, entryBytes }: Instruction & { op: "gather" }): void {
    const { code, integer } = this;
    const size = entryBytes === 4 ? 4 : 8;
    for (let lane = 0; lane * entryBytes < VECTOR_BYTES; lane++) {
      if (lane > 0) this.set(to);
      code.push(integer.loadIndex, ...this.address({ ...at, offset: at.offset + lane * INDEX_BYTES }));
      code.push(integer.constant, entryBytes, integer.operators.mul);
      this.get(a);
      code.push(integer.operators.add);
      if (lane === 0) code.push(...simd(size, entryBytes === VECTOR_BYTES ? "load" : "loadSplat"), 0, 0);
      else {
        this.get(to);
        code.push(...simd(size, "loadLane"), 0, 0, lane);
      }
    }
  }

  private loadMasked(to: Variable, at: Address, mask: Variable): void {
    this.simd("constant", ...new Uint8Array(VECTOR_BYTES));
    this.set(to);
    this.masked(mask, at, (part, lane) => {
      if (lane === undefined) this.simd("load", ...this.address(part));
      else this.simd("loadLane", ...this.address(part, to), lane);
      this.set(to);
    });
    this.get(to);
  }

  private storeMasked(value: Variable, at: Address, mask: Variable): void {
    this.masked(mask, at, (part, lane) => {
      if (lane === undefined) this.simd("store", ...this.address(part, value));
      else this.simd("storeLane", ...this.address(part, value), lane);
    });
  }

  /** Calls `access` with no lane if the mask is full, and otherwise for each lane that it selects. */
  private masked(mask: Variable, at: Address, access: (part: Address, lane?: number) => void): void {
    const { precision } = this.program;
    const byLane = (): void => {
      for (let skip = 0; skip < VECTOR_BYTES - precision; skip += precision) {
        const part = { ...at, offset: at.offset + skip };
        this.when({ relation: ">", a: mask, b: skip }, () => access(part, skip / precision));
      }
    };
    this.when({ relation: ">=", a: mask, b: VECTOR_BYTES }, () => access(at), byLane);
  }

  private when(test: Condition, body: () => void, otherwise?: () => void): void {
    this.test(test);
    this.code.push(core.if, valueTypes.none);
    body();
    this.code.push(core.else);
    otherwise?.();
    this.code.push(core.end);
  }

  private test({ relation, a, b }: Condition): void {
    this.get(a, b);
    if (a.kind === "vector") {
      this.simd(relation);
      this.simd("anyTrue");
    } else this.code.push(this.integer.operators[relation]);
  }

  /** Pushes the address and then `values`, and returns the immediate that the access itself takes. */
  private address({ base, index, offset }: Address, ...values: Variable[]): number[] {
    this.get(base);
    if (index) {
      this.get(index);
      this.code.push(this.integer.operators.add);
    }
    this.get(...values);
    return [0, ...unsigned(offset)];
  }

  private simd(name: SimdName, ...immediates: number[]): void {
    this.code.push(...simd(this.program.precision, name), ...immediates);
  }

  private get(...operands: Operand[]): void {
    for (const operand of operands) {
      if (typeof operand === "number") this.code.push(this.integer.constant, ...signed(operand));
      else this.code.push(core.localGet, ...unsigned(operand.id + 1));
    }
  }

  private set(variable: Variable): void {
    this.code.push(core.localSet, ...unsigned(variable.id + 1));
  }
}
