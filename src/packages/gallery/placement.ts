/**
 * The options that every gallery function takes, and the code that builds a matrix where they say: in memory, on ranks
 * or on disk.
 */

import { checkInteger, checkKeys, describe } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import { allocate, type Matrix } from "../../matrix/matrix.js";
import { randomSeed } from "../../matrix/random.js";
import { type DType, float64, type ScalarType, scalarType } from "../../matrix/scalar.js";
import { MAKE, type Place, type Recipe } from "../ashlar/arguments/generate.js";
import type { MatrixOf } from "../ashlar/arguments/operands.js";

/** Where a matrix is built. Undefined stands for this process's memory. */
export type Where = Place | undefined;

export interface CommonOptions<D extends DType = DType, P extends Where = Where> {
  dtype?: D;
  /** What `init()` of `ashlar/mpi` returns, or the class `DiskMatrix`. The options of that place then apply too. */
  on?: P;
}

export interface Seeded {
  /** Decides the matrix, to the bit. By default a new one for each call. */
  seed?: number;
}

export type GalleryOptions<D extends DType, P extends Where> = CommonOptions<D, P> &
  (P extends Place<infer Options> ? Options : unknown);

/** A matrix of type D, of the kind that lives in the place P. */
export type Placed<D extends DType, P extends Where> =
  P extends Place<never, infer Result> ? MatrixOf<Result, D> : Matrix<D>;

export function typeFrom(options: CommonOptions | undefined, byDefault: ScalarType = float64): ScalarType {
  return options?.dtype === undefined ? byDefault : scalarType(options.dtype);
}

/**
 * Checks the options, and builds the matrix in the place that they name. `plan.keys` lists the routine's own options.
 */
export function make<Result>(plan: Omit<Recipe, "seed">, options?: CommonOptions & Seeded): Result {
  const keys = [...plan.keys, "dtype", "on"];
  const seed = checkInteger("seed", options?.seed ?? randomSeed(), -Infinity);
  const place = options?.on;
  if (place === undefined) {
    checkKeys(plan.routine, options, keys);
    const matrix = allocate(plan.type, plan.rows, plan.cols);
    plan.fillerFor(seed)([{ matrix, top: 0, left: 0 }]);
    return matrix as Result;
  }
  if (typeof place?.[MAKE] !== "function") {
    throw new ArgumentError(
      `on must be what init() of ashlar/mpi returns, or the class DiskMatrix, but is ${describe(place)}.`,
    );
  }
  return place[MAKE]({ ...plan, keys, seed, inputs: [plan.inputs, options?.seed] }, options as never) as Result;
}
