import assert from "node:assert/strict";
import { test } from "node:test";
import { configure, Matrix } from "../../../src/packages/ashlar/index.js";
import { SparseMatrix } from "../../../src/packages/sparse/index.js";
import { nameOf, routinesNamed } from "../../../src/tools/tester/catalogue.js";
import { KINDS } from "../../../src/tools/tester/matrices.js";
import { IN_MEMORY, runCase } from "../../../src/tools/tester/run-case.js";
import { casesOf } from "../../../src/tools/tester/sweep.js";
import { needsGpu } from "../../support/gpu.js";
import { jobOutput, OPEN_MPI } from "../../support/mpi.js";
import { assertFailed, built, reportOf, run } from "./support.js";

configure({ threads: 1 });

const tester = (line) => run("cli", `test ${line}`);
const resultsOf = (line) => reportOf(tester(`${line} --json`)).results;
const pick = (results, ...keys) => results.map((result) => keys.map((key) => result[key]).join(" "));

function outcomes(names, sweep, placement = IN_MEMORY) {
  const settings = { seed: 1, repeat: 1, placement: () => placement, allGather: (value) => [value] };
  return casesOf(names.flatMap(routinesNamed), sweep).map((given) => ({
    ...given,
    name: nameOf(given.routine),
    ...runCase(given, settings),
  }));
}

const failuresIn = (results) => results.filter(({ status }) => status === "fail");
const SQUARE = { m: 13, n: 13 };

test("every method of every routine passes, in several shapes", () => {
  const dim = [
    { m: 9, n: 9 },
    { m: 9, n: 5 },
    { m: 5, n: 9 },
    { m: 9, n: 9, k: 2 },
  ];
  const results = outcomes(["all"], { dim, method: ["all"], dtype: ["complex128"], tileSize: [4] });
  assert.deepEqual(pick(failuresIn(results), "name", "method", "dtype", "ratio", "note"), []);
  const passed = new Set(results.filter(({ status }) => status === "pass").map(({ name }) => name));
  assert.deepEqual([...passed], routinesNamed("all").map(nameOf));
});

test("every kind of matrix can be tested", () => {
  const results = outcomes(["svd", "eigh", "cholesky", "cg"], { dim: [{ m: 5, n: 5 }], matrix: Object.keys(KINDS) });
  assert.deepEqual(pick(failuresIn(results), "name", "matrix", "ratio", "note"), []);
  const passed = new Set(results.filter(({ status }) => status === "pass").map(({ matrix }) => matrix));
  assert.equal(passed.size, Object.keys(KINDS).length);
});

test("every routine fails if its result is that of a matrix with one entry changed", () => {
  const changed = (A, error) => {
    const copy = A.clone();
    copy.set(0, 0, A.get(0, 0) + error);
    return copy;
  };
  const results = outcomes(
    ["all"],
    { dim: [SQUARE] },
    {
      place: (A) => changed(A, 1e-9),
      placeSparse: (A) => SparseMatrix.fromDense(changed(A.toDense(), 1e-4)),
    },
  );
  const missed = results.filter(({ ratio, threshold, status }) => !(status === "fail" && ratio > threshold));
  assert.deepEqual(pick(missed, "name", "ratio", "note"), []);
});

test("a refusal is a failure, unless the matrix is singular", () => {
  const zeroed = { ...IN_MEMORY, place: (A) => Matrix.zeros(A.rows, A.cols) };
  assert.deepEqual(pick(outcomes(["solve", "cholesky"], { dim: [SQUARE] }, zeroed), "status"), ["fail", "fail"]);
  const [{ status, note }] = outcomes(["solve"], { dim: [SQUARE], matrix: ["hilbert"], dtype: ["float32"] });
  assert.deepEqual([status, note], ["skipped", "refused, as the matrix is numerically singular in float32"]);
});

test("a failure is shown in the table, the sweep goes on, and the status is 1", () => {
  const { status, stdout, stderr } = tester("getrf --dim 80 --matrix pivot-growth,random");
  assert.deepEqual([status, stderr], [1, ""]);
  assert.match(stdout, /^routine +type +target +matrix +dim +ratio +time, s +GFLOP\/s +status$/m);
  assert.match(stdout, /pivot-growth +80x80 .* FAIL.*\n.* random +80x80 .* pass\n\n1 passed, 1 failed, 0 skipped\n$/);
});

test("lists and ranges are multiplied out, with both ends", () => {
  const results = resultsOf("gemm --dim 4:8:4x3 --dim 2x3x5 --type s,z --repeat 2 --threads 1");
  const shapes = ["4 3 3", "8 3 3", "2 3 5"];
  const expected = ["float32", "complex128"].flatMap((dtype) => shapes.map((shape) => `${dtype} ${shape} pass`));
  assert.deepEqual(pick(results, "dtype", "m", "n", "k", "status"), expected);
  assert.ok(results.every(({ ratio, seconds, gflops }) => ratio < 30 && seconds > 0 && gflops > 0));
});

test("what another listed routine can use is skipped, with the reason", () => {
  const results = resultsOf("potrf solve --dim 20 --method tournament+mixed --cond 1e3 --dtype s,d");
  assert.deepEqual(pick(results, "routine", "status"), [
    "cholesky skipped",
    "cholesky skipped",
    "solve skipped",
    "solve pass",
  ]);
  assert.match(pick(results, "note").join("\n"), /no choice of method\nmixed precision needs .*\niterations: \d+$/);
});

test("a bad call has status 2", () => {
  const calls = {
    nothing: /no test of "nothing"/,
    "lu qr --method mixed": /Nothing here can use --method mixed: lu has the methods partial, /,
    "lu --dim 30:10:10": /A range must rise/,
    "lu --grid 2x2": /Add --mpi/,
  };
  for (const [line, message] of Object.entries(calls)) assertFailed(tester(line), 2, message);
});

test("a value that no routine can use is refused, and so is a sweep in which nothing runs", () => {
  const refuses = (name, sweep, message) => assert.throws(() => casesOf(routinesNamed(name), sweep), message);
  refuses("lu", { matrix: ["random"], cond: [10] }, /--cond 10: random has no condition number/);
  refuses("solve", { dim: [SQUARE, { m: 20, n: 10 }] }, /--dim 20x10: solve needs M = N/);
  refuses("eigh", { matrix: ["random", "frank"] }, /--matrix frank: eigh needs a dense Hermitian matrix/);
  refuses("gemm", { lookahead: [2] }, /--lookahead 2: gemm has no steps/);
  refuses("lu", { method: ["none+partial"] }, /--method none\+partial/);
  refuses("lu", { target: ["gpu"] }, /No combination can run: a GPU has no double precision/);
});

test("on a GPU, double precision is skipped", needsGpu(), () => {
  const results = resultsOf("gemm --dim 16 --type s,d --target gpu");
  assert.deepEqual(pick(results, "status", "gpuShare"), ["pass 1", "skipped "]);
});

test("on ranks, grids are swept and one rank prints", OPEN_MPI.needs(), async () => {
  const line = "test lu eig --mpi --grid 1x2,2x1 --dim 12 --tile-size 4 --threads 1 --json".split(" ");
  const { ranks, results } = JSON.parse(await jobOutput(OPEN_MPI, 2, [process.execPath, built("cli"), ...line]));
  assert.equal(ranks, 2);
  assert.deepEqual(pick(results, "grid", "status"), ["1,2 pass", "2,1 pass", "1,2 skipped", "2,1 skipped"]);
});
