// eig, eigvals, schur and hessenberg: hard inputs, and their errors.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import { iterateToSchurForm } from "../../../src/algorithms/schur/iteration.js";
import { HESSENBERG } from "../../../src/algorithms/tuning.js";
import { DiskMatrix } from "../../../src/packages/disk/index.js";
import { load } from "../../../src/packages/io/index.js";
import { nonsymmetricJob } from "../../../src/planning/jobs.js";
import { planCall } from "../../../src/planning/plan.js";
import { run } from "../../../src/planning/run.js";
import { BACKENDS, needsBackend, onWorkersOnly, startWorkers } from "../../support/backends.js";
import { assertEigensystem, assertSpectrum, gradedCompanion } from "../../support/cases/nonsymmetric.js";
import { configure, eig, eigvals, hessenberg, info, Matrix, schur } from "../../support/library.js";
import { toMatrix, uniform } from "../../support/matrices.js";
import { needsScipy, needsSharedData, sharedData } from "../../support/needs.js";
import { Dense, DTYPES, epsilon, isSingle, randomStream } from "../../support/reference.js";
import { runPython } from "../io/support.js";

const ROUTINES = [eig, eigvals, schur, hessenberg];
const [fastest] = info().backends;

function checkEig(A, dtype, options) {
  const { values, vectors } = eig(toMatrix(A, dtype), options);
  assertEigensystem(A, values, Dense.from(vectors), dtype);
  return values;
}

for (const backend of BACKENDS) {
  describe(backend, needsBackend(backend), () => {
    before(() => {
      configure({ backend });
      startWorkers(backend, 3);
    });

    test("the cases of hard-cases.json", needsSharedData(), () => {
      const all = JSON.parse(readFileSync(join(sharedData, "hard-cases.json"), "utf8"));
      const cases = all.filter(({ op }) => op === "eig");
      assert.ok(cases.length >= 5);
      for (const { id, a, expect } of cases) {
        const A = Dense.of(a.length, a.length, (i, j) => Number(a[i][j]));
        for (const options of [undefined, { balance: false }, { tileSize: 1, threads: 2 }]) {
          const run = () => checkEig(A, "float64", options);
          if (expect.error) assert.throws(run, { code: expect.error }, id);
          else assertSpectrum(run(), expect.values, expect.tol);
        }
      }
    });
  });
}

