// CG and both forms of GMRES.

import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { BandMatrix, configure, Matrix, matmul } from "../../../src/packages/ashlar/index.js";
import { laplacian3d } from "../../../src/packages/gallery/index.js";
import { caGmres, cg, gmres, SparseMatrix } from "../../../src/packages/sparse/index.js";
import { newtonSteps } from "../../../src/packages/sparse/krylov/newton.js";
import { blockTime } from "../../../src/packages/sparse/krylov/powers.js";
import { BACKENDS, needsBackend, onWorkersOnly } from "../../support/backends.js";
import * as support from "./support.js";

const { assertSolves, build, convection, DTYPES, definite, diagonal, randomVector, thrownBy, trueResidual } = support;
const SOLVERS = [cg, gmres, caGmres];
const ones = (n) => new Float64Array(n).fill(1);

for (const backend of BACKENDS) {
  describe(backend, needsBackend(backend), () => {
    before(() => configure({ backend }));
    after(() => configure({ backend: "auto" }));

    for (const dtype of DTYPES) {
      test(`every solver and preconditioner in ${dtype}`, () => {
        const rtol = support.epsilonOf(dtype) ** 0.7;
        const b = randomVector(169, dtype);
        const blocked = { restart: 13, step: 6 };
        for (const [solve, A, own] of [
          [cg, definite(169, dtype), {}],
          [gmres, convection(13, dtype), { restart: 9 }],
          [caGmres, convection(13, dtype), blocked],
          [caGmres, convection(13, dtype), { ...blocked, orthogonalization: "cholqr-dd" }],
        ]) {
          const counts = ["none", "jacobi", solve === cg ? "ic" : "ilu"].map((preconditioner) => {
            const result = solve(A, b, { ...own, rtol, preconditioner, tileSize: 64 });
            assertSolves(A, b, result, rtol);
            assert.equal(result.x.dtype, dtype);
            return result.iterations;
          });
          assert.ok(counts[2] < counts[0] / 2, `${counts}`);
        }
      });
    }

    test("the threads change no bit", () => {
      const [A, b] = [laplacian3d(9), ones(729)];
      for (const solve of SOLVERS) {
        const options = { tileSize: 100, ...(solve === cg ? { preconditioner: "ic" } : { restart: 10 }) };
        const alone = solve(A, b, { ...options, threads: 1 });
        assert.deepEqual(
          onWorkersOnly(() => solve(A, b, { ...options, threads: 3 })),
          alone,
        );
      }
    });
  });
}

describe("answers that come early", () => {
  const A = definite(40);

  test("a zero b, whatever the guess, and an empty system", () => {
    for (const solve of SOLVERS) {
      const { x, iterations, residual } = solve(A, new Float64Array(40), { x0: ones(40) });
      assert.deepEqual([x, iterations, residual], [new Float64Array(40), 0, 0]);
      assert.deepEqual(solve([], []).x, new Float64Array(0));
    }
  });

  test("an exact guess is returned as it is", () => {
    const x0 = randomVector(40).toTypedArray();
    for (const solve of SOLVERS) {
      const { x, iterations } = solve(A, matmul(A, x0), { x0, maxIterations: 0 });
      assert.deepEqual([x, iterations], [x0, 0]);
      assert.notEqual(x.buffer, x0.buffer);
    }
  });

  test("a lucky breakdown, in the first cycle or in a block", () => {
    const D = diagonal(Array.from({ length: 50 }, (_, i) => 1 + (i % 3)));
    for (const solve of SOLVERS) {
      const result = solve(D, ones(50), { rtol: 1e-14 });
      assertSolves(D, ones(50), result, 1e-14);
      assert.equal(result.iterations, 3);
    }
    // The first cycle is asked for no more than ε, and leaves a residual in the same small space.
    const wide = diagonal(Array.from({ length: 50 }, (_, i) => 10 ** (4 * (i % 3))));
    assertSolves(wide, ones(50), caGmres(wide, ones(50), { rtol: 1e-13 }), 1e-13);
  });

  test("incomplete factors of a band are exact", () => {
    for (const dtype of ["float64", "complex128"]) {
      const T = build(60, 60, dtype, (put) => {
        for (let i = 0; i < 60; i++)
          for (let j = Math.max(i - 9, 0); j < Math.min(i + 10, 60); j++)
            put(i, j, i === j ? 30 + i : 1, Math.sign(i - j));
      });
      for (const preconditioner of ["ic", "ilu"])
        assert.equal(cg(T, ones(60), { preconditioner, rtol: 1e-13 }).iterations, 1);
    }
  });
});

