import assert from "node:assert/strict";
import { test } from "node:test";
import * as ashlar from "../../support/library.js";
import { DTYPES } from "../../support/reference.js";

const { add, cholesky, det, dot, lu, Matrix, matmul, norm, scale, slogdet, solve, subtract, trace } = ashlar;
const { inv, ldl, lq, lstsq, ql, qr, rcond, rq } = ashlar;

const CODES = {
  ShapeError: "shape",
  NonFiniteError: "non-finite",
  SingularMatrixError: "singular",
  NotPositiveDefiniteError: "not-positive-definite",
  NotHermitianError: "not-hermitian",
  ConvergenceError: "no-convergence",
  ParseError: "parse",
  ResourceError: "resource",
  ArgumentError: "argument",
};

const refuses = (call, name, message) => assert.throws(call, { name, code: CODES[name], message });

/** Calls `body` for each type and path, with a maker of the 6×6 identity in which one entry is changed. */
function everywhere(body) {
  for (const dtype of DTYPES) {
    const changed = (i, j, value) =>
      Matrix.generate(6, 6, (r, c) => (r === i && c === j ? value : Number(r === c)), { dtype });
    for (const options of [undefined, { tileSize: 6 }, { tileSize: 2, threads: 2 }]) body(changed, options, dtype);
  }
}

test("every error class has its name and its code", () => {
  const classes = new Map(Object.entries(ashlar).filter(([name]) => name.endsWith("Error")));
  assert.deepEqual([...classes.keys()].sort(), ["AshlarError", ...Object.keys(CODES)].sort());
  for (const [name, code] of Object.entries(CODES)) {
    const error = new (classes.get(name))("Why.");
    assert.ok(error instanceof ashlar.AshlarError && error instanceof Error);
    assert.deepEqual([String(error), error.code], [`${name}: Why.`, code]);
  }
  assert.equal(new ashlar.ConvergenceError("Why.", 42).result, 42);
});

test("a ShapeError names the shapes", () => {
  const [wide, square] = [Matrix.zeros(2, 3), Matrix.identity(4)];
  for (const routine of [matmul, add, subtract, dot]) refuses(() => routine(wide, square), "ShapeError", /2×3.*4×4/);
  for (const routine of [det, slogdet, trace, cholesky, ldl, inv, rcond])
    refuses(() => routine(wide), "ShapeError", /square.*2×3/);
  for (const method of ["det", "slogdet", "rcond", "inverse"])
    refuses(() => lu(wide)[method](), "ShapeError", /square.*2×3/);
  refuses(() => solve(wide, [1, 2]), "ShapeError", /2×3.*lstsq/);
  refuses(() => lu(wide).solve([1, 2]), "ShapeError", /2×3.*lstsq/);
  refuses(() => solve(square, [1, 2]), "ShapeError", /4×4.*2×1/);
  refuses(() => cholesky(square).solve(wide), "ShapeError", /4×4.*2×3/);
  refuses(() => det([[1, 2], [3]]), "ShapeError", /ragged.*row 1/);
});

test("a NonFiniteError names the operand, the value and the position", () => {
  everywhere((changed, options) => {
    const I = changed();
    for (const bad of [NaN, Infinity, -Infinity]) {
      for (const [i, j] of [
        [4, 1],
        [1, 4],
        [5, 5],
      ]) {
        const A = changed(i, j, bad);
        const message = (name) => new RegExp(`^${name} has ${bad}\\S* at row ${i}, column ${j}\\.`);
        for (const routine of [lu, cholesky, det, slogdet, ldl, inv, rcond, qr, lq, ql, rq])
          refuses(() => routine(A, options), "NonFiniteError", message("A"));
        for (const assume of [undefined, "positive-definite", "hermitian"]) {
          refuses(() => solve(A, I, { ...options, assume }), "NonFiniteError", message("A"));
          refuses(() => solve(I, A, { ...options, assume }), "NonFiniteError", message("B"));
        }
        refuses(() => solve(A.triangular(i > j ? "lower" : "upper"), I, options), "NonFiniteError", message("A"));
        refuses(() => lstsq(A, I, options), "NonFiniteError", message("A"));
        refuses(() => lstsq(I, A, options), "NonFiniteError", message("B"));
        for (const factor of [lu, ldl, qr, rq])
          refuses(() => factor(I).solve(A, options), "NonFiniteError", message("B"));
        if (A.dtype === "float64")
          refuses(() => solve(A, I, { ...options, precision: "mixed" }), "NonFiniteError", message("A"));
      }
    }
  });
});

