/**
 * The kernel language: memory access and control flow. TypeScript loops unroll at generation time;
 * the loops of this class run in the kernel.
 */

import type { Precision } from "../../matrix/scalar.js";
import type { Address, Condition, Instruction, Program, Variable } from "./program.js";
import { Int, Mask, type Scope, Vec } from "./values.js";

export class Builder implements Scope {
  readonly lanes: number;
  /** The address of the arguments, which are consecutive doubles. */
  readonly frame: Int;
  private readonly variables: Variable[] = [];
  private block: Instruction[] = [];

  constructor(
    readonly precision: Precision,
    readonly vectorBytes: number,
  ) {
    this.lanes = vectorBytes / precision;
    this.frame = new Int(this);
  }

  declare(variable: Variable): number {
    return this.variables.push(variable) - 1;
  }

  emit(instruction: Instruction): void {
    this.block.push(instruction);
  }

  finish(): Program {
    return { precision: this.precision, variables: this.variables, body: this.block };
  }

  /** A new integer variable, from a number, another variable, or a double in memory. */
  int(source: Int | number | Address): Int {
    const to = new Int(this);
    if (typeof source === "number" || source instanceof Int) to.set(source);
    else this.emit({ op: "loadInt", to, at: source });
    return to;
  }

  storeInt(at: Address, a: Int): void {
    this.emit({ op: "storeInt", a, at });
  }

  /** A new integer variable, from an index in memory. */
  index(at: Address): Int {
    const to = new Int(this);
    this.emit({ op: "loadIndex", to, at });
    return to;
  }

  /** The entries of `array` whose indices start at `at`. */
  gather(array: Int, at: Address, entryBytes: number): Vec {
    const to = new Vec(this);
    this.emit({ op: "gather", to, a: array, at, entryBytes });
    return to;
  }

  constant(value: number | ((lane: number) => number)): Vec {
    const to = new Vec(this);
    const lanes = Array.from({ length: this.lanes }, (_, lane) => (typeof value === "number" ? value : value(lane)));
    this.emit({ op: "constant", to, lanes });
    return to;
  }

  /** Selects the first `bytes` bytes of a vector. */
  mask(bytes: Int): Mask {
    const to = new Mask(this);
    this.emit({ op: "mask", to, a: bytes });
    return to;
  }

  /** Lanes outside the mask are not read, and are zero. */
  load(at: Address, mask?: Mask): Vec {
    const to = new Vec(this);
    this.emit({ op: "load", to, at, mask });
    return to;
  }

  store(at: Address, a: Vec, mask?: Mask): void {
    this.emit({ op: "store", a, at, mask });
  }

  /** One real number, stored in `precision`, in every lane. */
  broadcast(at: Address, precision: Precision = this.precision): Vec {
    const to = new Vec(this);
    this.emit({ op: "broadcast", to, at, precision });
    return to;
  }

  storeFirst(at: Address, a: Vec): void {
    this.emit({ op: "storeFirst", a, at });
  }

  prefetch(at: Address): void {
    this.emit({ op: "prefetch", at });
  }

  when(test: Condition, body: () => void, otherwise?: () => void): void {
    this.emit({ op: "if", test, body: this.collect(body), otherwise: this.collect(otherwise) });
  }

  while(test: Condition, body: () => void): void {
    this.emit({ op: "while", test, body: this.collect(body) });
  }

  /** Runs `body` for start, start + step, … below `end`. */
  range(start: Int | number, end: Int | number, step: number, body: (i: Int) => void): void {
    const i = this.int(start);
    this.while(i.is("<", end), () => {
      body(i);
      i.advance(step);
    });
  }

  /**
   * Loops over `count` items, `group` at a time while there are enough and then singly. `body` gets the number to
   * handle.
   */
  unrolled(count: Int, group: number, body: (size: number) => void): void {
    const left = this.int(count);
    for (const size of new Set([group, 1])) {
      this.while(left.is(">=", size), () => {
        body(size);
        left.retreat(size);
      });
    }
  }

  /**
   * Covers the byte offsets from `start` up to `end` with vectors. Ragged ends come with a mask, and
   * whole vectors start at multiples of their size.
   */
  sweep(start: Int | 0, end: Int, body: (offset: Int, mask?: Mask) => void): void {
    const { vectorBytes } = this;
    const offset = this.int(start);
    const maskedUpTo = (stop: Int): void =>
      this.when(offset.is("<", stop), () => {
        body(offset, this.mask(stop.minus(offset)));
        offset.set(stop);
      });
    if (start !== 0) {
      const aligned = start.plus(vectorBytes - 1).roundedDown(vectorBytes);
      maskedUpTo(aligned.min(end));
    }
    this.while(offset.is("<", end.roundedDown(vectorBytes)), () => {
      body(offset);
      offset.advance(vectorBytes);
    });
    maskedUpTo(end);
  }

  private collect(body?: () => void): Instruction[] {
    const outer = this.block;
    const inner: Instruction[] = [];
    this.block = inner;
    body?.();
    this.block = outer;
    return inner;
  }
}

export function times<T>(count: number, make: (i: number) => T): T[] {
  return Array.from({ length: count }, (_, i) => make(i));
}