describe("on the fastest back end", () => {
  before(() => configure({ backend: fastest }));

  test("a matrix whose products with vectors are several tasks gives the same bits on workers alone", () => {
    const A = Matrix.random(...Array(2).fill(Math.sqrt(HESSENBERG.partEntries) + 20), { seed: 1 });
    const [serial, parallel] = [eig(A, { threads: 1 }), onWorkersOnly(() => eig(A, { threads: 3 }))];
    assertEigensystem(Dense.from(A), serial.values, Dense.from(serial.vectors), "float64");
    assert.deepEqual(parallel.values, serial.values);
    assert.deepEqual(parallel.vectors.toTypedArray(), serial.vectors.toTypedArray());
  });

  test("young1c agrees with SciPy", { ...needsSharedData(), ...needsScipy() }, () => {
    const directory = join(sharedData, "matrices");
    const program = `
import json, os
os.environ["OPENBLAS_NUM_THREADS"] = "1"
import scipy.io, scipy.linalg
print(json.dumps([[z.real, z.imag] for z in scipy.linalg.eigvals(scipy.io.mmread("young1c.mtx").toarray())]))`;
    const A = Dense.from(load(join(directory, "young1c.mtx")));
    assertSpectrum(checkEig(A, "complex128"), JSON.parse(runPython(directory, program)), 1e-12 * A.norm1);
  });

  test("balancing finds the eigenvalues of a badly scaled matrix", () => {
    for (const dtype of DTYPES) {
      const A = uniform(12, 12, dtype);
      const skewed = A.map((z, i, j) => z.map((part) => part * 2 ** ((isSingle(dtype) ? 8 : 80) * (i - j))));
      const expected = checkEig(A, dtype).map(({ re, im }) => [re, im]);
      assertSpectrum(checkEig(skewed, dtype), expected, 1000 * epsilon(dtype));
      assertSpectrum(eigvals(toMatrix(skewed, dtype)), expected, 1000 * epsilon(dtype));
    }
  });

  test("balancing reads the eigenvalues of a permuted triangle exactly", () => {
    const place = (i) => (5 * i) % 12;
    const A = Matrix.generate(12, 12, (i, j) => (place(i) <= place(j) ? Math.sin(1 + i + 12 * j) : 0));
    const diagonal = [...A.diagonal()].sort();
    assert.deepEqual(
      eigvals(A)
        .map(({ re }) => re)
        .sort(),
      diagonal,
    );
    assert.deepEqual([...schur(A).T.diagonal()].sort(), diagonal);
  });

  test("balancing does not spoil the residual, however the entries are scaled", () => {
    const random = randomStream(1);
    for (let turn = 0; turn < 400; turn++) {
      const [dtype, n] = [DTYPES[turn % 4], 2 + (turn % 7)];
      const part = () => (random() < 0.5 ? 0 : (random() - 0.5) * 10 ** ((turn % 3 ? 10 : 30) * (2 * random() - 1)));
      checkEig(Dense.of(n, n, () => [part(), part()]).rounded(dtype), dtype);
    }
  });

  test("values that need balancing are kept, though their vectors cannot bear it", () => {
    const { roots, companion } = gradedCompanion();
    for (const dtype of ["float64", "complex128"]) {
      const found = checkEig(companion, dtype, { tileSize: 7 }).sort((x, y) => y.re - x.re);
      assert.ok(found.every(({ re }, k) => Math.abs(re / roots[k] - 1) < 1e-8));
    }
  });

  test("the ends of the range", () => {
    const turn = (size) => Matrix.generate(2, 2, (i, j) => (i > j ? -size : size));
    for (const size of [5e-324, 1e-310, 1.7e308]) {
      assert.deepEqual(
        eigvals(turn(size)),
        [1, -1].map((sign) => ({ re: size, im: sign * size })),
      );
    }
    const huge = Matrix.generate(3, 3, () => 1.5e308);
    for (const routine of ROUTINES) assert.throws(() => routine(huge), { code: "non-finite", message: /overflows/ });
  });

  test("an iteration that cannot converge ends", () => {
    for (const n of [5, 12]) {
      const H = Matrix.generate(n, n, (i, j) => (i > j + 1 ? 0 : NaN)).T.clone().T;
      const plan = planCall("schur", [H], nonsymmetricJob("schur", H), { threads: 1, tileSize: 4 });
      assert.equal(
        run(plan, (flow) => iterateToSchurForm(flow, flow.input(H))),
        n,
      );
    }
  });

  test("progress rises to 1", () => {
    for (const routine of ROUTINES) {
      const seen = [];
      routine(Matrix.random(200, 200, { seed: 1 }), { threads: 1, onProgress: (fraction) => seen.push(fraction) });
      assert.ok(seen.length > 10 && seen.at(-1) === 1 && seen.every((x, i) => i === 0 || x > seen[i - 1]));
    }
  });

  test("bad input is named", () => {
    const infinite = Matrix.generate(3, 3, (i, j) => (i === 2 && j === 1 ? -Infinity : 1));
    const stored = DiskMatrix.create(2, 2, () => 1);
    for (const routine of ROUTINES) {
      assert.throws(() => routine(infinite), { code: "non-finite", message: /row 2, column 1/ });
      assert.throws(() => routine([[1, 2]]), { code: "shape", message: new RegExp(`^${routine.name} .*1×2`) });
      assert.throws(() => routine(stored), { code: "argument", message: new RegExp(`^${routine.name} .*DiskMatrix`) });
      assert.throws(() => routine([[1]], { balance: "no" }), { code: "argument", message: /balance/ });
    }
  });
});
