import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Matrix } from "../../../src/packages/ashlar/index.js";
import { complexPlanePlot } from "../../../src/tools/cli/plots/complex-plane.js";
import { checkPlot, drawPlot } from "../../../src/tools/cli/plots/file.js";
import { heatMap } from "../../../src/tools/cli/plots/heat-map.js";
import { linePlot } from "../../../src/tools/cli/plots/line.js";
import { scoresPlot } from "../../../src/tools/cli/plots/scores.js";
import { SINGLE_PROCESS } from "../../../src/tools/cli/processes/group.js";
import { scratch } from "../../packages/io/support.js";
import { marksOf, textsOf } from "./pictures.js";
import { grid, workspace } from "./support.js";

async function drawn(t, chart) {
  const plot = join(scratch(t), "plot.svg");
  await drawPlot(SINGLE_PROCESS, { plot }, () => chart);
  const svg = readFileSync(plot, "utf8");
  assert.doesNotMatch(svg, /"[^"<>]*(NaN|Infinity|undefined)[^"<>]*"(?<!aria-label="[^"]*")/);
  return svg;
}

const sequence = (values) => linePlot({ title: "T", index: "i", value: "v", values: Float64Array.from(values) });
const scattered = (scores, labels, labelName) =>
  scoresPlot({ title: "T", scores, axes: ["a", "b"], labels, labelName });
const fills = (svg, kind) => marksOf(svg, kind).map(({ fill }) => fill);

test("labels stay text", async (t) => {
  const labels = ["<b>R&D</b>", `"a" 'b'`, "]]>", "__proto__", "constructor", "datum.x", "é日本😀"];
  const odd = ["bell\u0007", "half\ud800", "two\nlines", ""];
  const scores = Matrix.random(11, 2, { seed: 1 });
  const svg = await drawn(t, scattered(scores, [...labels, ...odd], "<i>&amp;"));
  const texts = textsOf(svg);
  for (const text of [...labels, "<i>&amp;", "bell\ufffd", "half\ufffd", "two lines", "(blank)"]) {
    assert.ok(texts.includes(text), text);
  }
  const elements = new Set(svg.match(/(?<=<)[a-z]+/g));
  assert.deepEqual([...elements].sort(), ["g", "line", "path", "rect", "svg", "text"]);
  assert.doesNotMatch(svg, /&(?!amp;|lt;|gt;|quot;)|\p{Cc}./u);
});

test("many labels share one colour, unless they are numbers", async (t) => {
  const scores = Matrix.random(100, 1, { seed: 1 });
  const names = Array.from({ length: 100 }, (_, i) => `c${i < 50 ? i : 49}`);
  const texts = textsOf(await drawn(t, scattered(scores, names)));
  for (const text of ["c49", "31 others", "row"]) assert.ok(texts.includes(text), text);
  const shaded = await drawn(t, scattered(scores, Object.keys(names)));
  assert.equal(new Set(fills(shaded, "symbol")).size, 64);
});

test("thinning keeps outliers and rare classes", () => {
  const scores = Matrix.random(100_000, 2, { seed: 1 });
  scores.set(99_998, 0, 1.5);
  const labels = Array.from({ length: scores.rows }, (_, i) => (i === 99_999 ? "rare" : "common"));
  const { data, title } = scattered(scores, labels);
  const points = data[0].values;
  assert.ok(points.length > 2000 && points.length <= 10_000);
  assert.ok(points.some(({ x }) => x === 1.5) && points.some(({ group }) => group === 1));
  assert.match(title.subtitle[0], /^Left out: 9\d,\d{3} points/);
});

test("a sequence is drawn by logarithms if it spans a wide range", async (t) => {
  const steps = (svg) => marksOf(svg, "symbol").map(({ y }, k, all) => k && Math.round(y - all[k - 1].y));
  const wide = await drawn(t, sequence([1, 1e-3, 1e-6, 0]));
  assert.deepEqual(steps(wide), [0, 208, 208]);
  assert.match(wide, /Left out: 1 value /);
  assert.deepEqual(steps(await drawn(t, sequence([3, 2, 1]))), [0, 208, 208]);
  const signed = await drawn(t, sequence([-1, -1e-3, 1e-6]));
  assert.deepEqual(steps(signed), [0, 208, 208]);
  assert.equal(new Set(fills(signed, "symbol")).size, 2);
});

test("values of any size land inside the axes", async (t) => {
  for (const values of [[], [0], [1, 1 + 2 ** -52], [-1.7e308, 1.7e308], [5e-324, 1e-322], [-5, -5]]) {
    const complex = values.map((re) => ({ re, im: -re }));
    for (const chart of [sequence(values), complexPlanePlot("T", complex)]) {
      const points = marksOf(await drawn(t, chart), "symbol");
      assert.equal(points.length, values.length);
      for (const { x, y } of points) assert.ok(x > 0 && x < chart.width && y > 0 && y < chart.height, `${values}`);
    }
  }
});

test("the complex plane has one scale for both axes", async (t) => {
  const values = grid("5 0; 9 0; 5 1").map(([re, im]) => ({ re, im }));
  const [origin, right, up] = marksOf(await drawn(t, complexPlanePlot("T", values)), "symbol");
  assert.ok(Math.abs((right.x - origin.x) / (origin.y - up.y) - 4) < 1e-9);
});

test("a heat map pools a large matrix, and loses no entry", async (t) => {
  const A = Matrix.zeros(1000, 500);
  for (const [i, j, value] of grid("0 0 1; 1 1 -2; 0 499 NaN; 1 499 2; 999 0 2")) A.set(i, j, value);
  const chart = heatMap("A", A);
  const cells = chart.data[0].values.map(({ x, y, shade }) => [x, y, shade]);
  assert.deepEqual(cells, [...grid("0 0 -2"), [chart.width - 2, 0, null], [0, chart.height - 4, 2]]);
  const svg = await drawn(t, chart);
  assert.equal(fills(svg, "rect")[1], "#ff00ff");
  assert.match(svg, /block of 8×4/);
});

test("a heat map shows complex entries by modulus, and may be empty", async (t) => {
  const Z = Matrix.generate(1, 1, () => ({ re: -3, im: 4 }), { dtype: "complex64" });
  assert.equal(heatMap("Z", Z).data[0].values[0].shade, 5);
  assert.match(await drawn(t, heatMap("E", Matrix.zeros(0, 3))), /0×3 float64, with no entries/);
});

test("commands draw their results", (t) => {
  const { cwd, json } = workspace(t, { "A&B.npy": grid("2 1 0; 1 2 0; 0 0 5") });
  const calls = [
    ["eigh A&B.npy --subset-index 1:", "Eigenvalues of A&B.npy", "symbol", 2],
    ["eig A&B.npy", "Eigenvalues of A&B.npy", "symbol", 3],
    ["info A&B.npy", "A&B.npy", "rect", 5],
  ];
  for (const [line, title, kind, count] of calls) {
    assert.equal(json(`${line} --plot p.svg`).plot, "p.svg");
    const svg = readFileSync(join(cwd, "p.svg"), "utf8");
    assert.deepEqual([textsOf(svg).includes(title), marksOf(svg, kind).length], [true, count], line);
  }
  assert.deepEqual(readdirSync(cwd).sort(), ["A&B.npy", "p.svg"]);
});

test("the path is checked before the input is read, and a failure draws nothing", (t) => {
  const { cwd, fails } = workspace(t, { "G.npy": grid("1 2; 3 4") });
  fails("svd none.npy --plot p.png", 2, /must end in \.svg/);
  assert.throws(() => checkPlot(SINGLE_PROCESS, { plot: join(cwd, "none/p.svg") }), /directory does not exist/);
  fails("info --plot p.svg", 2, /--plot is for a matrix/);
  fails("eigh G.npy --plot p.svg", 1, /ashlar eig/);
  assert.ok(!existsSync(join(cwd, "p.svg")));
});