test("a NonFiniteError in a Hermitian view names an entry that is stored", () => {
  everywhere((changed, options) => {
    refuses(() => cholesky(changed(4, 1, NaN).hermitian("lower"), options), "NonFiniteError", /row 4, column 1/);
    refuses(() => cholesky(changed(1, 4, NaN).hermitian("upper"), options), "NonFiniteError", /row 1, column 4/);
  });
});

test("a SingularMatrixError names the pivot", () => {
  everywhere((changed, options) => {
    const A = changed(3, 3, 0);
    for (const X of [A, A.triangular("upper")])
      refuses(() => solve(X, A, options), "SingularMatrixError", /column 3.*lstsq/);
    for (const factor of [lu, ldl, qr, lq])
      refuses(() => factor(A, options).solve(A, options), "SingularMatrixError", /column 3/);
    for (const factor of [lu, ldl])
      refuses(() => factor(A, options).inverse(options), "SingularMatrixError", /column 3/);
    refuses(() => inv(A, options), "SingularMatrixError", /column 3/);
  });
});

test("a NotPositiveDefiniteError names the first failing minor", () => {
  everywhere((changed, options) => {
    const A = changed(3, 3, -1);
    refuses(() => cholesky(A, options), "NotPositiveDefiniteError", /minor of order 4 /);
    refuses(() => solve(A, A, { ...options, assume: "positive-definite" }), "NotPositiveDefiniteError", /order 4 /);
  });
});

test("a NotHermitianError names the entries, and the view that reads one triangle", () => {
  everywhere((changed, options, dtype) => {
    for (const message of [/\(4, 1\) is 0(?!\.\d)/, /\(1, 4\) is 0\.5/, /hermitian\("lower"\)/]) {
      const A = changed(1, 4, 0.5);
      for (const factor of [cholesky, ldl]) refuses(() => factor(A, options), "NotHermitianError", message);
      refuses(() => solve(A, A, { ...options, assume: "hermitian" }), "NotHermitianError", message);
    }
    if (!dtype.startsWith("complex")) return;
    refuses(() => cholesky(changed(2, 2, { re: 1, im: 1 }), options), "NotHermitianError", /\(2, 2\).*not real/);
    const symmetric = changed(4, 1, { re: 0, im: 0.5 }).symmetric("lower");
    refuses(() => cholesky(symmetric, options), "NotHermitianError", /not Hermitian.*\(4, 1\)/);
  });
});

test("an ArgumentError says what was given", () => {
  refuses(
    () =>
      det([
        [1, "2"],
        [3, 4],
      ]),
    "ArgumentError",
    /row 0, column 1 is "2"/,
  );
  refuses(() => solve([[1]], [null]), "ArgumentError", /row 0, column 0 is null/);
  refuses(() => matmul([[1]]), "ArgumentError", /Expected a Matrix.*undefined/);
  refuses(() => scale([[1]], "2"), "ArgumentError", /"2"/);
  refuses(() => norm([[1]], "nuclear"), "ArgumentError", /"fro".*"nuclear"/);
});

test("a matrix whose buffer was transferred is refused", () => {
  const data = new Float64Array(1600);
  const A = Matrix.fromArray(data, 40, 40);
  structuredClone(data.buffer, { transfer: [data.buffer] });
  for (const call of [() => matmul(A, A), () => lu(A), () => trace(A), () => A.get(0, 0), () => A.clone()]) {
    refuses(call, "ArgumentError", /transferred/);
  }
});

test("a ResourceError names the size that cannot be had", () => {
  refuses(() => Matrix.zeros(1e7, 1e7), "ResourceError", /727\.6 TiB.*smaller/);
});