describe("operands", () => {
  const [A, b] = [definite(200), ones(200)];

  test("functions return a vector or fill one, and may use the library's threads", () => {
    const apply = (x) => matmul(A, x, { tileSize: 32, threads: 2 });
    const d = A.diagonal();
    for (const solve of SOLVERS) {
      const { iterations } = solve(A, b, { preconditioner: "jacobi" });
      for (const operator of [apply, (x, y) => y.set(apply(x)), { size: 200, apply: (x) => [...apply(x)] }]) {
        const result = solve(operator, b, {
          preconditioner: (r) => r.map((x, i) => x / d[i]),
          tileSize: 50,
          threads: 2,
        });
        assertSolves(A, b, result);
        assert.ok(Math.abs(result.iterations - iterations) <= 1);
      }
    }
    const C = convection(6, "complex64");
    assertSolves(C, ones(36), gmres({ size: 36, dtype: "complex64", apply: (x) => matmul(C, x) }, ones(36)));
  });

  test("dense and band matrices, and promotion", () => {
    for (const given of [A.toDense().hermitian("lower"), BandMatrix.from(A.toDense(), { lower: 199, upper: 199 })]) {
      assert.deepEqual(cg(given, b), cg(A, b));
    }
    assert.ok(cg(A.astype("float32"), new Float32Array(b)).x instanceof Float32Array);
    assert.ok(cg(A.astype("float32"), b).x instanceof Float64Array);
    const z = randomVector(200, "complex128");
    assertSolves(A, z, cg(A, z, { preconditioner: "ic" }));
  });

  test("any scale", () => {
    for (const [dtype, scales, rtol] of [
      ["float64", [1e-290, 1e290], 1e-8],
      ["float32", [1e-30, 1e30], 1e-4],
    ]) {
      for (const scale of scales) {
        const { rowStarts, cols, values } = A.toCsr();
        const B = SparseMatrix.fromCsr(
          200,
          200,
          rowStarts,
          cols,
          values.map((x) => x * scale),
          { dtype },
        );
        const c = Matrix.from(
          b.map(() => scale),
          { dtype },
        );
        for (const solve of SOLVERS) {
          for (const preconditioner of ["none", "jacobi", "ic", (r) => r])
            assertSolves(B, c, solve(B, c, { preconditioner }), rtol);
          assertSolves(
            B,
            c,
            solve((x) => matmul(B, x), c),
            rtol,
          );
        }
      }
    }
    assert.throws(() => cg(diagonal([1e-300]), [1e300]), /out of the range/);
  });

  test("mixed precision reaches double's residual, and gives way where single cannot do", () => {
    const hard = diagonal([1, 2, 1e-50]);
    for (const solve of SOLVERS) {
      const result = solve(A, b, { precision: "mixed", rtol: 1e-13 });
      assertSolves(A, b, result, 1e-13);
      assert.notDeepEqual(result.history.slice(0, 5), solve(A, b).history.slice(0, 5));
    }
    assertSolves(hard, [1, 1, 1], cg(hard, [1, 1, 1], { precision: "mixed" }));
  });

  test("progress rises to 1", () => {
    const seen = [];
    gmres(A, b, { restart: 5, onProgress: (fraction) => seen.push(fraction) });
    assert.ok(seen.length > 5 && seen.at(-1) === 1 && seen.every((x, i) => i === 0 || x > seen[i - 1]));
  });

  test("bad arguments", () => {
    assert.throws(() => cg(A, ones(3)), /200×200.*3×1/);
    assert.throws(() => cg(A, Matrix.zeros(200, 2)), /one right-hand side/);
    assert.throws(() => cg(A, b, { x0: [1] }), /x0 is 1×1/);
    assert.throws(() => gmres([[1, 2]], [1]), /square/);
    assert.throws(() => cg(diagonal([1, Infinity]), [1, 1]), /Infinity at row 1, column 1/);
    assert.throws(() => cg(A, b.with(7, NaN)), /b has NaN at row 7/);
    for (const options of [{ rtol: -1 }, { restart: 3 }, { preconditioner: "amg" }, { maxIterations: 0.5 }]) {
      assert.throws(() => cg(A, b, options), { code: "argument" });
    }
    assert.throws(() => caGmres(A, b, { step: 3, powersStep: 4 }), /powersStep/);
    assert.throws(() => cg((x) => x, b, { preconditioner: "jacobi" }), /needs the entries/);
    assert.throws(() => gmres(A, b, { preconditioner: (r) => void r.fill(1) }), /neither returned/);
    assert.throws(() => gmres(() => [1], b), /200 entries, but returned 1×1/);
    assert.throws(() => gmres(async (x) => x, b), /returned a Promise/);
    assert.throws(() => gmres((x) => x.with(3, NaN), b), /NaN or an infinity in row 3/);
  });
});

