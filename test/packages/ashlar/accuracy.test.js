// The accuracy table on matrices in this process's memory.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { before, describe, test } from "node:test";
import { SCHUR, TINY } from "../../../src/algorithms/tuning.js";
import { microCols, microRows } from "../../../src/kernels/library/micro-tile.js";
import { scalarType } from "../../../src/matrix/scalar.js";
import { TILING } from "../../../src/planning/tuning.js";
import { PANELS_TO_PACK } from "../../../src/tile/tuning.js";
import {
  ALL_BACKENDS,
  BACKENDS,
  blasOf,
  kernelsOf,
  needsBackend,
  onWorkersOnly,
  startWorkers,
  tuningOf,
  useBackend,
} from "../../support/backends.js";
import { NONSYMMETRIC_CASES } from "../../support/cases/nonsymmetric.js";
import { CASES, runCase } from "../../support/cases.js";
import { DTYPES, isSingle } from "../../support/reference.js";
import { Rows } from "../../support/rows.js";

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
const tinyTiles = inMemory({
  options: { tileSize: TILE },
  sizes: [0, ...around(2, TILE, 2 * TILE), 27],
  sampleSize: 10,
  shapes: [
    [17, 1, 13],
    [1, 17, 1],
    [13, 22, 2],
  ],
});

/** The nonsymmetric eigenproblem has edges of its own. An odd sample size turns its balancing off. */
const schurByDefault = (dtype) => ({
  ...byDefault,
  sizes: [...SMALL, 50, SCHUR.direct, SCHUR.direct + 1, TILING.schur.least + 1],
  sampleSize: isSingle(dtype) ? 12 : 11,
});

/** Tiny tiles make small matrices take panels, deflation windows and sweeps. */
const schurInTinyTiles = (dtype) =>
  inMemory({
    options: { tileSize: 6 },
    sizes: [0, 1, 2, 3, 4, SCHUR.leastDirect, SCHUR.leastDirect + 1, 13, 30],
    sampleSize: isSingle(dtype) ? 21 : 20,
  });

/** Calls `run` with the executor and further options, and returns a hash of the bits of every result. */
function hashOf(run, executor, options) {
  const hash = createHash("md5");
  run({ ...executor, options: { ...executor.options, ...options }, record: (X) => hash.update(X.re).update(X.im) });
  return hash.digest("hex");
}

const isSchur = ({ routine }) => routine in NONSYMMETRIC_CASES;

const EXECUTORS = {
  "default options": (row) => runCase(row, isSchur(row) ? schurByDefault(row.dtype) : byDefault),
  "one tile": (row) => runCase(row, oneTile(kernelsOf(row.backend), row.dtype)),
  threads(row) {
    const executor = isSchur(row) ? schurInTinyTiles(row.dtype) : tinyTiles;
    const bitsWith = (options) => hashOf((recording) => runCase(row, recording), executor, options);
    assert.equal(bitsWith({ threads: 3, lookahead: 2 }), bitsWith({ threads: 1 }), "the threads changed the bits");
  },
};

const suites = [new Rows("memory"), new Rows("threads")];

for (const backend of ALL_BACKENDS) {
  describe(backend, needsBackend(backend), () => {
    before(() => {
      useBackend(backend);
      startWorkers(kernelsOf(backend), 3, blasOf(backend));
    });
    for (const rows of suites) {
      const own = rows.all.filter((row) => row.backend === backend);
      rows.test(own, (row) => EXECUTORS[row.executor](row));
    }
  });
}

for (const rows of suites) rows.testAllRan();

function runCases(cases, executor, dtype) {
  return hashOf((recording) => {
    for (const check of cases) check(recording, dtype);
  }, executor);
}

for (const backend of BACKENDS) {
  describe(`larger matrices on ${backend}`, needsBackend(backend), () => {
    before(() => useBackend(backend));

    for (const dtype of DTYPES) {
      test(`${dtype} factors and solves across many tiles, whoever runs the tasks and in whatever order`, () => {
        const cases = [CASES.matmul.sizes, CASES.lu.sizes, CASES.cholesky.sizes, CASES.solve.sizes];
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
        const cases = [CASES.lu.sizes, CASES.solve["positive definite sizes"]];
        const n = tuningOf(backend).depthBlock + 1;
        const run = (options) => runCases(cases, inMemory({ options, sizes: [n], sampleSize: 3 }), dtype);
        run({ tileSize: n });
        assert.equal(run({ threads: 2 }), run({ threads: 1 }));
      });
    }
  });
}
