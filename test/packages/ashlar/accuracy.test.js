// Every routine × type × back end × executor in this process's memory.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { before, describe, test } from "node:test";
import { TINY } from "../../../src/algorithms/tuning.js";
import { microCols, microRows } from "../../../src/kernels/library/micro-tile.js";
import { scalarType } from "../../../src/matrix/scalar.js";
import { PANELS_TO_PACK } from "../../../src/tile/tuning.js";
import { BACKENDS, needsBackend, onWorkersOnly, startWorkers, tuningOf } from "../../support/backends.js";
import { PIVOTED_QR_CASES } from "../../support/cases/orthogonal.js";
import { ONE_STAGE_CASES } from "../../support/cases/spectral.js";
import { CASES, DERIVED_CASES } from "../../support/cases.js";
import { portioned, shareOf } from "../../support/elsewhere.js";
import { configure } from "../../support/library.js";
import { DTYPES } from "../../support/reference.js";

const SMALL = [0, 1, 2, 3, 5, 10];
const around = (...edges) => [...new Set(edges.flatMap((n) => [n - 1, n, n + 1]))];
const inMemory = (executor) => ({ place: (A) => A, gather: (X) => X, ...executor });

/** What a caller gets who sets nothing: the shortcut for tiny matrices, and then default tiles. */
const byDefault = inMemory({
  options: {},
  sizes: [
    ...SMALL,
    50,
    ...around(Math.round(Math.cbrt(TINY.products)), TINY.order, Math.round(Math.sqrt(TINY.entries))),
    97,
  ],
  sampleSize: 7,
  shapes: [[200, 190, 30]],
});

/** One tile of any size, so that the edges are those of the kernels and of the recursions. */
function oneTile(backend, dtype) {
  const [tuning, type] = [tuningOf(backend), scalarType(dtype)];
  const [rows, cols] = [microRows(tuning, type), microCols(tuning, type)];
  const rowsInCache = Math.floor(tuning.leftBlockBytes / type.bytes / tuning.depthBlock);
  return inMemory({
    options: { tileSize: 4096 },
    sizes: [...SMALL, ...around(tuning.vectorBytes / type.bytes, rows, cols, tuning.luLeaf, tuning.choleskyLeaf)],
    sampleSize: 19,
    shapes: [
      ...around(tuning.depthBlock).map((depth) => [cols + 1, depth, rows + 1]),
      ...around(PANELS_TO_PACK * cols).map((m) => [m, 9, rows + 1]),
      [5, tuning.depthBlock, rowsInCache + 1],
    ],
  });
}

const TILE = 4;
const tinyTiles = (options) =>
  inMemory({ options: { tileSize: TILE, ...options }, sizes: [0, ...around(2, TILE, 2 * TILE), 22], sampleSize: 10 });

/** Runs the cases, and returns a hash of the bits of every result. */
function runCases(cases, executor, dtype) {
  const hash = createHash("md5");
  const record = (X) => hash.update(X.re).update(X.im);
  for (const [name, check] of Object.entries(cases)) {
    try {
      check({ ...executor, record }, dtype);
    } catch (cause) {
      throw new Error(`${name}, options ${JSON.stringify(executor.options)}, ${cause.message}`, { cause });
    }
  }
  return hash.digest("hex");
}

for (const backend of BACKENDS) {
  describe(backend, needsBackend(backend), () => {
    before(() => {
      configure({ backend });
      startWorkers(backend, 3);
    });

    for (const dtype of DTYPES) {
      for (const [routine, all] of Object.entries({ ...CASES, ...PIVOTED_QR_CASES, ...ONE_STAGE_CASES })) {
        // Of its twelve pairs of a back end and a type, a case then runs in two or in four.
        const isShared = routine in DERIVED_CASES || !(routine in CASES);
        const [stride, turn] = [isShared ? 6 : 3, 4 * BACKENDS.indexOf(backend) + DTYPES.indexOf(dtype)];
        const cases = shareOf(all, stride, turn);
        const round = Math.floor(turn / stride);
        test(`${routine} in ${dtype} is accurate, and the same to the bit on any threads`, () => {
          // These two divide each long sweep between them, and change halves when the case next comes round.
          runCases(cases, portioned(byDefault, 2, round), dtype);
          runCases(cases, portioned(oneTile(backend, dtype), 2, round + 1), dtype);
          const serial = runCases(cases, tinyTiles({ threads: 1 }), dtype);
          assert.equal(runCases(cases, tinyTiles({ threads: 3, lookahead: 2 }), dtype), serial);
        });
      }

      test(`${dtype} factors and solves across many tiles, whoever runs the tasks and in whatever order`, () => {
        const cases = {
          matmul: CASES.matmul.sizes,
          lu: CASES.lu.sizes,
          cholesky: CASES.cholesky.sizes,
          solve: CASES.solve.sizes,
        };
        const run = (options) =>
          runCases(cases, inMemory({ options: { tileSize: 9, ...options }, sizes: [50], sampleSize: 10 }), dtype);
        const serial = run({ threads: 1 });
        assert.equal(run({ threads: 2, lookahead: 100 }), serial);
        assert.equal(
          onWorkersOnly(() => run({ threads: 3, lookahead: 0 })),
          serial,
        );
      });

      test(`${dtype} factors and solves beyond one depth block`, () => {
        const cases = { lu: CASES.lu.sizes, solve: CASES.solve["positive definite sizes"] };
        const n = tuningOf(backend).depthBlock + 1;
        const run = (options) => runCases(cases, inMemory({ options, sizes: [n], sampleSize: 3 }), dtype);
        run({ tileSize: n });
        assert.equal(run({ threads: 2 }), run({ threads: 1 }));
      });
    }
  });
}
