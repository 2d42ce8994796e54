// The same commands out of core and on MPI ranks.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { Matrix } from "../../../src/matrix/matrix.js";
import { z } from "../../packages/io/support.js";
import { launch, MPICH, OPEN_MPI } from "../../support/mpi.js";
import { marksOf } from "./pictures.js";
import { assertFailed, built, grid, reportOf, workspace } from "./support.js";

const N = 40;
/** Enough columns that N rows of them are not kept in memory. */
const WIDE = 13_200;

const A = Matrix.generate(N, N, (i, j) => (i === j ? N : Math.sin(i * N + j)));
const wide = () => Matrix.generate(N, WIDE, (i, j) => A.get(i, j % N));

function assertOnes({ result, scaledResidual }) {
  assert.equal(result.length, N);
  assert.ok(result.every((x) => Math.abs(x - 1) < 1e-12) && scaledResidual < 30, String(result));
}

/** The solution for `wide`. */
function assertIdentities(X) {
  assert.deepEqual([X.rows, X.cols], [N, WIDE]);
  assert.ok(X.toTypedArray().every((x, at) => Math.abs(x - Number(Math.floor(at / WIDE) === at % N)) < 1e-12));
}

const tall = Matrix.generate(3 * N, N, (i, j) => A.get(i % N, j));
/** The rows of `tall` times ones, and a residual that its columns cannot reach. */
const offTarget = tall.toArray().map((row, i) => row.reduce((sum, a) => sum + a, Math.floor(i / N) - 1));
const FILES = { "A.npy": A, "S.npy": A.symmetric("lower").clone(), "tall.npy": tall, "b.npy": offTarget };

/** Command lines for `FILES` that give the same wherever they run, and the check of each one's report. */
const ANYWHERE = {
  "lstsq tall.npy b.npy": ({ result, rank, residualNorms, backwardError }) => {
    assert.ok(result.every((x) => Math.abs(x - 1) < 1e-12));
    assert.ok(rank === N && Math.abs(residualNorms[0] - Math.sqrt(2 * N)) < 1e-10 && backwardError < 1e-14);
  },
  "inv A.npy": ({ result, backwardError }) => {
    const sums = A.toArray().map((row) => row.reduce((sum, a) => sum + a));
    assert.ok(result.every((row) => Math.abs(row.reduce((sum, x, j) => sum + x * sums[j], -1)) < 1e-12));
    assert.ok(result.length === N && backwardError < 1e-14);
  },
  "solve S.npy --assume symmetric": assertOnes,
  "solve A.npy --precision mixed": (report) => {
    assertOnes(report);
    assert.equal(report.fellBack, false);
  },
};

test("every kind of pivoting is heeded", (t) => {
  const { ashlar, fails } = workspace(t, { "A.npy": A, "swap.npy": grid("0 1; 1 0") });
  const titles = {
    "--pivoting tournament": "tournament",
    "--pivoting butterfly": "butterfl",
    "--threshold 0.5": "0.5",
  };
  for (const [flags, word] of Object.entries(titles)) {
    assert.match(ashlar(`solve A.npy --tile-size 16 ${flags}`).stdout, new RegExp(`^method +LU.*${word}`, "m"));
  }
  fails("solve swap.npy --pivoting none", 1, /pivot/);
  fails("solve swap.npy --threshold 0", 1, /pivot/);
});

test("flags that do not go together are refused", (t) => {
  const { fails } = workspace(t, { "A.npy": A, "A.mtx": A });
  const calls = {
    "A.npy --grid 2x2": /Add --mpi/,
    "A.npy --grid 4": /such as 2x3/,
    "A.npy --scratch .": /--memory/,
    "A.npy --memory lots": /such as "256MiB"/,
    "A.npy --memory 8MiB --scratch none": /scratch file in none/,
    "A.mtx --memory 8MiB": /A\.mtx is not an \.npy file.*ashlar convert/,
    "A.npy --threshold 2": /from 0 to 1/,
    "A.npy --threshold 0.5 --pivoting tournament": /goes with partial/,
  };
  for (const [line, message] of Object.entries(calls)) fails(`solve ${line}`, 2, message);
});

