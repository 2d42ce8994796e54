// Runs the accuracy table on matrices that are not in this process's memory.

import { Matrix } from "./library.js";
import { DTYPES } from "./reference.js";

export const TILE = 4;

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

/** With fewer tiles, for runs in which each is costly, unless ACCURACY_STRIDE is set. */
export const lean = (executor) =>
  process.env.ACCURACY_STRIDE ? executor : { ...executor, sizes: [0, 1, TILE, TILE + 1, 3 * TILE + 2] };

/** With one in `parts` of the variants of each long sweep, unless ACCURACY_STRIDE is set. `part` says which. */
export const portioned = (executor, parts, part) =>
  process.env.ACCURACY_STRIDE ? executor : { ...executor, portion: { parts, part } };

/**
 * One of a routine's cases in `stride`, and at least one. `turn` says which, so that `stride` successive turns have
 * them all. So does any turn with ACCURACY_STRIDE=1.
 */
export function shareOf(cases, stride, turn) {
  const all = Object.entries(cases);
  const step = Math.min(Number(process.env.ACCURACY_STRIDE ?? stride), all.length);
  return Object.fromEntries(all.filter((_, c) => (c + turn) % step === 0));
}

export const where = (table, accepts) => Object.fromEntries(Object.entries(table).filter(([name]) => accepts(name)));

/** Every routine in every type, as checks by name, each of which runs a share of the cases, `portioned`. */
export function thinned(table, executor, { stride = 1, parts = 1, turn = 0, dtypes = DTYPES } = {}) {
  const checks = Object.entries(table).flatMap(([routine, cases]) =>
    dtypes.map((dtype, d) => {
      const chosen = Object.entries(shareOf(cases, stride, d + turn));
      const run = () => {
        for (const [name, check] of chosen) {
          try {
            check(portioned(executor, parts, Math.floor((d + turn) / stride) + d), dtype);
          } catch (cause) {
            throw new Error(`${name}, ${cause.message}`, { cause });
          }
        }
      };
      return [`${routine}, ${dtype}`, run];
    }),
  );
  return Object.fromEntries(checks);
}
