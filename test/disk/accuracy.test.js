// The accuracy tables on disk matrices, under a budget that the larger ones do not fit in.

import { afterEach, describe, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { DiskMatrix } from "../../src/disk/index.js";
import { BASIC_CASES, DERIVED_CASES } from "../support/cases.js";
import { elsewhere, TILE, thinned, where } from "../support/elsewhere.js";
import { GROWTH_CASES, PIVOTING_CASES } from "../support/pivoting.js";

/** Room for 32 tiles of complex128. A matrix of order 27 has 49. */
const onDisk = (options, memory = 8192) =>
  elsewhere((A) => DiskMatrix.create(A.rows, A.cols, (i, j) => A.get(i, j), { dtype: A.dtype, memory }), options);

/** The form of these factors fixes their tiles, which in a wider type would not fit the least budget. */
const IN_ONE_TYPE = Object.fromEntries(
  Object.entries(DERIVED_CASES).map(([routine, cases]) => [
    routine,
    where(cases, (name) => !name.endsWith("of mixed types")),
  ]),
);

const RUNS = {
  "every case": thinned(BASIC_CASES, onDisk({ tileSize: TILE })),
  pivoting: thinned(PIVOTING_CASES, onDisk({ tileSize: TILE }), { stride: 2 }),
  growth: thinned(GROWTH_CASES, onDisk({ tileSize: TILE }, 12000)),
  "two threads": thinned({ ...BASIC_CASES, ...PIVOTING_CASES }, onDisk({ tileSize: TILE, threads: 2 }), { stride: 8 }),
  "tiles chosen by the budget": thinned({ ...BASIC_CASES, ...PIVOTING_CASES }, onDisk({}, 6000), { stride: 4 }),
  "derived routines on two threads": thinned(DERIVED_CASES, onDisk({ tileSize: TILE, threads: 2 }), {
    stride: 8,
    dtypes: ["float64", "complex64"],
  }),
  "derived routines, with tiles chosen by the budget": thinned(IN_ONE_TYPE, onDisk({}, 6000), {
    stride: 8,
    turn: 4,
    dtypes: ["float32", "complex128"],
  }),
};

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

/** The tables leave their thousands of scratch files to the collector, which closes them from the event loop. */
async function closeAbandonedFiles() {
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
