// The geev family: both kinds of eigenvectors, as LAPACK stores them.

import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import { dgeev } from "../../../src/packages/lapack/index.js";
import { assertEigensystem, gradedCompanion } from "../../support/cases/nonsymmetric.js";
import { configure } from "../../support/library.js";
import { uniform } from "../../support/matrices.js";
import { Dense, DTYPES, isComplex } from "../../support/reference.js";
import { backends, columns, entries } from "./arrays.js";
import { ours } from "./support.js";

/** Returns the values, and the vectors that were asked for as complex columns. */
function geev(jobs, A, dtype, options) {
  const n = A.rows;
  const blank = (cols) =>
    columns(
      Dense.of(n, cols, () => [NaN, NaN]),
      dtype,
    );
  const w = isComplex(dtype) ? [blank(1)] : [blank(1), blank(1)];
  const vectors = [...jobs].map((job) => (job === "V" ? blank(n) : [null, 1]));
  const arrays = [...columns(A, dtype), ...w.map(([array]) => array), ...vectors.flat()];
  assert.equal(ours("geev", dtype, ...jobs, n, ...arrays, options), 0);

  const [first, second] = w.map((it) => entries(it, n, 1, dtype));
  const values = Array.from(first.re, (re, j) => ({ re, im: second ? second.re[j] : first.im[j] }));
  const unpacked = (V) =>
    V.map(([re, im], i, j) => {
      if (!second || values[j].im === 0) return [re, im];
      return values[j].im > 0 ? [re, V.at(i, j + 1)[0]] : [V.at(i, j - 1)[0], 0 - re];
    });
  const [left, right] = vectors.map((it) => it[0] && unpacked(entries(it, n, n, dtype)));
  return { values, left, right };
}

for (const backend of backends()) {
  describe(backend, () => {
    before(() => configure({ backend }));

    test("left and right eigenvectors, of a matrix that is both permuted and scaled", () => {
      for (const dtype of DTYPES) {
        for (const [n, options] of [[0], [1], [7], [14, { tileSize: 5, threads: 2 }]]) {
          const factor = (i, j) => (i === 3 && j !== 3 ? 0 : 8 ** ((i % 3) - (j % 3)));
          const A = uniform(n, n, dtype).map((z, i, j) => z.map((part) => part * factor(i, j)));
          const { values, left, right } = geev("VV", A, dtype, options);
          assertEigensystem(A, values, right, dtype);
          // The rows uᴴ are the eigenvectors of the transpose.
          assertEigensystem(A.T, values, left.conjugate, dtype);
          if (options) continue;
          assert.deepEqual(geev("VN", A, dtype, options), { values, left, right: null });
          assert.deepEqual(geev("NV", A, dtype, options), { values, left: null, right });
          assert.deepEqual(geev("NN", A, dtype, options).values, values);
        }
      }
    });

    test("both kinds have small residuals where balancing would spoil them", () => {
      const { companion } = gradedCompanion();
      const { values, left, right } = geev("VV", companion, "float64");
      assertEigensystem(companion, values, right, "float64");
      assertEigensystem(companion.T, values, left.conjugate, "float64");
    });

    test("NaN makes A an illegal argument", () => {
      const [wr, wi] = [Float64Array.of(7), Float64Array.of(7)];
      assert.equal(dgeev("N", "N", 1, Float64Array.of(NaN), 1, wr, wi, null, 1, null, 1), -4);
      assert.deepEqual([...wr, ...wi], [7, 7]);
    });
  });
}
