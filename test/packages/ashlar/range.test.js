// Data at the ends of the floating-point range.

import assert from "node:assert/strict";
import { test } from "node:test";
import { det, lu, Matrix, norm, solve } from "../../../src/packages/ashlar/index.ts";

const matrix = (...entries) => Matrix.fromArray(Float64Array.from(entries), 2, 2);

function assertClose(got, wanted) {
  const size = Math.max(...wanted.map(Math.abs));
  for (const [i, x] of wanted.entries()) assert.ok(Math.abs(got[i] - x) <= 1e-14 * size, `${got} is not ${wanted}`);
}

test("a right-hand side survives the scaling of the rows", () => {
  assertClose(solve(matrix(1e300, 0, 1e300, 1e100), [0, 1e-100]), [0, 1e-200]);
  assertClose(solve(matrix(1, 1, -1, 1), [1e308, 1e308]), [0, 1e308]);
  assertClose(solve(matrix(2e-305, 0, 0, 1e-305), [2e-305, 3e-305]), [1, 3]);
});

test("rows and columns that span more than the range are equilibrated", () => {
  assertClose([det(matrix(1e300, 1e-300, 1e300, 2e-300))], [1]);
  assertClose([det(matrix(1e200, 1e200, 1e-200, 2e-200))], [1]);
});

test("an elimination that overflows is an error, and solve avoids it", () => {
  const A = matrix(1e308, 1e308, -1e308, 1e308);
  assert.throws(() => lu(A), { code: "non-finite", message: /overflowed float64 in column 1/ });
  assertClose(solve(A, [1e308, 0]), [0.5, 0.5]);
});

test("a buffer that shrinks during a call is never touched again", () => {
  const buffer = new ArrayBuffer(8e6, { maxByteLength: 8e6 });
  const A = Matrix.fromArray(new Float64Array(buffer).fill(1), 1000, 1000);
  assert.equal(norm(A, { threads: 1, onProgress: () => buffer.resize(0) }), 1000);
});
