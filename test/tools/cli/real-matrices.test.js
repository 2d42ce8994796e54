// The matrices of the test data, checked with plain loops. The square ones are solved on each of this machine's back
// ends.

import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, test } from "node:test";
import { toComplex } from "../../../src/matrix/scalar.js";
import { load } from "../../../src/packages/io/index.js";
import { needsSharedData, sharedData } from "../../support/needs.js";
import { assertFailed, reportOf, run, workspace } from "./support.js";

/** The method that suits each as a full matrix. */
const METHODS = {
  bcsstk15: "cholesky",
  "1138_bus": "cholesky",
  mhd1280b: "cholesky",
  tumorAntiAngiogenesis_2: "lu",
  west0479: "lu",
  orsirr_1: "lu",
  cryg2500: "lu",
  young1c: "lu",
  plskz362: "lu",
};

const BANDS = ["bcsstk15", "mhd1280b", "young1c"];

const pathOf = (name) => join(sharedData, "matrices", `${name}.mtx`);
const solveOn = (backend, name, ...flags) =>
  run("cli", ["solve", pathOf(name), ...flags, "--backend", backend, "--json"]);

/** For each row, its nonzero entries and their columns. */
function sparseRows(A) {
  const rows = Array.from({ length: A.rows }, () => []);
  for (let j = 0; j < A.cols; j++) {
    for (let i = 0; i < A.rows; i++) {
      const entry = A.get(i, j);
      if (entry !== 0 && (entry.re !== 0 || entry.im !== 0)) rows[i].push({ j, ...toComplex(entry) });
    }
  }
  return rows;
}

/** ‖A·1 − A·x‖ / (n‖A‖‖x‖ε) */
function scaledResidual(rows, x) {
  const size = ({ re, im }) => Math.hypot(re, im);
  const sum = (row, term) => row.reduce((total, a) => total + term(a), 0);
  const residuals = rows.map((row) => ({
    re: sum(row, (a) => a.re * (1 - x[a.j].re) + a.im * x[a.j].im),
    im: sum(row, (a) => a.im * (1 - x[a.j].re) - a.re * x[a.j].im),
  }));
  const normOfA = Math.max(...rows.map((row) => sum(row, size)));
  return Math.max(...residuals.map(size)) / (x.length * normOfA * Math.max(...x.map(size)) * Number.EPSILON);
}

describe("real matrices", needsSharedData(), () => {
  const { backends } = reportOf(run("cli", "info --json"));

  for (const [name, method] of Object.entries(METHODS)) {
    test(`${name} is solved on ${backends.join(", ")}`, () => {
      const rows = sparseRows(load(pathOf(name)));
      const assume = method === "lu" ? "general" : "positive-definite";
      const assertSolved = (backend, expected, ...flags) => {
        const report = reportOf(solveOn(backend, name, ...flags));
        assert.deepEqual([report.backend, report.method], [backend, expected]);
        assert.ok(report.scaledResidual < 30, backend);
        assert.ok(scaledResidual(rows, report.result.map(toComplex)) < 30, backend);
      };
      const isBand = BANDS.includes(name);
      if (isBand) assertSolved(backends[0], `band-${method}`);
      for (const backend of backends) assertSolved(backend, method, ...(isBand ? ["--assume", assume] : []));
    });
  }

  test("tumorAntiAngiogenesis_2 is solved by Aasen's method", () => {
    const name = "tumorAntiAngiogenesis_2";
    const { method, result } = reportOf(solveOn(backends[0], name, "--assume", "symmetric"));
    assert.equal(method, "aasen");
    assert.ok(scaledResidual(sparseRows(load(pathOf(name))), result.map(toComplex)) < 30);
  });

  test("illc1033 has its known residual and solution", () => {
    const report = reportOf(run("cli", ["lstsq", pathOf("illc1033"), pathOf("illc1033_rhs1"), "--json"]));
    const lengths = [report.residualNorms[0].toFixed(8), Math.hypot(...report.result.flat()).toFixed(3)];
    assert.deepEqual([report.rank, ...lengths, report.backwardError < 1e-15], [320, "0.75215787", "10302.315", true]);
  });

  test("lp_e226 gets the shortest solution", (t) => {
    const rows = load(pathOf("lp_e226")).toArray();
    // Only one solution is a combination of the rows, and it is the shortest.
    const x = rows.reduce((sum, row) => sum.map((entry, j) => entry + row[j]));
    const { cwd } = workspace(t, { "b.npy": rows.map((row) => row.reduce((sum, a, j) => sum + a * x[j], 0)) });
    const { rank, result } = reportOf(run("cli", ["lstsq", pathOf("lp_e226"), "b.npy", "--json"], { cwd }));
    assert.equal(rank, 223);
    assert.ok(Math.hypot(...x.map((entry, j) => entry - result[j])) < 1e-11 * Math.hypot(...x));
  });

  test("Ragusa16 is refused as singular", () => {
    for (const backend of backends) assertFailed(solveOn(backend, "Ragusa16"), 1, /singular/);
  });
});
