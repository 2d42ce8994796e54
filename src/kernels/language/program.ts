/** A kernel as the emitters receive it: structured loops around three-address instructions. */

import type { Precision } from "../../matrix/scalar.js";

export const INDEX_BYTES = 4;

export interface Variable {
  readonly id: number;
  readonly kind: "int" | "vector" | "mask";
}

export type Operand = Variable | number;

/** The byte at base + index + offset. The offset is never negative. */
export interface Address {
  readonly base: Variable;
  readonly index?: Variable;
  readonly offset: number;
}

export type Relation = "<" | "<=" | "==" | ">=" | ">";

/**
 * Integers compare as signed. They may be 32 bits wide, so kernels compare counts and never addresses.
 * Vectors satisfy a relation if any lane does.
 */
export interface Condition {
  readonly relation: Relation;
  readonly a: Variable;
  readonly b: Operand;
}

export type IntegerOperator = "add" | "sub" | "mul" | "and" | "or" | "min" | "max";

/**
 * `min` and `max` give NaN if either operand is NaN. `andNot` is a & ~b. `shiftLeft` shifts each lane of a by the bits
 * of b read as an integer, which must be the same in every lane.
 */
export type VectorOperator = "add" | "sub" | "mul" | "div" | "min" | "max" | "xor" | "andNot" | "shiftLeft";

export type Instruction =
  | { op: "move"; to: Variable; a: Operand }
  | { op: "integer"; operator: IntegerOperator; to: Variable; a: Variable; b: Operand }
  // Integers are kept in memory as doubles, which is how JavaScript holds them.
  | { op: "loadInt"; to: Variable; at: Address }
  | { op: "storeInt"; a: Variable; at: Address }
  // The indices of sparse matrices are 32-bit integers, and never negative.
  | { op: "loadIndex"; to: Variable; at: Address }
  // Fills a vector with entries of the array at `a`, whose indices follow one another at `at`.
  | { op: "gather"; to: Variable; a: Variable; at: Address; entryBytes: number }
  | { op: "constant"; to: Variable; lanes: readonly number[] }
  | { op: "copy"; to: Variable; a: Variable }
  | { op: "binary"; operator: VectorOperator; to: Variable; a: Variable; b: Variable }
  | { op: "sqrt"; to: Variable; a: Variable }
  // to ± a·b, in one rounding where the target can.
  | { op: "fma"; to: Variable; a: Variable; b: Variable; negate: boolean }
  // Each lane names its source among the lanes of a followed by those of b.
  | { op: "shuffle"; to: Variable; a: Variable; b: Variable; lanes: readonly number[] }
  // Selects the first `a` bytes of a vector: none if a ≤ 0, and all if a is large.
  | { op: "mask"; to: Variable; a: Variable }
  | { op: "load"; to: Variable; at: Address; mask?: Variable }
  | { op: "store"; a: Variable; at: Address; mask?: Variable }
  // Converts from the precision in memory to the kernel's.
  | { op: "broadcast"; to: Variable; at: Address; precision: Precision }
  | { op: "storeFirst"; a: Variable; at: Address }
  | { op: "prefetch"; at: Address }
  | { op: "while"; test: Condition; body: Instruction[] }
  | { op: "if"; test: Condition; body: Instruction[]; otherwise: Instruction[] };

export interface Program {
  readonly precision: Precision;
  /** The variables, indexed by id. The first holds the address of the arguments on entry. */
  readonly variables: readonly Variable[];
  readonly body: readonly Instruction[];
}

/** The bytes of a vector constant. */
export function constantBytes(precision: Precision, lanes: readonly number[]): Uint8Array {
  return new Uint8Array((precision === 8 ? Float64Array.from(lanes) : Float32Array.from(lanes)).buffer);
}
