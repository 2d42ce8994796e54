// The accuracy tables on disk matrices, under a budget that the larger ones do not fit in.

import { setTimeout } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { DiskMatrix } from "../../../src/packages/disk/index.js";
import { useBackend } from "../../support/backends.js";
import { SINGULAR_VALUE_CASES } from "../../support/cases/singular-values.js";
import { SPECTRAL_CASES } from "../../support/cases/spectral.js";
import { runCase } from "../../support/cases.js";
import { elsewhere, inSeveralPlaces, TILE } from "../../support/elsewhere.js";
import { BandMatrix } from "../../support/library.js";
import { GROWTH_CASES } from "../../support/pivoting.js";
import { Rows } from "../../support/rows.js";

let placedSinceCollection = 0;

const onDisk = (memory) => (A) => {
  placedSinceCollection++;
  const stored = A instanceof BandMatrix ? A.bandwidth : undefined;
  return DiskMatrix.create(A.rows, A.cols, (i, j) => A.get(i, j), { dtype: A.dtype, memory, stored });
};

/** The bytes that a routine gets with tiles of `TILE`, and when it chooses the tiles. */
function budgetsOf({ routine, dtype }) {
  // These keep a band in memory besides.
  if (routine in SPECTRAL_CASES) return { given: 20000, chosen: 30000 };
  // An SVD needs room for nine columns of tiles, where the others need three.
  if (routine === "lstsq" || routine in SINGULAR_VALUE_CASES)
    return { given: dtype === "complex128" ? 18432 : 16384, chosen: 12000 };
  if (routine in GROWTH_CASES) return { given: 12000, chosen: 12000 };
  // This is room for 32 tiles of complex128. A matrix of order 27 has 49.
  return { given: 8192, chosen: 6000 };
}

const EXECUTORS = {
  "one thread": ({ given }) => elsewhere(onDisk(given), { tileSize: TILE }),
  "two threads": ({ given }) => elsewhere(onDisk(given), { tileSize: TILE, threads: 2 }),
  "tiles by the budget": ({ chosen }) => elsewhere(onDisk(chosen)),
  "some operands in memory": () => inSeveralPlaces([onDisk("16KiB")], { tileSize: 3 }),
};

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

/** The tables leave their thousands of scratch files to the collector, which closes them from the event loop. */
async function closeAbandonedFiles() {
  // A collection takes longer than most rows.
  if (placedSinceCollection < 200) return;
  placedSinceCollection = 0;
  collectGarbage();
  await setTimeout(0);
}

const rows = new Rows("disk");
rows.test(rows.all, async (row) => {
  await closeAbandonedFiles();
  useBackend(row.backend);
  runCase(row, EXECUTORS[row.setting](budgetsOf(row)));
});
rows.testAllRan();
