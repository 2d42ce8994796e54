/** What the tester knows of a routine, and of one combination of parameters. */

import { Matrix } from "../../matrix/matrix.js";
import type { DType } from "../../matrix/scalar.js";
import type { Sparse } from "../../matrix/sparse.js";
import type { Options } from "../../packages/ashlar/arguments/options.js";
import type { SparseMatrix } from "../../packages/sparse/index.js";
import type { Operand } from "../../planning/run.js";
import type { Check } from "./residuals.js";

export interface Dim {
  readonly m: number;
  readonly n: number;
  /** The inner dimension of a product, or the diagonals on each side of a band. */
  readonly k?: number;
}

/** What a routine needs its matrix to be. A "sparse" one is positive definite too. */
export type Form = "general" | "hermitian" | "definite" | "band" | "sparse";

/** One row of the table. What is undefined is left to the library. */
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
  /** Of MPI ranks. */
  readonly grid?: [p: number, q: number];
}

/** Hands operands to where the routine runs. The checks read the originals. */
export interface Placement {
  place(A: Matrix): Operand;
  placeSparse(A: SparseMatrix): SparseMatrix | Sparse;
}

export interface Inputs extends Placement {
  readonly dim: Dim;
  /** The matrix of the case's kind; m×n by default. */
  matrix(rows?: number, cols?: number): Matrix;
  sparse(): SparseMatrix;
  /** Another operand. */
  random(rows: number, cols: number): Matrix;
}

export interface Routine<Own extends Options = Options> {
  readonly synonyms: readonly string[];
  readonly form: Form;
  readonly isSquare?: boolean;
  /** It has no panels to run ahead, so that a lookahead matters only to the messages between ranks. */
  readonly hasNoPanels?: boolean;
  /** For a routine that has a k: its value if the dimensions leave it out. */
  defaultK?(n: number): number;
  /** The options that each method stands for. */
  readonly methods?: Readonly<Record<string, Own>>;
  /** THRESHOLD by default. */
  readonly threshold?: number;
  /** In real arithmetic. Absent if the size does not decide them. */
  flops?(m: number, n: number, k: number): number;
  /** Why the case cannot apply, beyond the reasons that hold for all routines. */
  skipReason?(given: Case, options: Own): string | undefined;
  /** Makes the operands, and returns the call to be timed. */
  prepare(inputs: Inputs, options: Own): () => Check;
}

/** Checks a routine's methods against its options, which the table of all routines then need not know. */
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

export function gathered(X: Operand): Matrix {
  return X instanceof Matrix ? X : X.gather();
}
