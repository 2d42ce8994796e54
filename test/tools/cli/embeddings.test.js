import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Matrix } from "../../../src/packages/ashlar/index.js";
import { loadArrays } from "../../../src/packages/io/index.js";
import { keca, kernelPca } from "../../../src/packages/spectral/index.js";
import { needsSharedData, sharedData } from "../../support/needs.js";
import { marksOf, textsOf } from "./pictures.js";
import { reportOf, workspace } from "./support.js";

const X = Matrix.random(20, 3, { seed: 1 });

function assertClose(actual, expected, tolerance = 1e-12) {
  const [a, b] = [[...actual].flat(), [...expected].flat()];
  assert.ok(a.length === b.length && a.every((x, i) => Math.abs(x - b[i]) <= tolerance), `${a} against ${b}`);
}

test("pca writes and draws scores with their labels", (t) => {
  const { cwd, json } = workspace(t);
  writeFileSync(join(cwd, "T.csv"), 'x,kind,y\n2,<a>,0\n-2,<a>,0\n0,"b,c",1\n0,"b,c",-1\n');
  const report = json("pca T.csv --label kind -o S.csv --plot S.svg");
  assertClose(report.explainedVarianceRatio, [0.8, 0.2]);
  assert.ok(report.backwardError < 1e-15);
  const [table, svg] = ["S.csv", "S.svg"].map((name) => readFileSync(join(cwd, name), "utf8"));
  assert.match(table, /^kind,PC1,PC2\n(<a>,.*\n){2}("b,c",.*\n){2}$/);
  for (const text of ["kind", "<a>", "b,c", "PC1, 80% of the variance"]) assert.ok(textsOf(svg).includes(text), text);
});

test("an archive holds the whole model", (t) => {
  const { cwd, json } = workspace(t, { "X.npy": X });
  json("pca X.npy -k 0.99 --standardize --dtype float32 -o M.npz");
  const { scores, ...rest } = loadArrays(join(cwd, "M.npz"));
  assert.deepEqual([scores.rows, scores.cols, scores.dtype], [20, 3, "float32"]);
  assert.deepEqual(Object.keys(rest), ["values", "explainedVarianceRatio", "components", "mean", "scale"]);
  assertClose([rest.values.toTypedArray().reduce((sum, value) => sum + value)], [3], 1e-5);
});

test("kpca and keca pass on their flags", (t) => {
  const { json } = workspace(t, { "X.npy": X });
  const first = json("kpca X.npy -k 3 --kernel polynomial --degree 2 --gamma 0.5 --offset 2");
  const options = { components: 3, kernel: "polynomial", degree: 2, gamma: 0.5, offset: 2 };
  assertClose(first.result, kernelPca(X, options).scores.toArray());
  const second = json("keca X.npy --sigma 0.7 --standardize");
  const { scores, entropy, entropyShares, indices } = keca(X, { sigma: 0.7, standardize: true });
  assertClose(second.result, scores.toArray());
  assertClose([second.sigma, second.entropy, second.entropyShares], [0.7, entropy, ...entropyShares]);
  assert.deepEqual(second.indices, indices);
  assert.ok(first.backwardError < 1e-13 && second.backwardError < 1e-13);
});

test("a column like labels draws a hint, and stays", (t) => {
  const { ashlar } = workspace(t, { "X.npy": X.toArray().map((row, i) => [...row, i % 2]) });
  const outcome = ashlar("pca X.npy --json");
  assert.deepEqual(reportOf(outcome).X.shape, [20, 4]);
  assert.match(outcome.stderr, /add --label -1/);
});

test("bad calls are refused", (t) => {
  const { fails } = workspace(t, { "X.npy": X });
  fails("pca X.npy -k 4", 2, /20×3, so -k can be at most 3/);
  fails("kpca X.npy --degree 2", 2, /degree does not go with/);
});

test("iris and digits have their known variance ratios", needsSharedData(), (t) => {
  const { cwd, ashlar } = workspace(t);
  const tables = [
    ["iris", 150, 3, [0.92461872, 0.05306648, 0.01710261]],
    ["digits", 1797, 10, [0.14890594, 0.13618771, 0.11794594]],
  ];
  for (const [name, samples, classes, ratios] of tables) {
    const file = join(sharedData, "tables", `${name}.csv`);
    const report = reportOf(ashlar(["pca", file, ..."-k 3 --label -1 --plot p.svg --json".split(" ")]));
    assertClose(report.explainedVarianceRatio, ratios, 5e-9);
    const points = marksOf(readFileSync(join(cwd, "p.svg"), "utf8"), "symbol");
    assert.deepEqual([points.length, new Set(points.map(({ fill }) => fill)).size], [samples, classes]);
  }
});
