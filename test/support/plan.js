// Which cases of the accuracy table run in which type, on which back end, executor and grid.
//
// A row is { routine, kind, dtype, backend, executor, grid }, and runs the whole sweep of `CASES[routine][kind]`. Each
// suite has a covering array of its own, so a machine that cannot run one suite loses no pair of the others.
//
// ACCURACY=all runs the full cross product instead. Any other value is a regular expression, and runs those rows of the
// full cross product whose titles match it. ACCURACY_SEED chooses other rows that cover the same pairs.

import { availableBackends } from "./backends.js";
import { BAND_CASES } from "./cases/band.js";
import { BLAS_CASES } from "./cases/blas.js";
import { ENTRYWISE_CASES } from "./cases/entrywise.js";
import { MIXED_CASES } from "./cases/mixed.js";
import { NONSYMMETRIC_CASES } from "./cases/nonsymmetric.js";
import { PIVOTED_QR_CASES } from "./cases/orthogonal.js";
import { ONE_STAGE_CASES } from "./cases/spectral.js";
import { CASES } from "./cases.js";
import { coveringArray, crossProduct } from "./covering.js";
import { DTYPES, isSingle } from "./reference.js";
import { NO_DOUBLE_PRECISION } from "./trial.js";

export const IS_FULL = process.env.ACCURACY === "all";

/** What every suite covers. A `case` is a routine with one of its kinds, and `dimensions` are those of the grid. */
const INTERACTIONS = [
  ["case", "executor"],
  ["case", "dimensions"],
  ["routine", "dtype", "executor"],
  ["routine", "dtype", "dimensions"],
  ["routine", "backend"],
  ["routine", "grid"],
  ["dtype", "backend"],
  ["dtype", "grid"],
  ["backend", "executor"],
  ["backend", "grid"],
  ["executor", "grid"],
];

const ON_GPUS = ["one GPU", "two GPUs", "a GPU with default tiles", "a small GPU", "two small GPUs"];

/** The executors that each suite implements, and what it covers besides. */
export const SUITES = {
  memory: {
    executors: ["default options", "one tile", "one thread and three"],
    interactions: [
      ["case", "dtype", "executor"],
      ["case", "backend", "executor"],
    ],
  },
  bands: {
    executors: ["long narrow bands", "a wide band", "narrow tiles"],
  },
  disk: {
    executors: ["disk", "disk with two threads", "disk with tiles by the budget", "disk and memory"],
  },
  mpi: {
    executors: ["ranks", "ranks with two threads", "ranks with an owner function", "ranks and memory"],
    grids: ["1×2", "2×1", "3×1", "2×2", "2×3"],
  },
  gpu: { executors: ON_GPUS },
  browser: { executors: ON_GPUS },
  "mpi-gpu": {
    executors: ["ranks that share with GPUs", "ranks with small GPUs"],
    grids: ["1×2", "2×1", "2×2"],
  },
};

const hasGpu = ({ suite }) => ["gpu", "browser", "mpi-gpu"].includes(suite);
const isStored = ({ suite }) => ["disk", "mpi", "mpi-gpu"].includes(suite);
const isOfBands = ({ routine }) => routine in BAND_CASES || routine === "blas band forms";
const isMixed = ({ routine, kind }) => routine in MIXED_CASES || kind.startsWith("solve in mixed precision");
const isSizesOf = ({ routine, kind }, ...routines) => kind === "sizes" && routines.includes(routine);
const isMain = (row) => isSizesOf(row, "matmul", "lu", "cholesky", "solve", "mixed solve", "eigh", "svd");

/**
 * The rows that the plan leaves out, and why. Where the library is what rules them out, `refusal` is a part of its
 * message, and the plan has a row for each routine that asserts it.
 */
