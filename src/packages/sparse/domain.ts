/**
 * What one process has of a sparse problem: a block of rows, and the means to reach the processes that have the rest.
 */

import type { Matrix } from "../../matrix/matrix.js";
import type { Operand } from "../../tasks/operand.js";
import type { Csr } from "./storage/csr.js";

/** The least time that each step has taken, in any unit. */
export interface Timings {
  readonly reduction: number;
  /** The times to exchange the nearest level of the halo: for the messages, and for the copies into and out of them. */
  readonly messages: number;
  readonly copies: number;
}

export interface Peers {
  /** Returns the numbers of every process, in the order of the ranks. Each call counts as one reduction. */
  allGather(mine: Float64Array): Float64Array[];
  /** Fills the first `depth` levels of the halo in each of these columns. */
  exchange(columns: readonly Matrix[], depth: number): void;
  readonly timings: Timings;
}

export interface Domain {
  /** The number of rows of the whole problem, and the index of this process's first row. */
  readonly size: number;
  readonly first: number;
  /**
   * A vector has its own rows up to `levels[0]`, and then copies of those that other processes own: its halo. The rows
   * up to `levels[d]` are all that d products need.
   */
  readonly levels: readonly number[];
  /** The rows of A for all levels but the last, in that numbering. It is absent if A is a function. */
  readonly entries?: Csr;
  readonly peers?: Peers;
  /** This process's rows of X. */
  ownRows(X: Operand): Matrix;
  /** The inverse of `ownRows`. The result is distributed as `like` is, or in the default way if `like` is "spread". */
  assemble(own: Matrix, like: Operand | "spread"): Operand;
  /** Runs `action` in each process by itself. If one throws, all do. */
  together<T>(action: () => T): T;
  /**
   * Runs a call that uses the peers. All processes must make the same call, which `signature` names, and a throw in one
   * ends them all.
   */
  collectively<T>(signature: string, call: () => T): T;
}

export const DOMAIN: unique symbol = Symbol.for("ashlar.domain");
export const LARGEST: unique symbol = Symbol.for("ashlar.largest");

/** A sparse matrix whose rows are spread over processes. */
export interface DistributedSparse {
  readonly rows: number;
  readonly cols: number;
  /**
   * This process's domain, with a halo of `depth` levels. Unless `isExactDepth`, it has fewer if the halo would outgrow
   * the own rows.
   */
  [DOMAIN](depth: number, isExactDepth: boolean): Domain;
  /** The largest real or imaginary part of any entry. It throws if one is not finite. */
  [LARGEST](): number;
}

export function isDistributedSparse(value: unknown): value is DistributedSparse {
  return typeof value === "object" && value !== null && DOMAIN in value;
}

/** All the rows, in this process. */
export function wholeDomain(size: number, entries?: Csr): Domain {
  return {
    size,
    first: 0,
    levels: [size],
    entries,
    ownRows: (X) => ("store" in X ? X.gather() : X),
    assemble: (own) => own,
    together: (action) => action(),
    collectively: (_, call) => call(),
  };
}
