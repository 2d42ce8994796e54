// The accuracy table: `CASES[routine][kind](executor, dtype)` throws if the routine is wrong. See trial.js for what
// an executor is, and plan.js for which cases run where. Nothing here knows the test runner, so the table runs on MPI
// ranks and in workers too.

import assert from "node:assert/strict";
import { BAND_CASES } from "./cases/band.js";
import { BLAS_CASES } from "./cases/blas.js";
import { ENTRYWISE_CASES } from "./cases/entrywise.js";
import { INDEFINITE_CASES } from "./cases/indefinite.js";
import { INVERSE_CASES } from "./cases/inverses.js";
import { LEAST_SQUARES_CASES } from "./cases/least-squares.js";
import { MIXED_CASES } from "./cases/mixed.js";
import { NONSYMMETRIC_CASES } from "./cases/nonsymmetric.js";
import { ORTHOGONAL_CASES, PIVOTED_QR_CASES } from "./cases/orthogonal.js";
import { PRODUCT_CASES } from "./cases/products.js";
import { SINGULAR_VALUE_CASES } from "./cases/singular-values.js";
import { ONE_STAGE_CASES, SPECTRAL_CASES } from "./cases/spectral.js";
import { SYSTEM_CASES } from "./cases/systems.js";
import { GROWTH_CASES, PIVOTING_CASES } from "./pivoting.js";

export const CASES = {
  ...BAND_CASES,
  ...BLAS_CASES,
  ...PRODUCT_CASES,
  ...ENTRYWISE_CASES,
  ...SYSTEM_CASES,
  ...PIVOTING_CASES,
  ...GROWTH_CASES,
  ...INDEFINITE_CASES,
  ...INVERSE_CASES,
  ...MIXED_CASES,
  ...ORTHOGONAL_CASES,
  ...PIVOTED_QR_CASES,
  ...LEAST_SQUARES_CASES,
  ...SINGULAR_VALUE_CASES,
  ...SPECTRAL_CASES,
  ...ONE_STAGE_CASES,
  ...NONSYMMETRIC_CASES,
};

/**
 * Runs the case of a row of the plan. It must give the executor an operand of the row's type, and it must check a
 * result, or be refused throughout if the row has a `refusal`.
 */
export function runCase({ routine, kind, dtype, refusal }, executor) {
  const placed = new Set();
  const place = (A) => {
    placed.add(A.dtype);
    return executor.place(A);
  };
  const outcomes = CASES[routine][kind]({ ...executor, place, ...(refusal && { refusal: () => refusal }) }, dtype);
  assert.ok(outcomes.includes(refusal ? "refused" : "checked"), "the case checked nothing");
  assert.ok(placed.has(dtype), `the executor saw no operand in ${dtype}`);
}