describe("a failure names its cause and carries the best iterate", () => {
  function assertFails(A, b, call, code, message) {
    const error = thrownBy(call);
    assert.equal(error.code, code, error.message);
    assert.match(error.message, message);
    const { x, residual, history, iterations } = error.result;
    assert.ok(Math.abs(trueResidual(A, x, b) - residual) <= 1e-6 * residual + 1e-14);
    assert.ok(residual <= 1 && history.length === iterations + 1);
    return error.result;
  }
  const [L, b] = [laplacian3d(8), ones(512)];

  test("CG on an indefinite matrix or with such a preconditioner", () => {
    const A = diagonal(Array.from({ length: 512 }, (_, i) => (i === 0 ? -1 : i)));
    for (const operator of [A, (x) => matmul(A, x)]) {
      assert.ok(assertFails(A, b, () => cg(operator, b), "not-positive-definite", /indefinite/).residual < 1);
    }
    assertFails(A, b, () => cg(A, b, { preconditioner: "jacobi" }), "not-positive-definite", /-1 in row 0/);
    assertFails(
      L,
      b,
      () => cg(L, b, { preconditioner: (r) => r.map((x) => -x) }),
      "not-positive-definite",
      /preconditioner/,
    );
  });

  test("CG on an unsymmetric matrix", () => {
    const { rows, cols, values } = L.toTriplets();
    const A = SparseMatrix.fromTriplets(512, 512, [...rows, 3], [...cols, 400], [...values, 0.01]);
    assertFails(A, b, () => cg(A, b), "not-hermitian", /not symmetric: entry \(3, 400\) is 0.01/);
    assertFails(A, b, () => cg((x) => matmul(A, x), b), "not-hermitian", /not symmetric/);
    assert.throws(() => cg([[{ re: 1, im: 1 }]], [1]), /not Hermitian/);
  });

  test("running out of iterations", () => {
    for (const solve of SOLVERS) {
      assert.equal(
        assertFails(L, b, () => solve(L, b, { maxIterations: 7 }), "no-convergence", /out of iterations/).iterations,
        7,
      );
    }
    // The residual of CG does not fall in every iteration.
    const A = diagonal(Array.from({ length: 512 }, (_, i) => 1.03 ** i));
    const c = matmul(A, b);
    const { residual, history } = assertFails(
      A,
      c,
      () => cg(A, c, { maxIterations: 150 }),
      "no-convergence",
      /maxIterations/,
    );
    assert.ok(history.at(-1) > 1.01 * residual && Math.abs(Math.min(...history) / residual - 1) < 1e-6);
  });

  test("stagnation", () => {
    const shift = build(40, 40, "float64", (put) => ones(40).forEach((_, i) => void put((i + 1) % 40, i, 1)));
    const [first, singular] = [new Float64Array(40).fill(1, 0, 1), diagonal([1, 2, 0])];
    for (const solve of [gmres, caGmres]) {
      assertFails(shift, first, () => solve(shift, first), "no-convergence", /stagnated.*restart/);
      assertSolves(shift, first, solve(shift, first, { restart: 40 }));
      assertFails(singular, [1, 1, 1], () => solve(singular, [1, 1, 1]), "no-convergence", /stagnated/);
      assertFails(diagonal([0]), [1], () => solve(diagonal([0]), [1]), "no-convergence", /singular/);
    }
    for (const solve of SOLVERS) {
      const { iterations } = assertFails(
        L,
        b,
        () => solve(L, b, { rtol: 1e-19 }),
        "no-convergence",
        /stagnated.*Rounding/,
      );
      assert.ok(iterations < 600);
    }
  });

  test("slow progress that will do is no stagnation, nor is a block that fails where single steps succeed", () => {
    const line = build(400, 400, "float64", (put) => {
      for (let i = 0; i < 400; i++)
        for (const j of [i - 1, i, i + 1]) if (j >= 0 && j < 400) put(i, j, i === j ? 2 : -1);
    });
    assertSolves(line, ones(400), gmres(line, ones(400), { restart: 1, rtol: 0.9, maxIterations: 1e5 }), 0.9);
    assertSolves(diagonal([1e-20, 1]), [1, 1], caGmres(diagonal([1e-20, 1]), [1, 1]));
  });

  test("a preconditioner that does not exist", () => {
    const A = SparseMatrix.fromDense([
      [0, 1],
      [1, 0],
    ]);
    assertFails(A, [1, 2], () => gmres(A, [1, 2], { preconditioner: "jacobi" }), "singular", /0 in row 0/);
    assertFails(A, [1, 2], () => gmres(A, [1, 2], { preconditioner: "ilu" }), "singular", /row 0 has no diagonal/);
  });
});

