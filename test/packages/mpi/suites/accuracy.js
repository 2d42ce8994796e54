// A share of the accuracy tables, on distributed matrices.

import { BASIC_CASES, DERIVED_CASES } from "../../../support/cases.js";
import { elsewhere, lean, shareOf, TILE, thinned } from "../../../support/elsewhere.js";
import { GROWTH_CASES, PIVOTING_CASES } from "../../../support/pivoting.js";

const { matmul, lu, cholesky, solve, norm, ...others } = BASIC_CASES;
const SHARE = { stride: 11, parts: 4 };

/** Every other one makes a pair with both precisions and both fields. */
const TYPES_BY_TURNS = ["float64", "float32", "complex64", "complex128"];

export function checks(world, { grid, hasOwner, options, extra, derivedIn = [], job }) {
  // No grid deals tiles like this, and the last rank owns nothing of a small matrix.
  const spread = hasOwner ? { owner: (i, j) => ((i * i + 3 * j) >> 1) % world.size } : { grid };
  const whole = elsewhere((A) => world.scatter(A, { ...spread, tileSize: TILE }), options);
  // Every rank unfolds the whole graph of tasks, and they share a core.
  const ranks = grid[0] * grid[1];
  const executor = ranks > 2 ? lean(whole) : whole;
  // A job runs neighbouring cases of a routine, one in each type, and the next job goes on from there.
  const inAllTypes = { ...SHARE, turn: 4 * job };
  const inTwoTypes = { ...SHARE, turn: 2 * job, dtypes: Object.values(shareOf(TYPES_BY_TURNS, 2, job)) };
  const derived = shareOf(DERIVED_CASES, ranks > 2 ? ranks - 1 : 1, inAllTypes.turn);
  const extras = {
    pivoting: thinned(PIVOTING_CASES, executor, inAllTypes),
    others: { ...thinned(others, executor, inTwoTypes), ...thinned(GROWTH_CASES, executor, inAllTypes) },
  };
  return {
    ...thinned({ matmul, lu, cholesky, solve, norm }, executor, inTwoTypes),
    ...extras[extra],
    ...thinned(derived, executor, { ...inAllTypes, dtypes: derivedIn }),
  };
}
