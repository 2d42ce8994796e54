// The accuracy table: `CASES[routine][name](executor, dtype)` throws if the routine is wrong. See trial.js for what
// an executor is. Nothing here knows the test runner, so the table runs on MPI ranks and in workers too.

import { BAND_CASES } from "./cases/band.js";
import { BLAS_CASES } from "./cases/blas.js";
import { ENTRYWISE_CASES } from "./cases/entrywise.js";
import { INDEFINITE_CASES } from "./cases/indefinite.js";
import { INVERSE_CASES } from "./cases/inverses.js";
import { LEAST_SQUARES_CASES } from "./cases/least-squares.js";
import { MIXED_CASES } from "./cases/mixed.js";
import { ORTHOGONAL_CASES } from "./cases/orthogonal.js";
import { PRODUCT_CASES } from "./cases/products.js";
import { SYSTEM_CASES } from "./cases/systems.js";
import { where } from "./elsewhere.js";

/** These are built from the tasks of the others and take long, so each run has only a share of them. */
export const DERIVED_CASES = {
  ...INDEFINITE_CASES,
  ...INVERSE_CASES,
  ...MIXED_CASES,
  ...ORTHOGONAL_CASES,
  ...LEAST_SQUARES_CASES,
};

export const CASES = {
  ...BAND_CASES,
  ...BLAS_CASES,
  ...PRODUCT_CASES,
  ...ENTRYWISE_CASES,
  ...SYSTEM_CASES,
  ...DERIVED_CASES,
};

export const BASIC_CASES = where(CASES, (routine) => !(routine in DERIVED_CASES));
