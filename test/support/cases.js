// The accuracy table: `CASES[routine][name](executor, dtype)` throws if the routine is wrong. See trial.js for what
// an executor is. Nothing here knows the test runner, so the table runs on MPI ranks and in workers too.

import { BAND_CASES } from "./cases/band.js";
import { BLAS_CASES } from "./cases/blas.js";
import { ENTRYWISE_CASES } from "./cases/entrywise.js";
import { PRODUCT_CASES } from "./cases/products.js";
import { SYSTEM_CASES } from "./cases/systems.js";

export const CASES = {
  ...BAND_CASES,
  ...BLAS_CASES,
  ...PRODUCT_CASES,
  ...ENTRYWISE_CASES,
  ...SYSTEM_CASES,
};
