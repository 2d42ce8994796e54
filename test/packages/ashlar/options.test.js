import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import { BACKENDS, needsBackend, startWorkers } from "../../support/backends.js";
import {
  add,
  cholesky,
  cond,
  configure,
  det,
  dot,
  eigh,
  eigvalsh,
  info,
  inv,
  ldl,
  lq,
  lstsq,
  lu,
  Matrix,
  matmul,
  norm,
  nullSpace,
  pinv,
  polar,
  ql,
  qr,
  rank,
  rcond,
  rq,
  scale,
  slogdet,
  solve,
  subtract,
  svd,
  svdvals,
  trace,
  tridiagonalize,
} from "../../support/library.js";
import { definite, toMatrix } from "../../support/matrices.js";

const positive = (n) => toMatrix(definite(n, "float64"), "float64");

/** Each routine, as a function of a positive definite matrix and options. */
const ROUTINES = {
  lu,
  cholesky,
  ldl,
  qr,
  lq,
  ql,
  rq,
  inv,
  rcond,
  det,
  slogdet,
  norm,
  trace,
  pinv,
  rank,
  nullSpace,
  cond,
  polar,
  "cond in the 1-norm": (A, options) => cond(A, 1, options),
  "the 2-norm": (A, options) => norm(A, 2, options),
  eigh,
  eigvalsh,
  tridiagonalize,
  svd,
  svdvals,
  matmul: (A, options) => matmul(A, A, options),
  add: (A, options) => add(A, A, options),
  subtract: (A, options) => subtract(A, A, options),
  solve: (A, options) => solve(A, A, options),
  scale: (A, options) => scale(A, 2, options),
  dot: (A, options) => dot(A.row(0), A.row(1), options),
  ".solve": (A, options) => lu(A).solve(A, options),
  ".rcond": (A, options) => cholesky(A).rcond(options),
  ".inverse": (A, options) => lu(A).inverse(options),
  ".applyQ": (A, options) => qr(A).applyQ(A, options),
  "qr(A).solve": (A, options) => qr(A).solve(A, options),
  lstsq: (A, options) => lstsq(A, A, options),
  "mixed solve": (A, options) =>
    solve(A, A.column(0), Array.isArray(options) ? options : { ...options, precision: "mixed" }),
};

test("every routine refuses unknown options and bad values, by name", () => {
  const A = positive(2);
  const bad = {
    threads: [0, 1.5, "2", null],
    tileSize: [0, NaN],
    lookahead: [-1],
    target: ["tpu"],
    trace: [true, "trace.txt"],
    onProgress: [1],
  };
  for (const routine of Object.values(ROUTINES)) {
    assert.throws(() => routine(A, { thread: 2 }), { code: "argument", message: /no option "thread".*threads/ });
    assert.throws(() => routine(A, []), { code: "argument", message: /options object/ });
    assert.throws(() => routine(A, { target: "gpu" }), { code: "resource", message: /GPU/ });
    for (const [key, values] of Object.entries(bad)) {
      for (const value of values)
        assert.throws(() => routine(A, { [key]: value }), { code: "argument", message: new RegExp(`^${key} must`) });
    }
  }
  assert.throws(() => solve(A, A, { assume: "spd" }), { code: "argument", message: /"positive-definite"/ });
  assert.throws(() => lu(A, { pivoting: "rook" }), { code: "argument", message: /"partial"/ });
  assert.throws(() => rcond(A, { norm: 2 }), { code: "argument", message: /^norm must.*"inf"/ });
  assert.throws(() => lu(A, { overwrite: 1 }), { code: "argument", message: /overwrite/ });
});

test("configure changes what it is given, and nothing if it fails", () => {
  configure({ threads: "auto", backend: "auto" });
  const defaults = info();
  configure({ threads: 5 });
  configure({ backend: "wasm" });
  assert.throws(() => configure({ threads: 2, backend: "neon" }), { code: "argument", message: /"wasm"/ });
  assert.throws(() => configure({ backend: "auto", threads: 0 }), { code: "argument" });
  assert.throws(() => configure({ cores: 2 }), { code: "argument" });
  assert.deepEqual([info().backend, info().threads], ["wasm", 5]);
  configure({ threads: "auto", backend: "auto" });
  assert.deepEqual(info(), defaults);
});

