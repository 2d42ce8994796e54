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

/** Writes some blocks of a matrix, which may share work. It returns false if real blocks cannot hold the entries. */
export type BlockFiller = (blocks: readonly Block[]) => boolean;

/**
 * The blocks that share work, and so should reach a filler together: those that hold parts of one row, of one
 * column, or of the hook formed by row i and column i up to the diagonal.
 */
export type Sweep = Order | "hook";

/** A matrix that is yet to be made. Its type holds all of its entries. */
export interface Recipe {
  readonly routine: string;
  /** The options that the routine has taken. The rest are the place's. */
  readonly keys: readonly string[];
  /** Whatever else decides the entries. Processes that make one matrix together compare it. */
  readonly inputs: unknown;
  /** The caller's, or this process's proposal. */
  readonly seed: number;
  readonly type: ScalarType;
  readonly rows: number;
  readonly cols: number;
  readonly sweep: Sweep;
  fillerFor(seed: number): BlockFiller;
}

/** The same in every loaded copy of this package. */
export const MAKE: unique symbol = Symbol.for("ashlar.make");

/** Somewhere other than this process's memory for a new matrix: an MPI world, or the class `DiskMatrix`. */
export interface Place<Options = never, Result extends StoredMatrix = StoredMatrix> {
  [MAKE](recipe: Recipe, options: Options): Result;
}

/** @param isWanted Other entries stay zero, and are not asked for. */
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
  /** A triangle, or a band with this many diagonals under and over the main one. The rest is zero and takes no space. */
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
