/** The arguments of one call, read by their names. One that is illegal is reported by its position, as in LAPACK. */

import { describe } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import type { Precision, Storage } from "../../matrix/scalar.js";
import { precisionOf } from "../../matrix/storage.js";
import type { Integers } from "./signatures.js";

const LARGEST_INTEGER = 2 ** 31 - 1;

/** An illegal argument. A routine that has an `info` returns this error's `info`, and any other routine throws it. */
export class IllegalArgument extends ArgumentError {
  constructor(
    message: string,
    readonly info: number,
  ) {
    super(message);
  }
}

/** The result of `read`, or the negative `info` of the illegal argument that it met. */
export function orInfo<T>(read: () => T): T | number {
  try {
    return read();
  } catch (thrown) {
    if (thrown instanceof IllegalArgument) return thrown.info;
    throw thrown;
  }
}

export class Arguments {
  constructor(
    readonly routine: string,
    protected readonly names: readonly string[],
    protected readonly values: readonly unknown[],
  ) {}

  /** The position of an argument, counted from 1. */
  position(name: string): number {
    return this.names.indexOf(name) + 1;
  }

  /** The value of an argument, unchecked. */
  value(name: string): unknown {
    return this.values[this.position(name) - 1];
  }

  illegal(name: string, wanted: string): IllegalArgument {
    return new IllegalArgument(this.complaint(name, wanted), -this.position(name));
  }

  integer(name: string, least: number = 0, most: number = LARGEST_INTEGER): number {
    const value = this.value(name) as number;
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw this.illegal(name, `an integer from ${least} to ${most}`);
  }

  /** As in Fortran, the first letter decides, in either case. */
  flag<const Letter extends string>(name: string, letters: readonly Letter[]): Letter {
    const value = this.value(name);
    const letter = letters.find((it) => typeof value === "string" && it === value.charAt(0).toUpperCase());
    if (letter) return letter;
    throw this.illegal(name, `one of ${letters.map(describe).join(", ")}`);
  }

  /** An array of at least `length` real numbers, which kernels may then address. */
  reals(name: string, precision: Precision, length: number): Storage {
    if (precisionOf(this.value(name)) === precision) return this.atLeast(name, length);
    throw new ArgumentError(this.complaint(name, `a Float${8 * precision}Array`));
  }

  /** An array whose first element is to receive a real result. */
  cell(name: string): Storage | number[] {
    const value = this.value(name);
    if (Array.isArray(value) || precisionOf(value) !== undefined) return this.atLeast(name, 1);
    throw new ArgumentError(this.complaint(name, "an array with one element, to take the result"));
  }

  /** A copy of an array's first integers. */
  integers(name: string, length: number): number[] {
    const array = this.integerArray(name, length, 0);
    return Array.from({ length }, (_, i) => (typeof array[i] === "bigint" ? Number(array[i]) : array[i]));
  }

  /** Checks that an array can hold `length` integers up to `largest`, and returns a function that stores one. */
  integerWriter(name: string, length: number, largest: number): (at: number, value: number) => void {
    const array: Record<number, number | bigint> = this.integerArray(name, length, largest);
    const convert = tagOf(array).startsWith("Big") ? BigInt : Number;
    return (at, value) => {
      array[at] = convert(value);
    };
  }

  protected complaint(name: string, wanted: string, found: string = describe(this.value(name))): string {
    return `Argument ${this.position(name)} of ${this.routine}, ${name}, must be ${wanted}, but is ${found}.`;
  }

  private integerArray(name: string, length: number, largest: number): Integers {
    const value = this.value(name);
    const [, kind, bits] = /(Int|Uint)(\d+)/.exec(tagOf(value)) ?? [];
    if (Array.isArray(value) || largest < 2 ** (Number(bits) - Number(kind === "Int"))) {
      return this.atLeast(name, length);
    }
    throw new ArgumentError(this.complaint(name, `an Int32Array${bits ? `, to hold ${largest}` : ""}`));
  }

  private atLeast<T extends ArrayLike<unknown>>(name: string, length: number): T {
    const array = this.value(name) as T;
    if (array.length >= length) return array;
    throw new ArgumentError(this.complaint(name, `of length ${length} or more`, `of length ${array.length}`));
  }
}

/** The class of a typed array from any realm. */
function tagOf(value: unknown): string {
  return ArrayBuffer.isView(value) ? (value as Int32Array)[Symbol.toStringTag] : "";
}
