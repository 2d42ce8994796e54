// solve --method, and the commands that keep a large matrix sparse.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Matrix, matmul, norm, subtract } from "../../../src/packages/ashlar/index.js";
import { laplacian3d } from "../../../src/packages/gallery/index.js";
import { loadSparse } from "../../../src/packages/io/index.js";
import { SparseMatrix } from "../../../src/packages/sparse/index.js";
import { denseProperties } from "../../../src/tools/cli/analysis/properties.js";
import { sparseProperties } from "../../../src/tools/cli/analysis/sparse-properties.js";
import { checkIterationFlags } from "../../../src/tools/cli/computing/iteration-flags.js";
import { refuses, z } from "../../packages/io/support.js";
import { launch, OPEN_MPI } from "../../support/mpi.js";
import { built, grid, reportOf, workspace } from "./support.js";

const A = laplacian3d(5);
const isOnes = (x) => x.length === A.rows && x.every((entry) => Math.abs(entry - 1) < 1e-6);

test("cg solves for A·1, and takes other names for a preconditioner", (t) => {
  const report = workspace(t, { "A.mtx.gz": A }).json(
    "solve A.mtx.gz --method cg --preconditioner IC(0) --precision mixed",
  );
  const { method, preconditioner, precision, storedEntries, residual, backwardError } = report;
  assert.deepEqual([method, preconditioner, precision, storedEntries], ["cg", "ic", "mixed", A.nnz]);
  assert.ok(isOnes(report.result) && residual <= 1e-8 && backwardError > 0 && backwardError < 1e-8);
});

test("each column has its own solve, its own first guess and its own line", (t) => {
  const X = Matrix.random(A.rows, 2, { seed: 1 });
  const guess = Matrix.generate(A.rows, 2, (i, j) => j * X.get(i, j));
  const { json, read, cwd } = workspace(t, { "A.npz": A, "B.npy": matmul(A, X), "x0.csv": guess });
  const { columns, iterations, step } = json(
    "solve A.npz B.npy --method ca-gmres --x0 x0.csv --rtol 1e-12 --restart 12 --step 4 --orthogonalization cholqr-dd -o X.npy --plot h.svg",
  );
  assert.deepEqual([columns.map((column) => column.iterations), step], [[iterations, 0], 4]);
  assert.ok(norm(subtract(read("X.npy"), X), "max") < 1e-10);
  assert.match(readFileSync(join(cwd, "h.svg"), "utf8"), />1e-12<.*>column of B</s);
});

test("a failure names flags and the best iterate, and leaves the plot but no result", (t) => {
  const { fails, cwd } = workspace(t, { "A.npz": A });
  const message = /Raise --max-iterations, .* --preconditioner ilu\. The best iterate after 2 iterations has .* = \d/;
  fails("solve A.npz --method gmres --max-iterations 2 --plot h.svg -o x.npy", 1, message);
  assert.deepEqual([existsSync(join(cwd, "h.svg")), existsSync(join(cwd, "x.npy"))], [true, false]);
});

test("a flag that does not apply is refused", (t) => {
  workspace(t).fails("solve A.mtx --rtol 1e-3", 2, /--rtol is for --method cg\|gmres\|ca-gmres/);
  for (const [flags, message] of [
    [{ plot: "h.svg" }, /--plot is for/],
    [{ method: "cg", restart: 5 }, /--restart is for --method gmres\|ca-gmres, not cg/],
    [{ method: "gmres", powersStep: 2 }, /--powers-step is for --method ca-gmres/],
    [{ method: "ca-gmres", powersStep: 2 }, /Add --mpi/],
    [{ method: "cg", assume: "general" }, /--assume is for a dense factorization/],
    [{ method: "cg", memory: "1GiB" }, /--memory is for/],
    [{ method: "gmres", precision: "mixed-gmres" }, /mixed-gmres is for/],
  ]) {
    refuses(() => checkIterationFlags(flags), "argument", message);
  }
});

test("a matrix too large to hold dense is described and converted, and solve points to --method", (t) => {
  const huge = SparseMatrix.fromTriplets(2e6, 2e6, [0, 1_999_999, 5], [1_999_999, 0, 5], [3, -3, 0]);
  const { json, fails, cwd } = workspace(t, { "A.mtx": huge });
  fails("solve A.mtx", 2, /takes 29.1 TiB.* ashlar solve --method cg\|gmres\|ca-gmres/);
  assert.equal(json("convert A.mtx A.npz").storedEntries, 3);
  assert.deepEqual(loadSparse(join(cwd, "A.npz")).toTriplets(), huge.toTriplets());
  const { symmetry, nonzeros, storedEntries, norms } = json("info A.npz");
  assert.deepEqual([symmetry, nonzeros, storedEntries, norms.inf], ["skew-symmetric", 2, 3, 3]);
});

test("convert keeps SciPy's matrices sparse, and makes others so if asked", (t) => {
  const { json } = workspace(t, { "A.npy": grid("0 1; 2 0") });
  assert.equal(json("convert A.npy A.npz --sparse").storedEntries, 2);
  const { storedEntries, output } = json("convert A.npz B.npz --dtype float32");
  assert.deepEqual([storedEntries, output.dtype], [2, "float32"]);
});

test("a matrix has the same properties sparse as dense", () => {
  const answers = (properties) => [
    [properties.nonzero, properties.nonFinite, ...Object.values(properties.norms).map(Math.fround)],
    ["lower", "upper"].map(properties.isTriangular),
    [properties.mirrors(1, 1), properties.mirrors(1, -1), properties.mirrors(-1, -1)],
  ];
  const hermitian = [z(1, 0), z(2, 3)].map((entry, i) => [i ? z(2, -3) : entry, i ? z(0, 0) : z(2, 3)]);
  for (const rows of [hermitian, ...["1 0; -4 2", "0 2; -2 0", "1 0 3", "1 NaN; 0 1", "1e300 1e300"].map(grid)]) {
    assert.deepEqual(
      answers(sparseProperties(SparseMatrix.fromDense(rows).csr)),
      answers(denseProperties(Matrix.from(rows))),
    );
  }
});

test("--method works on ranks", OPEN_MPI.needs(), async (t) => {
  const { cwd } = workspace(t, { "A.npz": A });
  const line = "solve A.npz --method ca-gmres --restart 4 --step 4 --powers-step 2 --mpi --json".split(" ");
  const report = reportOf(await launch(OPEN_MPI, 2, [process.execPath, built("cli"), ...line], { cwd }));
  assert.deepEqual([report.ranks, report.powersStep, report.storedEntries, report.grid], [2, 2, A.nnz, undefined]);
  assert.ok(isOnes(report.result) && report.bytesSent.every((count) => count > 0));
});
