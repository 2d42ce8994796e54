import assert from "node:assert/strict";
import { test } from "node:test";
import { Matrix, matmul } from "../../../src/packages/ashlar/index.js";
import { conditioningOf } from "../../../src/tools/cli/analysis/conditioning.js";
import { grid, workspace } from "./support.js";

const factsOf = (A) => Object.assign({}, ...conditioningOf(A).facts.map(({ json }) => json));

test("definiteness, condition and rank", () => {
  const cases = [
    ["2 1; 1 2", "positive-definite", 3, 2],
    ["-2 1; 1 -2", "negative-definite", 3, 2],
    ["1 2; 2 1", "indefinite", 3, 2],
    ["1 0; 0 0", "positive-semidefinite", Infinity, 1],
    ["-1 0; 0 0", "negative-semidefinite", Infinity, 1],
    ["1 0; 0 1e-20", "positive-definite", 1e20, 1],
    ["1 0; 0 -1e-20", "indefinite", 1e20, 1],
    ["1.7e308 1.7e308; 1.7e308 -1.7e308", "indefinite", 1, 2],
    ["0 4; 1 0", undefined, 4, 2],
    ["3 0 0; 0 0 1", undefined, 3, 2],
  ];
  for (const [text, definiteness, condition, rank] of cases) {
    const facts = factsOf(Matrix.from(grid(text)));
    assert.deepEqual([facts.definiteness, facts.rank], [definiteness, rank], text);
    assert.ok(facts.conditionNumber === condition || Math.abs(facts.conditionNumber / condition - 1) < 1e-14, text);
  }
});

test("rounding does not make a singular matrix definite or indefinite", () => {
  for (const dtype of ["float64", "complex64"]) {
    const X = Matrix.random(30, 4, { seed: 1, dtype });
    assert.deepEqual(factsOf(matmul(X, X.H)).inertia, { positive: 4, negative: 0, zero: 26 });
  }
});

test("info says what it can", (t) => {
  const files = { "near.npy": grid("2 1; 1.0000000000000002 2"), "nan.npy": grid("1 NaN; 0 1") };
  const { ashlar, json } = workspace(t, files);
  assert.match(
    ashlar("info near.npy").stdout,
    /2×2 float64.*\nsymmetry +symmetric up to rounding\ndefiniteness +positive definite\n.*\ncondition number +3 /,
  );
  const [quick, nan] = [json("info near.npy --quick"), json("info nan.npy")];
  assert.deepEqual([quick.symmetry, quick.conditionNumber], ["unsymmetric", undefined]);
  assert.deepEqual([nan.structure, nan.nonFinite, nan.conditionNumber], ["upper-triangular", 1, undefined]);
});