export const CONSTRAINTS = [
  {
    reason: "A GPU has no double precision, but for the refinement of a solution.",
    excludes: (row) => hasGpu(row) && !isSingle(row.dtype) && !isMixed(row),
    refusal: NO_DOUBLE_PRECISION,
  },
  {
    reason: "The nonsymmetric eigenproblem does not run on a GPU.",
    excludes: (row) => hasGpu(row) && row.routine in NONSYMMETRIC_CASES,
    refusal: "cannot run on a GPU",
  },
  {
    reason: "The nonsymmetric eigenproblem, one-stage reductions and pivoted QR need a matrix in memory.",
    excludes: (row) =>
      isStored(row) && [NONSYMMETRIC_CASES, ONE_STAGE_CASES, PIVOTED_QR_CASES].some((table) => row.routine in table),
    refusal: "needs a matrix in memory",
  },
  {
    reason: "Passes over a matrix have nothing for a GPU to do.",
    excludes: (row) => hasGpu(row) && row.routine in ENTRYWISE_CASES,
  },
  {
    reason: "A browser has WebAssembly alone.",
    excludes: ({ suite, backend }) => suite === "browser" && backend !== "wasm",
  },
  {
    reason: "These executors differ from the others in memory only in the bands that they give.",
    excludes: (row) => row.suite === "bands" && !isOfBands(row),
  },
  {
    reason: "Only the BLAS and the arithmetic of bands promise to take each operand from any place.",
    excludes: ({ executor, routine }) =>
      executor.endsWith("and memory") && !(routine in BLAS_CASES || routine === "band arithmetic"),
  },
  {
    reason: "A band that is not in memory cannot be filled, so what this case does depends on where its output is.",
    excludes: ({ executor, kind }) => executor.endsWith("and memory") && kind === "entrywise",
  },
  {
    reason: "The form of these factors fixes their tiles, which in a wider type would not fit the least budget.",
    excludes: ({ executor, kind }) => executor.endsWith("by the budget") && kind.endsWith("XXof mixed types"),
  },
  {
    reason: "Orders that span default tiles take a software adapter long, so they are for the main routines.",
    excludes: (row) => row.executor === "a GPU with default tiles" && !isMain(row),
  },
  {
    reason: "Orders that overflow a device take a software adapter long, so they are for the main routines.",
    excludes: (row) =>
      /^(a|two) small GPU/.test(row.executor) &&
      !(isMain(row) || /^(blas (products|triangles)|inv|householder qr)$/.test(row.routine)),
  },
  {
    reason: "Ranks that each emulate a GPU take long, so they are for the main routines.",
    excludes: (row) => row.suite === "mpi-gpu" && !isMain(row),
  },
];

/** An owner function deals the tiles in place of a grid. */
const gridsOf = (suite, executor) => (executor.includes("owner function") ? undefined : SUITES[suite].grids);

function candidatesOf(suite, backends) {
  const cases = Object.entries(CASES).flatMap(([routine, kinds]) =>
    Object.keys(kinds).map((kind) => ({ routine, kind, case: `${routine}, ${kind}` })),
  );
  const settings = SUITES[suite].executors.flatMap((executor) =>
    crossProduct({
      executor: [executor],
      grid: gridsOf(suite, executor) ?? [undefined],
      backend: backends,
      dtype: DTYPES,
    }),
  );
  return settings.flatMap(({ executor, grid, backend, dtype }) => {
    const dimensions = grid && (grid.split("×").includes("1") ? 1 : 2);
    return cases.map((names) => ({ suite, executor, grid, dimensions, backend, dtype, ...names }));
  });
}

/** The full cross product of a suite: the rows that can run, and rows that only a refusal keeps from running. */
function allRowsOf(suite, backends) {
  const [possible, refused] = [[], []];
  for (const row of candidatesOf(suite, backends)) {
    const broken = CONSTRAINTS.filter(({ excludes }) => excludes(row));
    // A routine's first case has regular matrices, and so meets no other error first.
    const isFirst = () => row.kind === Object.keys(CASES[row.routine])[0];
    if (broken.length === 0) possible.push(row);
    else if (broken.length === 1 && broken[0].refusal && isFirst())
      refused.push({ ...row, refusal: broken[0].refusal });
  }
  return { possible, refused };
}

export const titleOf = ({ routine, kind, dtype, backend, executor, grid }) =>
  [routine, kind, dtype, backend, executor, grid].filter(Boolean).join(", ");

/** The rows of a suite on a machine that has `backends`. */
export function planOf(suite, { backends, seed, selection }) {
  const { possible, refused } = allRowsOf(suite, backends);
  if (selection) {
    const pattern = new RegExp(selection === "all" ? "" : selection);
    return [...possible, ...refused].filter((row) => pattern.test(titleOf(row)));
  }
  return [
    ...coveringArray(possible, [...INTERACTIONS, ...(SUITES[suite].interactions ?? [])], seed),
    ...coveringArray(refused, [["routine", "dtype", "refusal"]], seed),
  ];
}

/** The rows of a suite on this machine. */
export const rowsOf = (suite) =>
  planOf(suite, {
    backends: availableBackends(),
    seed: Number(process.env.ACCURACY_SEED ?? 1),
    selection: process.env.ACCURACY,
  });
