// Executors for the accuracy table whose matrices are not in this process's memory.

import { Matrix } from "./library.js";
import { randomStream } from "./reference.js";

export const TILE = 4;

/**
 * For executors on which each tile is costly. In this order, `oblong` makes a tall and a wide matrix of several tiles.
 */
export const FEW_SIZES = [3 * TILE + 2, 0, 1, TILE, TILE + 1, 2 * TILE + 1];

/** An executor for the table, given how to place a matrix. */
export const elsewhere = (place, options = {}) => ({
  place,
  gather: (X) => (X instanceof Matrix ? X : X.gather()),
  options,
  sizes: [0, 1, 3, TILE, TILE + 1, 2 * TILE, 27],
  sampleSize: 10,
  shapes: [
    [17, 1, 13],
    [1, 17, 1],
    [13, 22, 2],
  ],
});

/** Leaves each operand in memory, or puts it in one of `places`. */
export function inSeveralPlaces(places, options) {
  const [random, choices] = [randomStream(1), [(A) => A, ...places]];
  return elsewhere((A) => choices[Math.floor(random() * choices.length)](A), options);
}
