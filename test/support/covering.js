// Covering arrays: few rows in which every possible combination of the values of some factors occurs.
// They are built greedily, as in Cohen, Dalal, Fredman and Patton's AETG.

import { randomStream } from "./reference.js";

/** Every row that takes one value of each factor, from lists of values by the names of the factors. */
export const crossProduct = (factors) =>
  Object.entries(factors).reduce(
    (rows, [name, values]) => rows.flatMap((row) => values.map((value) => ({ ...row, [name]: value }))),
    [{}],
  );

/**
 * Chooses from `candidates`, and keeps their order. The seed decides between rows that are equally good.
 * @param interactions Lists of the names of factors. Whatever values a candidate has for one list, some chosen row has
 * them too. A row that lacks a factor takes no part in the interactions of that factor.
 */
export function coveringArray(candidates, interactions, seed = 1) {
  const combinationsOf = (row) =>
    interactions.flatMap((names, k) => {
      const values = names.map((name) => row[name]);
      return values.includes(undefined) ? [] : [`${k}\0${values.join("\0")}`];
    });
  const random = randomStream(seed);
  const shuffled = candidates
    .map((row) => ({ row, combinations: combinationsOf(row), place: random() }))
    .sort((a, b) => a.place - b.place);

  const [covered, chosen] = [new Set(), new Set()];
  // What a row would add can only shrink, so each pass takes rows that add as much as any row still can.
  for (let most = interactions.length; most > 0; most--) {
    for (const { row, combinations } of shuffled) {
      const added = combinations.filter((combination) => !covered.has(combination));
      if (added.length < most) continue;
      chosen.add(row);
      for (const combination of added) covered.add(combination);
    }
  }
  return candidates.filter((row) => chosen.has(row));
}
