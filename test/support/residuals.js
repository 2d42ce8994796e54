// LAPACK's scaled residuals, as assertions.

import assert from "node:assert/strict";
import {
  factorRatio,
  inverseRatio,
  orthogonalityRatio,
  passes,
  ratioOf,
  solutionRatio,
  THRESHOLD,
} from "../../src/tools/tester/ratios.js";
import { uniform } from "./matrices.js";
import { Dense, epsilon } from "./reference.js";

export { THRESHOLD };

/** Beyond this many multiplications, a product of factors is compared on a few vectors only. */
const LARGEST_FULL_PRODUCT = 100 ** 3;

function assertPasses(what, ratio) {
  assert.ok(passes(ratio), `${what}: the scaled residual is ${ratio}`);
}

/** Asserts that error ÷ (the product of the scales) is below the threshold. NaN fails. */
export function assertSmall(what, error, ...scales) {
  assertPasses(what, ratioOf(error, ...scales));
}

export function assertShape(A, rows, cols) {
  assert.deepEqual([A.rows, A.cols], [rows, cols], "the shape");
}

/** Every entry is within the threshold times ε times its own entry of `sizes`. */
export function assertEntries(actual, expected, sizes, dtype) {
  assertShape(actual, expected.rows, expected.cols);
  const error = actual.minus(expected);
  for (let i = 0; i < error.rows; i++) {
    for (let j = 0; j < error.cols; j++) {
      if (error.abs(i, j) <= THRESHOLD * epsilon(dtype) * sizes.abs(i, j)) continue;
      assert.fail(`entry (${i}, ${j}) is ${actual.at(i, j)}, and should be ${expected.at(i, j)}`);
    }
  }
}

export function assertEqualEntries(actual, expected) {
  assertEntries(actual, expected, expected.scaled(0), "float64");
}

/** |C − A·B| against ε·|A|·|B|, entry by entry, as in the tests of the BLAS. */
export function assertProduct(C, A, B, dtype) {
  assertEntries(C, A.times(B), A.moduli.times(B.moduli), dtype);
}

/** ‖A − L·U‖ / (n‖A‖ε). */
export function assertFactors(A, L, U, dtype) {
  const ratio = (E) => factorRatio(E.norm1, A.norm1, A.cols, epsilon(dtype));
  if (L.rows * L.cols * U.cols <= LARGEST_FULL_PRODUCT) assertPasses("A − L·U", ratio(A.minus(L.times(U))));
  else {
    const V = uniform(A.cols, 2, dtype, 50);
    assertPasses("(A − L·U)·V", ratio(A.times(V).minus(L.times(U.times(V)))));
  }
}

/** ‖B − A·X‖ / (n‖A‖‖X‖ε). */
export function assertSolution(A, X, B, dtype) {
  assertShape(X, A.cols, B.cols);
  assertPasses("B − A·X", solutionRatio(B.minus(A.times(X)).norm1, A.norm1, X.norm1, A.rows, epsilon(dtype)));
}

/** ‖I − X·A‖ / (n‖A‖‖X‖ε), or the same of I − A·X: an inverse is accurate from one side only. */
export function assertInverse(A, X, dtype) {
  assertShape(X, A.rows, A.cols);
  const errors = [X.times(A), A.times(X)].map((product) => Dense.identity(A.rows).minus(product).norm1);
  assertPasses("I − X·A", inverseRatio(errors, A.norm1, X.norm1, A.rows, epsilon(dtype)));
}

/** ‖I − Qᴴ·Q‖ / (mε). */
export function assertOrthonormal(Q, dtype) {
  const error = Dense.identity(Q.cols).minus(Q.H.times(Q)).norm1;
  assertPasses("I − Qᴴ·Q", orthogonalityRatio(error, Q.rows, epsilon(dtype)));
}

export function assertPermutation(permutation, length) {
  assert.deepEqual(
    permutation.toSorted((i, j) => i - j),
    [...Array(length).keys()],
  );
}
