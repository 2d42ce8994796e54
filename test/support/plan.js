// Which cases of the accuracy table run in which type, on which back end, executor and grid.
//
// A row is { routine, kind, dtype, backend, executor, setting, grid }, and runs the whole sweep of
// `CASES[routine][kind]`. A setting is a variation of an executor, such as its number of threads or devices. Each suite
// has a covering array of its own, so a machine that cannot run one suite loses no row of the others.
// repository/pairs.test.js asserts that together they have every pair of values.
//
// ACCURACY=all runs the full cross product instead. Any other value is a regular expression, and runs those rows of the
// full cross product whose titles match it. ACCURACY_SEED chooses other rows that cover the same pairs.

import { ALL_BACKENDS, availableBackends, kernelsOf } from "./backends.js";
import { BAND_CASES } from "./cases/band.js";
import { BLAS_CASES } from "./cases/blas.js";
import { INDEFINITE_CASES } from "./cases/indefinite.js";
import { MIXED_CASES } from "./cases/mixed.js";
import { NONSYMMETRIC_CASES } from "./cases/nonsymmetric.js";
import { ORTHOGONAL_CASES, PIVOTED_QR_CASES } from "./cases/orthogonal.js";
import { ONE_STAGE_CASES } from "./cases/spectral.js";
import { CASES } from "./cases.js";
import { coveringArray, crossProduct } from "./covering.js";
import { DTYPES, isComplex, isSingle } from "./reference.js";
import { NO_DOUBLE_PRECISION } from "./trial.js";

export const IS_FULL = process.env.ACCURACY === "all";

/** Every suite has all combinations of the values of the factors in each of these lists. */
const INTERACTIONS = [
  ["routine", "dtype", "executor"],
  ["routine", "setting"],
  ["routine", "grid"],
  ["kind", "executor"],
  ["dtype", "backend"],
  ["dtype", "setting"],
  ["dtype", "grid"],
  ["backend", "executor"],
  ["backend", "grid"],
  ["setting", "grid"],
];

const GRIDS = ["1×2", "2×1", "3×1", "2×2", "2×3"];
const DEVICES = ["one device", "two devices", "default tiles", "a small device", "two small devices"];

/** The values that each suite implements, and the interactions that it covers besides. */
export const SUITES = {
  memory: {
    executors: ["default options", "one tile"],
    interactions: [
      ["routine", "kind", "dtype", "executor"],
      ["routine", "kind", "backend"],
      ["routine", "dtype", "backend", "executor"],
    ],
  },
  threads: {
    executors: ["threads"],
    interactions: [
      ["routine", "kind", "precision"],
      ["routine", "kind", "field"],
      ["routine", "backend"],
    ],
  },
  bands: {
    executors: ["band storage"],
    settings: ["long narrow bands", "a wide band", "narrow tiles"],
    interactions: [["routine", "kind", "setting"]],
  },
  disk: {
    executors: ["disk"],
    settings: ["one thread", "two threads", "tiles by the budget", "some operands in memory"],
    interactions: [
      ["routine", "kind"],
      ["routine", "dtype", "setting"],
    ],
  },
  mpi: {
    executors: ["ranks"],
    settings: ["one thread", "two threads", "an owner function", "some operands in memory"],
    grids: GRIDS,
    interactions: [
      ["kind", "grid"],
      ["routine", "kind"],
      ["routine", "dtype", "dimensions"],
    ],
  },
  gpu: { executors: ["GPU"], settings: DEVICES, interactions: [["routine", "kind"]] },
  browser: { executors: ["GPU in a browser"], settings: DEVICES, interactions: [] },
  "mpi-gpu": {
    executors: ["ranks with GPUs"],
    settings: ["one device", "dynamic sharing", "a small device"],
    grids: GRIDS,
    interactions: [],
  },
};

const hasGpu = ({ executor }) => executor.includes("GPU");
const isStored = ({ executor }) => executor === "disk" || executor.startsWith("ranks");
const isIn = ({ routine }, ...tables) => tables.some((table) => routine in table);
const isMixed = (row) => isIn(row, MIXED_CASES) || row.kind.startsWith("solve in mixed precision");
const MAIN_ROUTINES = ["matmul", "lu", "cholesky", "solve", "mixed solve", "eigh", "svd"];
const isMain = ({ routine, kind }) => kind === "sizes" && MAIN_ROUTINES.includes(routine);

/**
 * The rows that the plan leaves out, and why. Where the library rules them out, `refusal` is a part of its message, and
 * the plan has rows that assert it. Those constraints come in the order in which the library checks them.
 */
