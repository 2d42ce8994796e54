// The accuracy tables have every pair of values of their factors. The values and the impossible pairs are stated here,
// apart from the plan that chooses the rows. The last test of each table asserts that it has run all of its rows.

import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { CASES } from "../support/cases.js";
import { onBackends, planOf, SUITES } from "../support/plan.js";

const ON_RANKS = ["ranks", "ranks with GPUs"];
const ON_GPUS = ["GPU", "GPU in a browser", "ranks with GPUs"];
const ROUTINES = Object.keys(CASES);

const VALUES = {
  routine: ROUTINES,
  kind: [...new Set(Object.values(CASES).flatMap(Object.keys))],
  dtype: ["float32", "float64", "complex64", "complex128"],
  backend: ["avx512", "avx2", "wasm", "OpenBLAS over avx2", "OpenBLAS over wasm"],
  executor: ["default options", "one tile", "threads", "band storage", "disk", "ranks", ...ON_GPUS],
  grid: ["1×2", "2×1", "3×1", "2×2", "2×3"],
};

const NONSYMMETRIC = ["hessenberg", "schur", "eig and eigvals"];
const IN_MEMORY_ONLY = [...NONSYMMETRIC, "one-stage eigh", "one-stage svd", "pivoted qr"];

/** The routines that a pair can be about: its own, or those that have its kind. */
const routinesOf = ({ routine, kind }) => (routine ? [routine] : ROUTINES.filter((name) => kind in CASES[name]));
const isAbout = (pair, accepts) => ("routine" in pair || "kind" in pair) && routinesOf(pair).every(accepts);

/** Pairs that the library refuses, by the reason. */
const REFUSED = {
  "these routines need a matrix in memory": (pair) =>
    isAbout(pair, (routine) => IN_MEMORY_ONLY.includes(routine)) &&
    ("grid" in pair || ["disk", ...ON_RANKS].includes(pair.executor)),
  "the nonsymmetric eigenproblem does not run on a GPU": (pair) =>
    isAbout(pair, (routine) => NONSYMMETRIC.includes(routine)) && ON_GPUS.includes(pair.executor),
};

/** Pairs that cannot occur, by the reason. */
const IMPOSSIBLE = {
  ...REFUSED,
  "a routine has only its own kinds": ({ routine, kind }) => routine && kind && !(kind in CASES[routine]),
  "only ranks have a grid": ({ executor, grid }) => executor && grid && !ON_RANKS.includes(executor),
  "a browser has only WebAssembly": ({ executor, backend }) =>
    executor === "GPU in a browser" && backend && backend !== "wasm",
  "only the routines of bands take band storage": (pair) =>
    pair.executor === "band storage" && isAbout(pair, (routine) => !routine.includes("band")),
};

const pairsOf = (values) =>
  Object.keys(values).flatMap((first, k, factors) =>
    factors
      .slice(k + 1)
      .flatMap((second) => values[first].flatMap((a) => values[second].map((b) => ({ [first]: a, [second]: b })))),
  );

/** A test of whether some row has all the values of a combination. */
function occursIn(rows) {
  const seen = new Map();
  return (combination) => {
    const factors = Object.keys(combination);
    const keyOf = (row) => factors.map((factor) => row[factor]).join("\n");
    if (!seen.has(`${factors}`)) seen.set(`${factors}`, new Set(rows.map(keyOf)));
    return seen.get(`${factors}`).has(keyOf(combination));
  };
}

const isImpossible = (pair) => Object.values(IMPOSSIBLE).some((rule) => rule(pair));
const planned = Object.keys(SUITES).flatMap((suite) => planOf(suite));

const MACHINES = {
  "every back end": VALUES.backend,
  "neither AVX-512 nor OpenBLAS": ["avx2", "wasm"],
  "only WebAssembly": ["wasm"],
};

for (const [machine, backends] of Object.entries(MACHINES)) {
  describe(`on a machine with ${machine}`, () => {
    const values = { ...VALUES, backend: backends };
    const rows = onBackends(planned, backends);
    // A refusal covers no pair.
    const checked = rows.filter(({ refusal }) => !refusal);
    const [pairs, occurs] = [pairsOf(values), occursIn(checked)];
    const assertOccur = (combinations, isFound = occurs) => {
      assert.ok(combinations.length > 0);
      assert.deepEqual(
        combinations.filter((combination) => !isFound(combination)),
        [],
      );
    };

    test("the rows have the values that are stated here", () => {
      for (const [factor, expected] of Object.entries(values)) {
        assert.deepEqual(new Set(rows.flatMap((row) => row[factor] ?? [])), new Set(expected));
      }
    });

    test("every possible pair occurs", () => assertOccur(pairs.filter((pair) => !isImpossible(pair))));

    test("no pair that is called impossible occurs", () => {
      assert.deepEqual(pairs.filter(isImpossible).filter(occurs), []);
    });

    test("every kind of every routine has each type and each back end, and each executor that is not built on another", () => {
      const executors = values.executor.filter((name) => !["GPU in a browser", "ranks with GPUs"].includes(name));
      const ofRoutines = pairsOf({ ...values, executor: executors, kind: [], grid: [] }).filter(
        (pair) => "routine" in pair && !isImpossible(pair),
      );
      assertOccur(ofRoutines.flatMap((pair) => Object.keys(CASES[pair.routine]).map((kind) => ({ ...pair, kind }))));
    });

    test("a row asserts the refusal of each routine that an executor cannot run", () => {
      const isRefused = (pair) => Object.values(REFUSED).some((rule) => rule(pair));
      const refused = pairsOf({ routine: ROUTINES, executor: values.executor }).filter(isRefused);
      assertOccur(refused, occursIn(rows.filter(({ refusal }) => refusal)));
    });

    test("a row asserts the refusal of double precision on each GPU for each routine, unless it refines", () => {
      // The trace of a matrix in memory ignores the target.
      const ofRoutines = pairsOf({ routine: ROUTINES, executor: ON_GPUS }).filter(
        (pair) => !isImpossible(pair) && !/^(mixed|trace)/.test(pair.routine),
      );
      assertOccur(
        ofRoutines.flatMap((pair) => ["float64", "complex128"].map((dtype) => ({ ...pair, dtype }))),
        occursIn(rows.filter(({ refusal }) => refusal?.includes("double precision"))),
      );
    });

    test("the SVD's matrix types run in float64", () => {
      assertOccur(["svd", "one-stage svd"].map((routine) => ({ routine, kind: "matrix types", dtype: "float64" })));
    });

    test("a distributed eigh runs in double precision", () => {
      assertOccur(["float64", "complex128"].map((dtype) => ({ routine: "eigh", dtype, executor: "ranks" })));
    });

    test("eigh, lstsq and qr run on grids of two dimensions", () => {
      const routine = ["eigh", "lstsq", "householder qr", "tree qr"];
      assertOccur(pairsOf({ routine, grid: ["2×2", "2×3"] }).map((pair) => ({ ...pair, executor: "ranks" })));
    });
  });
}

test("every reason explains some pair", () => {
  const pairs = pairsOf(VALUES);
  assert.deepEqual(
    Object.keys(IMPOSSIBLE).filter((reason) => !pairs.some(IMPOSSIBLE[reason])),
    [],
  );
});

test("the seed alone decides the rows", () => {
  assert.deepEqual(planOf("bands", { seed: 2 }), planOf("bands", { seed: 2 }));
  assert.notDeepEqual(planOf("bands", { seed: 2 }), planOf("bands", { seed: 1 }));
});