describe("--memory", () => {
  test("solves, and counts what it moves", (t) => {
    const { cwd, json } = workspace(t, { "A.npy": A });
    const report = json("solve A.npy --memory 8MiB --tile-size 16 --scratch .");
    assertOnes(report);
    assert.equal(report.budget, 8 * 2 ** 20);
    assert.ok(report.bytesRead >= 8 * N * N && report.peakMemory > report.budget);
    assert.deepEqual(readdirSync(cwd), ["A.npy"]);
  });

  test("keeps small operands and results in memory, in any format", (t) => {
    const { cwd, json } = workspace(t, { "A.npy": grid("1 2; 3 4"), "z.mtx": [z(0, 1), 1] });
    assert.deepEqual(json("matmul A.npy z.mtx --memory 8MiB").result, [[z(2, 1)], [z(4, 3)]]);
    json("solve A.npy --memory 8MiB --dtype float32 -o x.npy");
    assert.match(readFileSync(join(cwd, "x.npy"), "latin1"), /<f4.*\(2,\)/);
  });

  test("writes a large result in parts, and only so", (t) => {
    const { json, fails, read } = workspace(t, { "A.npy": A, "B.npy": wide() });
    assert.ok(json("solve A.npy B.npy --memory 8MiB -o X.npy").scaledResidual < 30);
    assertIdentities(read("X.npy"));
    fails("solve A.npy B.npy --memory 8MiB", 2, /\.npy file with -o/);
    assert.ok(json("lstsq A.npy B.npy --memory 8MiB -o Y.npy").backwardError < 1e-14);
    assertIdentities(read("Y.npy"));
    fails("matmul A.npy B.npy --memory 8MiB -o C.mtx", 2, /\.npy file with -o/);
  });

  for (const [line, check] of Object.entries(ANYWHERE)) {
    test(line, (t) => check(workspace(t, FILES).json(`${line} --memory 8MiB --tile-size 16`)));
  }

  test("finds a deficient rank", (t) => {
    const { json } = workspace(t, { "A.npy": grid("1 2; 2 4; 3 6"), "b.npy": [1, 2, 3] });
    const { rank, backwardError } = json("lstsq A.npy b.npy --memory 8MiB");
    assert.ok(rank === 1 && backwardError < 1e-15);
  });

  test("blames bad entries on A", (t) => {
    const { fails } = workspace(t, { "nan.npy": grid("1 2; NaN 1"), "huge.npy": [[1e300]] });
    fails("solve nan.npy --memory 8MiB", 1, /A has NaN at row 1, column 0/);
    fails("solve huge.npy --memory 8MiB --dtype float32", 2, /too large for float32/);
  });
});

/** Each rank prints its status, and the launcher sees none of them. */
const TELL_STATUS = ["sh", "-c", '"$@"; echo "status $?" >&2', "sh"];

function onTwoRanks(launcher, cwd, line, wrapper = []) {
  return launch(launcher, 2, [...wrapper, process.execPath, built("cli"), ...line.split(" "), "--mpi"], { cwd });
}

for (const launcher of [OPEN_MPI, MPICH]) {
  describe(`--mpi under ${launcher.name}`, launcher.needs(), () => {
    test("reports once", async (t) => {
      const { cwd } = workspace(t, { "A.mtx": A });
      const report = reportOf(await onTwoRanks(launcher, cwd, "solve A.mtx --grid 2x1 --tile-size 16 --json"));
      assertOnes(report);
      assert.deepEqual([report.ranks, report.grid, report.tileSize], [2, [2, 1], 16]);
      assert.ok(launcher.name.startsWith(report.mpiLibrary));
      assert.ok([...report.bytesSent, ...report.messagesSent].every((count) => count > 0));
    });

    test("passes on the message and the status of a failure", async (t) => {
      const { cwd } = workspace(t, { "A.npy": grid("1 2; 2 4") });
      assertFailed(await onTwoRanks(launcher, cwd, "solve A.npy"), 1, /singular/);
    });
  });
}

describe("--mpi", OPEN_MPI.needs(), () => {
  test("writes a large result from every rank", async (t) => {
    const { cwd, read } = workspace(t, { "A.npy": A, "B.npy": wide() });
    reportOf(await onTwoRanks(OPEN_MPI, cwd, "solve A.npy B.npy -o X.npy --json"));
    assertIdentities(read("X.npy"));
  });

  for (const [line, check] of Object.entries(ANYWHERE)) {
    test(line, async (t) => {
      const { cwd } = workspace(t, FILES);
      check(reportOf(await onTwoRanks(OPEN_MPI, cwd, `${line} --grid 2x1 --tile-size 16 --json`)));
    });
  }

  test("draws one plot", async (t) => {
    const { cwd } = workspace(t, { "A.npy": A });
    reportOf(await onTwoRanks(OPEN_MPI, cwd, "svd A.npy --values-only --plot s.svg --json"));
    assert.deepEqual(readdirSync(cwd).sort(), ["A.npy", "s.svg"]);
    assert.equal(marksOf(readFileSync(join(cwd, "s.svg"), "utf8"), "symbol").length, N);
  });

  test("says once what is wrong, and every rank ends with the same status", async (t) => {
    const { cwd } = workspace(t, { "A.npy": A });
    const calls = {
      "solve A.npy --gird 2x1": /unknown option/,
      "solve A.npy --grid 2x2": /needs 4 ranks/,
      "solve A.npy --memory 8MiB": /one of the two/,
      "matmul A.npy A.npy -o none/C.npy": /directory does not exist/,
    };
    for (const [line, message] of Object.entries(calls)) {
      const { stderr } = await onTwoRanks(OPEN_MPI, cwd, line, TELL_STATUS);
      assert.match(stderr, message);
      assert.deepEqual(stderr.match(/ashlar:|status \d/g).sort(), ["ashlar:", "status 2", "status 2"], stderr);
    }
  });
});
