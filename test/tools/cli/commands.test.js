import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, test } from "node:test";
import { Matrix } from "../../../src/matrix/matrix.js";
import { z } from "../../packages/io/support.js";
import { built, grid, workspace } from "./support.js";

function assertNear(actual, expected, tolerance = 1e-14) {
  assert.equal(actual.length, expected.length);
  for (const [i, x] of actual.entries())
    assert.ok(Math.abs(x - expected[i]) < tolerance, `${actual} is not ${expected}`);
}

const band = (below, on, above) => Matrix.generate(16, 16, (i, j) => [below, on, above][j - i + 1] ?? 0);

describe("solve", () => {
  test("reports how it went, and prints X", (t) => {
    const { ashlar } = workspace(t, { "A.mtx": grid("0 2; 4 1"), "b.mtx": [3, 2.5] });
    const { status, stdout, stderr } = ashlar("solve A.mtx b.mtx");
    assert.deepEqual([status, stderr], [0, ""]);
    const lines = [
      /^A +2×2 float64, A\.mtx$/m,
      /^method +LU/m,
      /^back end +\w+/m,
      /^threads +\d/m,
      /^time +[\d.]+ m?s/m,
    ];
    for (const line of [...lines, /GFLOP\/s/, /^backward error +0 /m, /\[\n +0\.25\n +1\.5\n\]/])
      assert.match(stdout, line);
  });

  test("picks the method from the entries, unless a flag does", (t) => {
    const { json } = workspace(t, {
      "definite.npy": grid("4 1; 1 3"),
      "indefinite.npy": grid("1 2; 2 1"),
      "upper.npy": grid("1 2; 0 3"),
      "band.npy": band(3, 0, -2),
      "definite-band.npy": band(-1, 4, -1),
      "indefinite-band.npy": band(3, 1, 3),
    });
    const methods = {
      "definite.npy": "cholesky",
      "definite.npy --assume general": "lu",
      "definite.npy --pivoting partial": "lu",
      "indefinite.npy": "lu",
      "indefinite.npy --assume symmetric": "aasen",
      "upper.npy": "substitution",
      "band.npy": "band-lu",
      "band.npy --assume general": "lu",
      "definite-band.npy": "band-cholesky",
      "indefinite-band.npy": "band-lu",
    };
    for (const [line, method] of Object.entries(methods)) {
      const report = json(`solve ${line}`);
      assert.equal(report.method, method, line);
      assertNear(report.result, Array(report.A.shape[0]).fill(1), 1e-12);
    }
  });

  test("gives up a band whose pivots grow too much", (t) => {
    const wilkinson = (i, j) => (j === 99 ? 1 + Math.sin(i) / 4 : Number(i === j) - Number(j < i));
    const A = Matrix.generate(800, 800, (i, j) => (i < 100 && j < 100 ? wilkinson(i, j) : Number(i === j)));
    const { json } = workspace(t, { "A.npy": A, "b.npy": Matrix.random(800, 1, { seed: 1 }) });
    const { method, scaledResidual } = json("solve A.npy b.npy");
    assert.deepEqual([method, scaledResidual < 30], ["lu", true]);
  });

  test("tells Hermitian from symmetric", (t) => {
    const { json, fails } = workspace(t, {
      "A.npy": [
        [1, z(0, 2)],
        [z(0, -2), 1],
      ],
    });
    assert.ok(json("solve A.npy --assume hermitian").backwardError < 1e-15);
    fails("solve A.npy --assume symmetric", 1, /not symmetric.*Leave out --assume/);
  });

  test("in mixed precision, reports the iterations and whether it fell back", (t) => {
    const hilbert = Matrix.generate(9, 9, (i, j) => 1 / (i + j + 1));
    const { ashlar, json } = workspace(t, { "A.npy": Matrix.random(40, 40, { seed: 1 }), "hilbert.npy": hilbert });
    for (const precision of ["mixed", "mixed-gmres"]) {
      const report = json(`solve A.npy --precision ${precision}`);
      assert.deepEqual([report.precision, report.fellBack, report.iterations > 0], [precision, false, true]);
      assertNear(report.result, Array(40).fill(1), 1e-10);
    }
    assert.match(ashlar("solve hilbert.npy --precision mixed").stdout, /^iterations +\d+\nfell back +yes/m);
  });

  test("writes X with the dimensions of B, and heeds the type, the threads and the back end", (t) => {
    const { cwd, json, read } = workspace(t, { "A.npy": grid("0 2; 4 1"), "b.npy": [2, 5], "B.mtx": grid("2 4; 5 2") });
    const report = json("solve A.npy b.npy -o x.npy --dtype float32 --threads 1 --backend wasm");
    assert.deepEqual(
      [report.X.dtype, report.threads, report.backend, report.result],
      ["float32", 1, "wasm", undefined],
    );
    assert.match(readFileSync(join(cwd, "x.npy"), "latin1"), /<f4.*\(2,\)/);
    assertNear(read("x.npy").toTypedArray(), [1, 1], 1e-6);
    assertNear(json("solve A.npy B.mtx").result.flat(), [1, 0, 1, 2]);
  });

  test("elides a long solution, except in JSON, and defines its errors as it says", (t) => {
    const A = Matrix.random(40, 40, { seed: 1 });
    const { ashlar, json } = workspace(t, { "A.npy": A });
    assert.match(ashlar("solve A.npy").stdout, /⋮/);
    const { result, backwardError, scaledResidual } = json("solve A.npy");
    assertNear(result, Array(40).fill(1), 1e-10);
    // With positive entries and B = A·1, the denominator of the backward error is 2‖A‖.
    assertNear([(2 * backwardError) / (40 * Number.EPSILON) / scaledResidual], [1], 1e-6);
  });

  test("takes an empty system", (t) => {
    const { result, backwardError } = workspace(t, { "A.npy": Matrix.zeros(0, 0) }).json("solve A.npy");
    assert.deepEqual([result, backwardError], [[], 0]);
  });

  test("ends with 1 on a numerical failure, and writes nothing", (t) => {
    const files = {
      "singular.npy": grid("1 2; 2 4"),
      "indefinite.npy": grid("1 2; 2 1"),
      "nan.npy": grid("1 2; NaN 1"),
      "skew.npy": grid("1 2; -2 1"),
    };
    const { cwd, fails } = workspace(t, files);
    fails("solve singular.npy -o x.npy", 1, /singular/);
    fails("solve indefinite.npy --assume positive-definite", 1, /positive definite/);
    fails("solve nan.npy", 1, /A has NaN at row 1, column 0/);
    fails("solve skew.npy --assume positive-definite", 1, /not symmetric.*Leave out --assume/);
    assert.equal(readdirSync(cwd).length, 4);
  });
});