describe("CA-GMRES", () => {
  test("takes the iterations of GMRES, in whole blocks", () => {
    const [A, b] = [convection(24, "float64", 4), randomVector(576)];
    const [plain, avoiding] = [gmres(A, b, { restart: 20 }), caGmres(A, b, { restart: 20 })];
    assert.deepEqual([avoiding.iterations, avoiding.step, avoiding.breakdowns], [plain.iterations, 10, 0]);
    assert.ok(plain.iterations > 60 && plain.history.every((x, i) => Math.abs(avoiding.history[i] / x - 1) < 1e-4));
  });

  test("plain CholQR breaks down at a step that double-double keeps, and then goes on with a shorter one", () => {
    const [A, b] = [diagonal(Array.from({ length: 512 }, (_, i) => 1.015 ** i)), randomVector(512)];
    const [plain, doubled] = ["cholqr", "cholqr-dd"].map((orthogonalization) =>
      caGmres(A, b, { restart: 50, step: 25, orthogonalization }),
    );
    assert.ok(plain.breakdowns >= 5);
    assert.deepEqual([doubled.breakdowns, doubled.step], [0, 25]);
    for (const result of [plain, doubled]) assertSolves(A, b, result);
  });

  test("its shifts are in Leja's order, and a conjugate pair stays together", () => {
    const values = [1, 2, 6, 9, 10].map((re) => ({ re, im: 0 }));
    assert.deepEqual(
      newtonSteps(values, 6, true).map(({ shift }) => shift.re),
      [10, 1, 6, 2, 9, 10],
    );
    const steps = newtonSteps([values[4], { re: 1, im: -2 }, { re: 1, im: 2 }, values[2]], 4, true);
    assert.deepEqual(
      steps.map(({ shift, coupling, divisor }) => [shift.re, shift.im, Math.round(coupling * divisor)]),
      [
        [10, 0, 0],
        [1, 0, 0],
        [1, 0, 4],
        [6, 0, 0],
      ],
    );
  });

  test("the model trades latency against the halo's work", () => {
    const levels = Array.from({ length: 11 }, (_, d) => 1000 + 100 * d);
    const sizes = { levels, entries: levels.map((rows) => 7 * rows) };
    const best = (reduction) => {
      const times = levels
        .slice(1)
        .map((_, i) => blockTime(10, i + 1, sizes, { reduction, messages: reduction + 1, copies: 1 }, 100));
      return times.indexOf(Math.min(...times)) + 1;
    };
    assert.deepEqual([1, 25, 150, 1000].map(best), [1, 2, 5, 10]);
  });
});
