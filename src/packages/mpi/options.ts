/** The options that say how a matrix is spread over the ranks. */

import { hash } from "../../executors/mpi/communicator.js";
import { blockCyclic, type Distribution, squarestGrid, tabulated } from "../../executors/mpi/distribution.js";
import { checkInteger, describe } from "../../matrix/arguments.js";
import { type Band, isBounded, widthOf } from "../../matrix/band.js";
import { ArgumentError } from "../../matrix/errors.js";
import { defaultTileSize } from "../../planning/tile-size.js";
import { PORTABLE_LIMITS } from "../../planning/tuning.js";
import type { Shape } from "../../tasks/tile.js";

export interface DistributionOptions {
  /**
   * Distributes the tiles block-cyclically over a p×q grid, which the ranks fill row by row. By default the grid is as
   * square as possible.
   */
  grid?: readonly [p: number, q: number];
  /** The rows and columns of a tile. By default it follows from the matrix's size. */
  tileSize?: number;
  /** In place of a grid: the rank that owns tile (i, j). */
  owner?: (i: number, j: number) => number;
}

/** @internal */
export const DISTRIBUTION_KEYS = ["grid", "tileSize", "owner"];

/** @internal A distribution, and a text that is the same on all ranks only if the distribution is. */
export function distributionOf(
  shape: Shape & { readonly band?: Band },
  ranks: number,
  options: DistributionOptions = {},
): [Distribution, string] {
  const { grid, owner } = options;
  const side = Math.max(shape.rows, shape.cols);
  const bandwidth = shape.band && isBounded(shape.band) ? widthOf(shape.band) : undefined;
  const byDefault = defaultTileSize(
    { kind: "factorization", type: shape.type, extents: [side], bandwidth },
    PORTABLE_LIMITS,
  );
  const tileSize = checkInteger("tileSize", options.tileSize ?? byDefault, 1);
  if (owner === undefined) {
    const [p, q] = grid === undefined ? squarestGrid(ranks) : checkGrid(grid, ranks);
    return [blockCyclic(tileSize, [p, q]), `tiles of ${tileSize} on a ${p}×${q} grid`];
  }
  if (grid !== undefined) throw new ArgumentError("Give either grid or owner, not both.");
  if (typeof owner !== "function")
    throw new ArgumentError(`owner must be a function (i, j) => rank, but is ${describe(owner)}.`);
  const [height, width] = [shape.rows, shape.cols].map((count) => Math.ceil(count / tileSize));
  const owners = Int32Array.from({ length: Math.max(height * width, 1) }, (_, at) => {
    const [i, j] = [Math.floor(at / width), at % width];
    return height * width === 0 ? 0 : checkInteger(`owner(${i}, ${j})`, owner(i, j), 0, ranks - 1);
  });
  return [
    tabulated(tileSize, owners, height * width === 0 ? 1 : width),
    `tiles of ${tileSize} with owners ${hash(owners)}`,
  ];
}

/** @internal */
export function checkGrid(grid: unknown, ranks?: number): [p: number, q: number] {
  if (!Array.isArray(grid) || grid.length !== 2)
    throw new ArgumentError(`grid must be [p, q], but is ${describe(grid)}.`);
  const [p, q] = grid.map((count) => checkInteger("Each side of the grid", count, 1));
  if (ranks === undefined || p * q === ranks) return [p, q];
  throw new ArgumentError(
    `A ${p}×${q} grid needs ${p * q} ranks, but there ${ranks === 1 ? "is 1" : `are ${ranks}`}. Change the grid, or mpirun's -n.`,
  );
}
