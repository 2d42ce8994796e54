/** What the tester knows of a routine, and of one combination of parameters. */

import { Matrix } from "../../matrix/matrix.js";
import type { DType } from "../../matrix/scalar.js";
import type { Sparse } from "../../matrix/sparse.js";
import type { AnyMatrix } from "../../packages/ashlar/arguments/stored.js";
import type { SparseMatrix } from "../../packages/sparse/index.js";
import type { Options } from "../../planning/options.js";

import type { Check } from "./residuals.js";

export interface Dim {
  readonly m: number;
  readonly n: number;
  /** The inner dimension of a product, or the diagonals on each side of a band. */
  readonly k?: number;
}

/** What a routine needs its matrix to be. A "sparse" one is positive definite too. */
export type Form = "general" | "hermitian" | "definite" | "band" | "sparse";

/**
 * One combination of parameters, which is one row of the results. A parameter that is undefined is left to the library.
 */
export interface Case {
  readonly routine: Routine;
  readonly dim: Dim;
  readonly dtype: DType;
  readonly method: string;
  readonly matrix: string;
  readonly cond?: number;
  readonly tileSize?: number;
  readonly lookahead?: number;
  readonly target: "cpu" | "gpu";
  /** The process grid, under MPI. */
  readonly grid?: [p: number, q: number];
}

/** Moves operands to where the routine runs, such as onto MPI ranks. The checks read the originals. */
export interface Placement {
  place(A: Matrix): AnyMatrix;
  placeSparse(A: SparseMatrix): SparseMatrix | Sparse;
}

export interface Inputs extends Placement {
  readonly dim: Dim;
  /** The matrix of the case's kind; m×n by default. */
  matrix(rows?: number, cols?: number): Matrix;
  sparse(): SparseMatrix;
  /** A further random operand, different at each call. */
  random(rows: number, cols: number): Matrix;
}

export interface Routine<Own extends Options = Options> {
  readonly synonyms: readonly string[];
  readonly form: Form;
  readonly isSquare?: boolean;
  /** Whether the routine has no panels to run ahead. A lookahead then matters only to the messages between ranks. */
  readonly hasNoPanels?: boolean;
  /** The value of k if `--dim` leaves it out. Only a routine that has a k defines this. */
  defaultK?(n: number): number;
  /** The options that each method stands for. */
  readonly methods?: Readonly<Record<string, Own>>;
  /** The bound that the test ratio must stay below. It is `THRESHOLD` by default. */
  readonly threshold?: number;
  /** The flops for real entries. Absent if the size does not decide them. */
  flops?(m: number, n: number, k: number): number;
  /** Why the case must be skipped, beyond the reasons that hold for all routines. */
  skipReason?(given: Case, options: Own): string | undefined;
  /** Makes the operands, and returns the call to be timed. */
  prepare(inputs: Inputs, options: Own): () => Check;
}

/**
 * Type-checks a routine's methods against its own options, and then erases that type so that all routines fit one
 * table.
 */
export function routine<Own extends Options>(definition: Routine<Own>): Routine {
  return definition;
}

/** A method for each value of an option, under that name. */
export function choices<Key extends string, const Value extends string>(
  key: Key,
  ...values: Value[]
): Record<string, Record<Key, Value>> {
  return Object.fromEntries(values.map((value) => [value, { [key]: value } as Record<Key, Value>]));
}

export function gathered(X: AnyMatrix): Matrix {
  return X instanceof Matrix ? X : X.gather();
}
