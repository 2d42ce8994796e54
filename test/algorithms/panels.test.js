// Long panels, whose recursion starts among the tasks.

import assert from "node:assert/strict";
import { test } from "node:test";
import { SPLIT_PANEL } from "../../src/planning/tuning.js";
import { lu, qr } from "../support/library.js";
import { toMatrix, uniform } from "../support/matrices.js";
import { Dense } from "../support/reference.js";
import { assertFactors } from "../support/residuals.js";

const tileSize = 210;
// The first panel is just long enough, and its last tile is ragged. The second is one task.
const [rows, cols] = [Math.ceil(SPLIT_PANEL.products / tileSize ** 2) + 1, tileSize + 7];

/** The factors, which are the same on one thread and two, and the number of tasks that have the name `panel`. */
function factored(factor, A, part, panel) {
  let panels;
  const trace = ({ traceEvents }) => {
    panels = traceEvents.filter(({ name }) => name === panel).length;
  };
  const factors = factor(A, { tileSize, threads: 2, trace });
  assert.deepEqual(factors[part].toTypedArray(), factor(A, { tileSize, threads: 1 })[part].toTypedArray());
  return { factors, panels };
}

for (const dtype of ["float64", "complex64"]) {
  const A = toMatrix(uniform(rows, cols, dtype), dtype);
  const entries = Dense.from(A);

  test(`LU splits a long panel, and still takes the largest pivots, in ${dtype}`, () => {
    const { factors, panels } = factored(lu, A, "U", "getrf");
    assert.equal(panels, 3);
    const [L, U] = [factors.L, factors.U].map(Dense.from);
    const permuted = entries.map((_, i, j) => entries.at(factors.permutation[i], j));
    assertFactors(permuted, L, U, dtype);
    // A complex pivot is the largest in |re| + |im|.
    const bound = dtype === "float64" ? 1 : 1.415;
    for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) assert.ok(L.abs(i, j) <= bound);
  });

  test(`QR splits a long panel, in ${dtype}`, () => {
    const { factors, panels } = factored((M, options) => qr(M, { ...options, method: "householder" }), A, "R", "geqrf");
    assert.equal(panels, 3);
    assertFactors(entries, Dense.from(factors.Q), Dense.from(factors.R), dtype);
  });
}
