/** Fills a large matrix block by block, wherever it lives. */

import { checkChoice, checkInteger, checkKeys, describe } from "../../../matrix/arguments.js";
import { type Band, bandOf, FULL } from "../../../matrix/band.js";
import { ArgumentError } from "../../../matrix/errors.js";
import type { Matrix, Order } from "../../../matrix/matrix.js";
import { type Entry, notANumber } from "../../../matrix/rows.js";
import { isComplex, type ScalarType } from "../../../matrix/scalar.js";
import { Structure } from "../../../matrix/structure.js";
import type { StoredMatrix } from "./stored.js";

/** The part of a matrix that starts at (top, left). */
export interface Block {
  readonly matrix: Matrix;
  readonly top: number;
  readonly left: number;
}

/**
 * Writes the entries of some blocks, which may share computation. It returns false if an entry is complex and the
 * blocks are real.
 */
export type BlockFiller = (blocks: readonly Block[]) => boolean;

/**
 * Which blocks share computation, and so should be passed to a filler together: those that hold parts of one row, of
 * one column, or of one "hook", which is row i and column i up to the diagonal.
 */
export type Sweep = Order | "hook";

/** The description of a matrix to generate. Its type can hold all of its entries. */
export interface Recipe {
  readonly routine: string;
  /** The names of the options that the routine takes itself. Any others are for the `Place`. */
  readonly keys: readonly string[];
  /** Everything else that decides the entries. Ranks that make one matrix together check that they agree on it. */
  readonly inputs: unknown;
  /** The caller's seed, or else this process's proposal for one. */
  readonly seed: number;
  readonly type: ScalarType;
  readonly rows: number;
  readonly cols: number;
  readonly sweep: Sweep;
  fillerFor(seed: number): BlockFiller;
}

/**
 * The key of the method that makes a matrix in a `Place`. It is registered, so every loaded copy of this package shares
 * it.
 */
export const MAKE: unique symbol = Symbol.for("ashlar.make");

/** Somewhere other than this process's memory for a new matrix: an MPI world, or the class `DiskMatrix`. */
export interface Place<Options = never, Result extends StoredMatrix = StoredMatrix> {
  [MAKE](recipe: Recipe, options: Options): Result;
}

/** @param isWanted Selects the entries to compute. The others are zero, and `entry` is not called for them. */
export function generating(
  entry: (i: number, j: number) => Entry,
  isWanted: (i: number, j: number) => boolean = () => true,
): BlockFiller {
  if (typeof entry !== "function")
    throw new ArgumentError(`Expected a function (i, j) => entry, not ${describe(entry)}.`);
  const fill = ({ matrix, top, left }: Block): boolean => {
    for (let i = 0; i < matrix.rows; i++) {
      for (let j = 0; j < matrix.cols; j++) {
        const x = isWanted(top + i, left + j) ? entry(top + i, left + j) : 0;
        if (typeof x !== "number" && !isComplex(x)) throw notANumber(x, top + i, left + j);
        if (typeof x !== "number" && x.im !== 0 && !matrix.type.isComplex) return false;
        matrix.write(i, j, x);
      }
    }
    return true;
  };
  return (blocks) => blocks.every(fill);
}

export function complexEntryError(dtype: string): ArgumentError {
  return new ArgumentError(`An entry is complex, which ${dtype} cannot hold. Use a complex dtype.`);
}

export interface StoredOption {
  /**
   * A triangle, or a band with this many diagonals under and over the main one. The rest is zero and takes no space.
   */
  stored?: "lower" | "upper" | { lower: number; upper: number };
}

/** @internal */
export function storedBand(options: StoredOption | undefined): Band {
  const stored = options?.stored;
  if (stored === undefined) return FULL;
  if (typeof stored !== "object" || stored === null) {
    return bandOf(Structure.of("triangular", checkChoice("stored", stored, ["lower", "upper"])));
  }
  checkKeys("stored", stored, ["lower", "upper"]);
  return { below: checkInteger("stored.lower", stored.lower, 0), above: checkInteger("stored.upper", stored.upper, 0) };
}