describe("lstsq", () => {
  const files = { "A.npy": grid("1 0; 1 1; 1 2"), "b.npy": [1, 0, 2] };

  test("fits a line by every method", (t) => {
    const { ashlar, json } = workspace(t, files);
    assert.match(ashlar("lstsq A.npy b.npy").stdout, /^rank +2 \(full\)\nresidual norm +1\.22474 /m);
    for (const method of ["householder", "tree", "cholqr", "cholqr-dd"]) {
      const report = json(`lstsq A.npy b.npy --method ${method}`);
      assert.deepEqual([report.method, report.rank, report.backwardError < 1e-15], [method, 2, true]);
      assertNear([...report.result, ...report.residualNorms], [0.5, 0.5, Math.sqrt(1.5)]);
    }
  });

  test("heeds --rcond, and its backward error shows what was cut", (t) => {
    const { json } = workspace(t, { "A.npy": grid("1 0; 0 1e-6"), "b.npy": [1, 1] });
    const { rank, result, backwardError } = json("lstsq A.npy b.npy --rcond 1e-3");
    assertNear([rank, ...result, backwardError], [1, 1, 0, 1e-6 / (1 + Math.SQRT2)]);
  });

  test("takes complex, huge, tiny, zero and empty problems", (t) => {
    const { json } = workspace(t, {
      ...files,
      "z.npy": [[z(1, 2)], [z(0, 1)], [3]],
      "huge.npy": [[1e300], [3e300], [2e300]],
      "tiny.npy": [[1e-300], [3e-300], [2e-300]],
      "zero.npy": [0, 0, 0],
      "empty.npy": Matrix.zeros(3, 0),
    });
    for (const pair of ["z A", "huge huge", "tiny tiny", "A zero", "zero b", "empty b"]) {
      assert.ok(json(`lstsq ${pair.replace(/\w+/g, "$&.npy")}`).backwardError < 1e-15, pair);
    }
  });

  test("says which flag to drop when CholQR fails", (t) => {
    const { fails } = workspace(t, { ...files, "A.npy": grid("1 1; 0 0; 0 0") });
    fails("lstsq A.npy b.npy --method cholqr", 1, /CholQR failed.*Leave out --method/);
  });
});

describe("inv", () => {
  test("writes the inverse by each method, and reports the condition number", (t) => {
    const cases = [
      [grid("1 2; 3 4"), "", "lu"],
      [grid("4 1; 1 3"), "", "cholesky"],
      [grid("1 2; 2 1"), "--assume hermitian", "aasen"],
      [grid("1 2; 0 3"), "", "substitution"],
      [band(3, 1, -2).toArray(), "", "band-lu"],
    ];
    const norm = (M) => Math.max(...M.map((row) => row.reduce((sum, x) => sum + Math.abs(x), 0)));
    for (const [A, flags, method] of cases) {
      const { json, read } = workspace(t, { "A.npy": A });
      const report = json(`inv A.npy -o X.npy ${flags}`);
      const X = read("X.npy").toArray();
      const product = A.flatMap((row) => row.map((_, j) => row.reduce((sum, a, k) => sum + a * X[k][j], 0)));
      assertNear(product, Matrix.identity(A.length).toTypedArray());
      assert.deepEqual([report.method, report.backwardError < 1e-15], [method, true]);
      assertNear([report.conditionNumber], [norm(A) * norm(X)], 1e-12);
    }
  });

  test("ends with 1 on a numerical failure", (t) => {
    const { fails } = workspace(t, { "singular.npy": grid("1 2; 2 4"), "indefinite.npy": grid("1 2; 2 1") });
    fails("inv singular.npy", 1, /singular.*ashlar lstsq/);
    fails("inv indefinite.npy --assume positive-definite", 1, /positive definite.*Leave out --assume/);
  });
});

