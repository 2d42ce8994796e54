// What the tests of the BLAS and of bands share between distributed and disk matrices.

import assert from "node:assert/strict";
import { add, copy, fill, gemm, gemmBatched, scale } from "../../src/packages/blas/index.js";
import { BandMatrix, cholesky, lu, Matrix, solve } from "./library.js";
import { assertSolution } from "./residuals.js";
import { assertSame, definiteEntry, entriesOf, VIEWS } from "./stored.js";

const refuses = (call, message) => assert.throws(call, { code: "argument", message });
const square = (n) => Matrix.generate(n, n, definiteEntry(n));

/** @param place Takes a matrix in memory, and keeps its band. */
export const placeChecks = (place) => ({
  "an output may not be an input, nor a factor"() {
    const [A, C] = [place(square(9)), place(square(9))];
    refuses(() => gemm(1, A, C.T, 0, C), /shares memory/);
    refuses(() => gemmBatched(1, [A, A], [A, A], 0, [C, C.T]), /shares memory/);
    refuses(() => gemmBatched(1, [A, C], [A, A], 0, [C, square(9)]), /shares memory/);
    assertSame(C, square(9));
    const { U } = lu(A);
    refuses(() => scale(2, U), /part of a factorization/);
    assertSame(scale(1, U.clone()), U);
  },

  "an output needs room for its result"() {
    const band = place(BandMatrix.from(square(9), { lower: 1, upper: 2 }));
    const A = place(square(9));
    for (const update of [() => gemm(1, A, A, 0, band), () => copy(A, band), () => fill(1, band)]) {
      refuses(update, /stores a band/);
    }
    assertSame(band, BandMatrix.from(square(9), { lower: 1, upper: 2 }));
  },

  "a band is gathered and copied as a band"() {
    const own = BandMatrix.from(Matrix.random(14, 14, { seed: 1, dtype: "complex64" }), { lower: 1, upper: 5 });
    for (const view of VIEWS) {
      const [expected, A] = [view(own), view(place(own))];
      for (const X of [A.gather(), A.clone().gather(), place(expected).gather()]) {
        assert.ok(X instanceof BandMatrix);
        assert.deepEqual(X.bandwidth, expected.bandwidth);
        assertSame(X, expected);
      }
      const target = BandMatrix.from(own, { lower: 2, upper: 3 });
      assertSame(add(1, A, 0, target), BandMatrix.from(expected, { lower: 2, upper: 3 }));
    }
  },

  "a band in memory solves for right-hand sides that are not"() {
    const A = BandMatrix.from(square(19), { lower: 3, upper: 3 });
    const B = place(Matrix.random(19, 5, { seed: 1 }));
    const solutions = [solve(A, B), cholesky(A).solve(B), lu(A, { tileSize: 2 }).solve(B)];
    for (const X of solutions) assertSolution(entriesOf(A), entriesOf(X), entriesOf(B), "float64");
    refuses(() => lu(A).solve(B), /give lu a tileSize/);
  },
});
