/** All that the dense routines know of sparse matrices, so that a bundle without any holds none of their code. */

import type { DType } from "./scalar.js";

/** The same in every loaded copy of this package. */
export const MULTIPLY: unique symbol = Symbol.for("ashlar.multiply");

/** Exists in types only: it lets a product be of the same class as its factors. */
export declare const KINDS: unique symbol;

/** Exists in types only: the class of the dense results of a sparse matrix that is not in this process's memory. */
export declare const RESULTS: unique symbol;

export interface Sparse<D extends DType = DType> {
  readonly rows: number;
  readonly cols: number;
  readonly dtype: D;
  readonly [KINDS]: Record<DType, Sparse>;
  /** `matmul`, where this is the first factor that is sparse. */
  [MULTIPLY](A: unknown, B: unknown, options: unknown): unknown;
}

export function isSparse(value: unknown): value is Sparse {
  return typeof value === "object" && value !== null && MULTIPLY in value;
}