const CONSTRAINTS = [
  {
    reason: "The nonsymmetric eigenproblem, one-stage reductions and pivoted QR need a matrix in memory.",
    excludes: (row) => isStored(row) && isIn(row, NONSYMMETRIC_CASES, ONE_STAGE_CASES, PIVOTED_QR_CASES),
    refusal: "needs a matrix in memory",
  },
  {
    reason: "The nonsymmetric eigenproblem does not run on a GPU.",
    excludes: (row) => hasGpu(row) && isIn(row, NONSYMMETRIC_CASES),
    refusal: "cannot run on a GPU",
  },
  {
    reason: "A GPU has no double precision, except in the refinement of a solution.",
    excludes: (row) => hasGpu(row) && !isSingle(row.dtype) && !isMixed(row),
    refusal: NO_DOUBLE_PRECISION,
  },
  {
    reason: "The trace of a matrix in memory is a plain loop that ignores the target, so it refuses no precision.",
    excludes: (row) => row.routine === "trace" && hasGpu(row) && !isStored(row) && !isSingle(row.dtype),
  },
  {
    reason: "A browser has only WebAssembly.",
    excludes: ({ suite, backend }) => suite === "browser" && backend !== "wasm",
  },
  {
    reason: "This executor differs from the others in memory only in the bands that it gives.",
    excludes: (row) => row.suite === "bands" && !isIn(row, BAND_CASES) && row.routine !== "blas band forms",
  },
  {
    reason: "Only the BLAS and the arithmetic of bands promise to take each operand from any place.",
    excludes: (row) =>
      row.setting === "some operands in memory" && !isIn(row, BLAS_CASES) && row.routine !== "band arithmetic",
  },
  {
    reason: "A band that is not in memory cannot be filled, so what this case does depends on where its output is.",
    excludes: ({ setting, kind }) => setting === "some operands in memory" && kind === "entrywise",
  },
  {
    reason: "The form of these factors fixes their tiles, which in a wider type would not fit the budget.",
    excludes: (row) =>
      row.setting === "tiles by the budget" &&
      isIn(row, INDEFINITE_CASES, ORTHOGONAL_CASES) &&
      row.kind.endsWith("of mixed types"),
  },
  {
    reason: "The cases of mixed precision stop below the order that spans a GPU's default tiles.",
    excludes: (row) => row.setting === "default tiles" && isMixed(row),
  },
  {
    reason: "Orders that span default tiles are slow on a software adapter, so only the main routines have them.",
    excludes: (row) => row.setting === "default tiles" && !isMain(row),
  },
  {
    reason: "Orders that overflow a device are slow on a software adapter, so only some routines have them.",
    excludes: (row) =>
      row.setting?.includes("small device") &&
      !isMain(row) &&
      !["blas products", "blas triangles", "inv", "householder qr"].includes(row.routine),
  },
  {
    reason: "The triangles of this case stop below the order that overflows a small device.",
    excludes: ({ setting, kind }) => setting?.includes("small device") && kind === "triangular sizes",
  },
  {
    reason: "The processor factors a matrix near underflow, in tiles that a small device then refuses when it forms Q.",
    excludes: ({ setting, routine, kind }) =>
      setting?.includes("small device") && routine === "householder qr" && kind === "matrix types",
  },
  {
    reason: "Ranks that each emulate a GPU are slow, so only the main routines have every grid and setting.",
    excludes: (row) =>
      row.suite === "mpi-gpu" && !isMain(row) && !(row.setting === "one device" && ["1×2", "2×1"].includes(row.grid)),
  },
];

/** The full cross product of a suite's factors, with the coarser factors that follow from them. */
function candidatesOf(suite) {
  const { executors, settings = [undefined], grids = [undefined] } = SUITES[suite];
  const cases = Object.entries(CASES).flatMap(([routine, kinds]) => Object.keys(kinds).map((kind) => [routine, kind]));
  const places = settings.flatMap((setting) =>
    crossProduct({
      executor: executors,
      setting: [setting],
      // An owner function deals the tiles in place of a grid.
      grid: setting === "an owner function" ? [undefined] : grids,
      backend: ALL_BACKENDS,
      dtype: DTYPES,
    }),
  );
  return places.flatMap(({ executor, setting, grid, backend, dtype }) => {
    const dimensions = grid && (grid.split("×").includes("1") ? 1 : 2);
    const [precision, field] = [isSingle(dtype) ? "single" : "double", isComplex(dtype) ? "complex" : "real"];
    const place = { suite, executor, setting, grid, dimensions, backend, dtype, precision, field };
    return cases.map(([routine, kind]) => ({ routine, kind, ...place }));
  });
}

/** The rows of a suite that can run, and rows that only a refusal keeps from running. */
function allRowsOf(suite) {
  const [possible, refused] = [[], []];
  for (const row of candidatesOf(suite)) {
    const broken = CONSTRAINTS.filter(({ excludes }) => excludes(row));
    // A routine's first case has regular matrices, and so meets no other error first.
    const isFirst = () => row.kind === Object.keys(CASES[row.routine])[0];
    if (broken.length === 0) possible.push(row);
    else if (broken.every(({ refusal }) => refusal) && isFirst()) refused.push({ ...row, refusal: broken[0].refusal });
  }
  return { possible, refused };
}

export const titleOf = ({ routine, kind, dtype, backend, executor, setting, grid }) =>
  [routine, kind, dtype, backend, executor, setting, grid].filter(Boolean).join(", ");

/** The rows of a suite on a machine that has every back end. */
export function planOf(suite, { seed, selection } = {}) {
  const { possible, refused } = allRowsOf(suite);
  if (selection) {
    const pattern = new RegExp(selection === "all" ? "" : selection);
    return [...possible, ...refused].filter((row) => pattern.test(titleOf(row)));
  }
  return [
    ...coveringArray(possible, [...INTERACTIONS, ...SUITES[suite].interactions], seed),
    ...coveringArray(refused, [["routine", "dtype", "refusal"]], seed),
  ];
}

/** Moves the rows of a missing back end to the nearest of `backends`, so that every machine runs the same cases. */
export function onBackends(rows, backends) {
  const nearest = (name) => [name, kernelsOf(name), "avx2", "wasm"].find((other) => backends.includes(other));
  const moved = rows.map((row) => ({ ...row, backend: nearest(row.backend) }));
  return [...new Map(moved.map((row) => [titleOf(row), row])).values()];
}

/** The rows of a suite on this machine. */
export function rowsOf(suite) {
  const { ACCURACY: selection, ACCURACY_SEED: seed = 1 } = process.env;
  return onBackends(planOf(suite, { seed: Number(seed), selection }), availableBackends());
}
