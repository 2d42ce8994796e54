// The accuracy tables on disk matrices, under a budget that the larger ones do not fit in.

import { afterEach, describe, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { DiskMatrix } from "../../../src/packages/disk/index.js";
import { BAND_CASES } from "../../support/cases/band.js";
import { BLAS_CASES } from "../../support/cases/blas.js";
import { SINGULAR_VALUE_CASES } from "../../support/cases/singular-values.js";
import { SPECTRAL_CASES } from "../../support/cases/spectral.js";
import { BASIC_CASES, DERIVED_CASES } from "../../support/cases.js";
import { elsewhere, TILE, thinned, where } from "../../support/elsewhere.js";
import { BandMatrix } from "../../support/library.js";
import { GROWTH_CASES, PIVOTING_CASES } from "../../support/pivoting.js";

let placedSinceCollection = 0;

/** Room for 32 tiles of complex128. A matrix of order 27 has 49. */
const onDisk = (options, memory = 8192) =>
  elsewhere((A) => {
    placedSinceCollection++;
    const stored = A instanceof BandMatrix ? A.bandwidth : undefined;
    return DiskMatrix.create(A.rows, A.cols, (i, j) => A.get(i, j), { dtype: A.dtype, memory, stored });
  }, options);

/** The others keep a band in memory besides, and so need a larger budget. */
const FACTORING = where(DERIVED_CASES, (routine) => !(routine in SPECTRAL_CASES));

/** The form of these factors fixes their tiles, which in a wider type would not fit the least budget. */
const IN_ONE_TYPE = Object.fromEntries(
  Object.entries(FACTORING).map(([routine, cases]) => [
    routine,
    where(cases, (name) => !name.endsWith("of mixed types")),
  ]),
);

const BLAS_AND_BANDS = { ...BLAS_CASES, ...BAND_CASES };

/** An SVD needs room for nine columns of tiles, where the others need three. */
const mayDecompose = (routine) => routine === "lstsq" || routine in SINGULAR_VALUE_CASES;
const derived = (table, options, memory, share) => ({
  ...thinned(
    where(table, (routine) => !mayDecompose(routine)),
    onDisk(options, memory),
    share,
  ),
  ...thinned(where(table, mayDecompose), onDisk(options, 2 * memory), share),
});

const RUNS = {
  "every case": thinned(
    where(BASIC_CASES, (routine) => !(routine in BLAS_AND_BANDS)),
    onDisk({ tileSize: TILE }),
    { stride: 3, parts: 2 },
  ),
  "the BLAS and bands": thinned(BLAS_AND_BANDS, onDisk({ tileSize: TILE }), { stride: 4, parts: 2, turn: 1 }),
  pivoting: thinned(PIVOTING_CASES, onDisk({ tileSize: TILE }), { stride: 4, parts: 2 }),
  growth: thinned(GROWTH_CASES, onDisk({ tileSize: TILE }, 12000)),
  "two threads": thinned({ ...BASIC_CASES, ...PIVOTING_CASES }, onDisk({ tileSize: TILE, threads: 2 }), {
    stride: 20,
    parts: 3,
  }),
  "tiles chosen by the budget": thinned({ ...BASIC_CASES, ...PIVOTING_CASES }, onDisk({}, 6000), {
    stride: 12,
    parts: 3,
  }),
  "derived routines on two threads": derived(FACTORING, { tileSize: TILE, threads: 2 }, 8192, {
    stride: 8,
    parts: 2,
    dtypes: ["float64", "complex64"],
  }),
  "derived routines, with tiles chosen by the budget": derived(IN_ONE_TYPE, {}, 6000, {
    stride: 8,
    parts: 2,
    turn: 4,
    dtypes: ["float32", "complex128"],
  }),
  "spectra on two threads": thinned(SPECTRAL_CASES, onDisk({ tileSize: TILE, threads: 2 }, 20000), {
    stride: 8,
    parts: 2,
    dtypes: ["float32", "complex128"],
  }),
  "spectra, with tiles chosen by the budget": thinned(SPECTRAL_CASES, onDisk({}, 30000), {
    stride: 8,
    parts: 2,
    turn: 4,
    dtypes: ["float64", "complex64"],
  }),
};

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

/** The tables leave their thousands of scratch files to the collector, which closes them from the event loop. */
async function closeAbandonedFiles() {
  // A collection takes longer than most tests.
  if (placedSinceCollection < 200) return;
  placedSinceCollection = 0;
  collectGarbage();
  await setTimeout(0);
}

for (const [name, checks] of Object.entries(RUNS)) {
  describe(name, () => {
    afterEach(closeAbandonedFiles);
    for (const [title, check] of Object.entries(checks)) {
      test(title, check);
    }
  });
}