test("matmul promotes types, checks its product, and keeps NaN in JSON", (t) => {
  const { json, read } = workspace(t, { "A.mtx": grid("1 2; 3 4"), "z.npy": [z(0, 1), 1], "nan.npy": [NaN, 1] });
  const report = json("matmul A.mtx z.npy -o C.mtx");
  assert.deepEqual(report.C, { shape: [2, 1], dtype: "complex128", file: "C.mtx" });
  assert.ok(report.backwardError < 1e-15 && report.gflops > 0);
  assert.deepEqual(read("C.mtx").toArray(), [[z(2, 1)], [z(4, 3)]]);
  assert.deepEqual(json("matmul A.mtx nan.npy").result, ["NaN", "NaN"]);
});

test("convert changes the format, the banner and the type", (t) => {
  const { cwd, json, read } = workspace(t, { "A.npy": grid("0 2; 2 5") });
  json("convert A.npy A.MTX --format coordinate --field integer --symmetry symmetric");
  const expected = "%%MatrixMarket matrix coordinate integer symmetric\n2 2 2\n2 1 2\n2 2 5\n";
  assert.equal(readFileSync(join(cwd, "A.MTX"), "utf8"), expected);
  json("convert A.MTX B.npy --dtype float32");
  assert.deepEqual([read("B.npy").dtype, read("B.npy").toArray()], ["float32", grid("0 2; 2 5")]);
});

test("info describes a matrix or the machine", (t) => {
  const { json } = workspace(t, { "A.npy": grid("0 -3; 3 0") });
  const { structure, nonzeros, norms } = json("info A.npy");
  assert.deepEqual([structure, nonzeros, norms.max], ["skew-symmetric", 2, 3]);
  assert.equal(json("info", { ASHLAR_BACKEND: "wasm" }).backend, "wasm");
});

test("--version and --help succeed", (t) => {
  const { ashlar } = workspace(t);
  const { version } = JSON.parse(readFileSync(new URL("../../../package.json", import.meta.url)));
  const [asked, help] = [ashlar("--version"), ashlar("solve --help")];
  assert.deepEqual([asked.status, asked.stdout, help.status], [0, `${version}\n`, 0]);
  assert.match(help.stdout, /--assume/);
});

test("a bad call or file ends with 2", (t) => {
  const files = { "A.npy": grid("1 2; 3 4"), "wide.npy": [[1, 2, 1e300]], "z.npy": [z(1, 1)] };
  const { cwd, fails } = workspace(t, files);
  writeFileSync(join(cwd, "bad.mtx"), "%%MatrixMarket matrix array real general\n1 1\nx\n");
  const calls = {
    "": /Usage/,
    "slove A.npy": /Did you mean solve/,
    "solve A.npy A.npy x.npy": /too many arguments/,
    "solve A.npy --threads 0": /--threads/,
    "solve A.npy --backend sse": /"wasm"/,
    "solve A.npy --pivoting rook": /tournament/,
    "solve A.npy --pivoting partial --assume positive-definite": /does not pivot/,
    "solve none.npy": /none\.npy: there is no such file/,
    "solve bad.mtx": /bad\.mtx, line 3: /,
    "solve A.npy --threshold 0.5 --assume symmetric": /Aasen.*Leave out --threshold/,
    "solve A.npy --precision mixed --dtype float32": /Use --dtype float64/,
    "solve wide.npy": /wide\.npy is 1×3.*ashlar lstsq/,
    "inv wide.npy": /inv needs a square matrix/,
    "lstsq wide.npy A.npy": /A\.npy needs 1 rows/,
    "lstsq A.npy A.npy --rcond 1": /below 1/,
    "solve A.npy wide.npy": /wide\.npy needs 2 rows/,
    "matmul wide.npy A.npy": /1×3.*2×2/,
    "convert A.npy B.npy --threads 2": /unknown option/,
    "convert A.npy B.npy --field real": /no option "field"/,
    "convert wide.npy B.npy --dtype float32": /wide\.npy: .*too large for float32/,
    "convert z.npy B.npy --dtype float64": /z\.npy: .*complex/,
    // The output is checked before the input is read.
    "solve bad.mtx -o x.doc": /format of x\.doc/,
    "matmul bad.mtx bad.mtx -o none/x.npy": /directory does not exist/,
  };
  for (const [line, message] of Object.entries(calls)) fails(line, 2, message);
});

test("a closed pipe is no error", async (t) => {
  const { cwd } = workspace(t, { "A.npy": Matrix.random(200, 200, { seed: 1 }) });
  const child = spawn(process.execPath, [built("cli"), "matmul", "A.npy", "A.npy", "--json"], { cwd });
  child.stdout.once("data", () => child.stdout.destroy());
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
  assert.deepEqual([status, stderr], [0, ""]);
});