for (const backend of BACKENDS) {
  describe(backend, needsBackend(backend), () => {
    const A = positive(40);
    const PLANS = [
      { tileSize: 6, threads: 1 },
      { tileSize: 6, threads: 2 },
    ];
    const solved = (options) => solve(A, A, options).toTypedArray();
    before(() => {
      configure({ backend });
      startWorkers(backend, 2);
    });

    test("progress rises, and ends at 1", () => {
      for (const [name, routine] of Object.entries(ROUTINES)) {
        for (const [X, plan] of [[positive(2), {}], [A, {}], ...PLANS.map((plan) => [A, plan])]) {
          const seen = [];
          routine(X, { ...plan, onProgress: (fraction) => seen.push(fraction) });
          assert.ok(
            seen.every((fraction, i) => fraction > (seen[i - 1] ?? 0)),
            `${name}: ${seen}`,
          );
          assert.equal(seen.at(-1), 1, name);
          if (plan.threads === 1 && /^(matmul|lu|cholesky|ldl|qr|inv|solve|lstsq)$/.test(name))
            assert.ok(seen.length > 20, name);
        }
      }
    });

    test("every routine hands over one trace", () => {
      for (const [name, routine] of Object.entries(ROUTINES)) {
        for (const X of [positive(2), A]) {
          const traces = [];
          routine(X, { ...(X === A && PLANS[1]), trace: (trace) => traces.push(trace) });
          assert.equal(traces.length, 1, name);
          assert.ok(name === "trace" || traces[0].traceEvents.some(({ cat }) => cat === "task"), name);
        }
      }
    });

    test("an error from onProgress reaches the caller, and the next call works", () => {
      for (const plan of PLANS) {
        const [expected, reason] = [solved(plan), new Error("Enough.")];
        for (const limit of [0, 0.3, 0.6, 1]) {
          const onProgress = (fraction) => {
            if (fraction >= limit) throw reason;
          };
          assert.throws(
            () => solved({ ...plan, onProgress }),
            (thrown) => thrown === reason,
          );
          assert.deepEqual(solved(plan), expected);
        }
      }
    });

    test("onProgress may call the library", () => {
      for (const plan of PLANS) {
        const inner = () => lu(A, { ...plan, tileSize: 16 }).U.toTypedArray();
        const [expected, expectedInner] = [solved(plan), inner()];
        const onProgress = () => {
          assert.deepEqual(inner(), expectedInner);
          assert.throws(() => solve(Matrix.zeros(3, 3), [1, 2, 3], plan), { code: "singular" });
        };
        assert.deepEqual(solved({ ...plan, onProgress }), expected);
      }
    });

    test("overwrite factors in the memory of A", () => {
      for (const factor of [lu, cholesky, ldl, qr, inv]) {
        const copy = A.clone();
        factor(copy, { overwrite: true });
        assert.notDeepEqual(copy.toTypedArray(), A.toTypedArray());
      }
    });

    test("with overwrite, B may be part of A", () => {
      const copy = A.clone();
      const x = solve(copy, copy.column(3), { overwrite: true, tileSize: 6 }).toTypedArray();
      assert.ok(x.every((value, i) => Math.abs(value - Number(i === 3)) < 1e-13));
    });
  });
}

test("on wasm, a size that cannot fit is a ResourceError that says what to do, and the next call works", () => {
  configure({ backend: "wasm" });
  // The operands are small, and the result would take 18.6 GiB.
  const x = Matrix.zeros(50000, 1);
  assert.throws(() => matmul(x, x.T), {
    name: "ResourceError",
    message: /WebAssembly memory.*float32.*native/,
  });
  assert.deepEqual(matmul([[2]], [[3]], { tileSize: 1 }).toArray(), [[6]]);
});
