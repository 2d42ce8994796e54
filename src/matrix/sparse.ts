/**
 * The little that the dense routines know of sparse matrices, so that a bundle that uses no sparse matrix holds no
 * sparse code.
 */

import type { DType } from "./scalar.js";

/**
 * The key of a sparse matrix's product method. The symbol is registered, so every loaded copy of this package shares
 * it.
 */
export const MULTIPLY: unique symbol = Symbol.for("ashlar.multiply");

/** A key that exists in types only. It lets the type of a product be the same class as its factors. */
export declare const KINDS: unique symbol;

/**
 * A key that exists in types only. It gives the class of the dense results of a sparse matrix that is not in this
 * process's memory.
 */
export declare const RESULTS: unique symbol;

export interface Sparse<D extends DType = DType> {
  readonly rows: number;
  readonly cols: number;
  readonly dtype: D;
  readonly [KINDS]: Record<DType, Sparse>;
  /** Carries out `matmul`, which calls this method on the first of its factors that is sparse. */
  [MULTIPLY](A: unknown, B: unknown, options: unknown): unknown;
}

export function isSparse(value: unknown): value is Sparse {
  return typeof value === "object" && value !== null && MULTIPLY in value;
}
