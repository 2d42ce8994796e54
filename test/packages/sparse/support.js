// Sparse test matrices, and residuals by plain loops that share nothing with the kernels.

import assert from "node:assert/strict";
import { Matrix } from "../../../src/packages/ashlar/index.js";
import { SparseMatrix } from "../../../src/packages/sparse/index.js";

export const DTYPES = ["float64", "float32", "complex128", "complex64"];
export const isComplex = (dtype) => dtype.startsWith("complex");
export const epsilonOf = (dtype) => (dtype === "float64" || dtype === "complex128" ? 2 ** -52 : 2 ** -23);

export function generator(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** `fill` is given a function (i, j, re, im). The imaginary parts count only if the type is complex. */
export function build(m, n, dtype, fill) {
  const [rows, cols, values] = [[], [], []];
  fill((i, j, re, im = 0) => {
    rows.push(i);
    cols.push(j);
    values.push(isComplex(dtype) ? { re, im } : re);
  });
  return SparseMatrix.fromTriplets(m, n, rows, cols, values, { dtype });
}

/** Hermitian and positive definite, with an uneven diagonal, a band and some far entries. */
export function definite(n, dtype = "float64") {
  const random = generator(7);
  return build(n, n, dtype, (put) => {
    for (let i = 0; i < n; i++) {
      put(i, i, 0.05 + (i % 5));
      for (const j of [i - 1, i % 3 === 0 ? Math.floor(random() * i) : i - 7].filter((j) => j >= 0 && j < i)) {
        const [re, im] = [-1 - random(), random() - 0.5];
        put(i, j, re, im);
        put(j, i, re, -im);
        for (const k of [i, j]) put(k, k, Math.hypot(re, im));
      }
    }
  });
}

/** Convection and diffusion on a square grid. Its eigenvalues are complex. */
export function convection(side, dtype = "float64", wind = 1.3) {
  return build(side * side, side * side, dtype, (put) => {
    for (let i = 0; i < side * side; i++) {
      put(i, i, 4 + (i % 3) / 8, 0.3);
      if (i % side > 0) put(i, i - 1, -1 - wind);
      if (i % side < side - 1) put(i, i + 1, -1 + wind);
      if (i >= side) put(i, i - side, -1, 0.1);
      if (i < side * (side - 1)) put(i, i + side, -1);
    }
  });
}

export const diagonal = (values) =>
  build(values.length, values.length, "float64", (put) => values.map((x, i) => put(i, i, x)));

export const randomVector = (n, dtype = "float64", seed = 1) => Matrix.random(n, 1, { seed, dtype });

/** Interleaved, whatever the vector's type or form. */
export function pairs(x) {
  const entries = x instanceof Matrix ? x.toArray().flat() : Array.from(x);
  return entries.flatMap((z) => (typeof z === "number" ? [z, 0] : [z.re, z.im]));
}

export function times(A, vector) {
  const { rows, cols, values } = A.toTriplets();
  const [x, y] = [pairs(vector), new Array(2 * A.rows).fill(0)];
  for (let p = 0; p < rows.length; p++) {
    const [re, im] = isComplex(A.dtype) ? [values[2 * p], values[2 * p + 1]] : [values[p], 0];
    y[2 * rows[p]] += re * x[2 * cols[p]] - im * x[2 * cols[p] + 1];
    y[2 * rows[p] + 1] += re * x[2 * cols[p] + 1] + im * x[2 * cols[p]];
  }
  return y;
}

export function length(numbers) {
  const size = numbers.reduce((most, x) => Math.max(most, Math.abs(x)), 0) || 1;
  return size * Math.sqrt(numbers.reduce((sum, x) => sum + (x / size) ** 2, 0));
}

export function trueResidual(A, x, b) {
  const wanted = pairs(b);
  return length(times(A, x).map((y, i) => y - wanted[i])) / length(wanted);
}

/** The result solves the system, and says truly how well. */
export function assertSolves(A, b, result, rtol = 1e-8) {
  const residual = trueResidual(A, result.x, b);
  assert.ok(residual <= rtol * 1.01, `the residual is ${residual}`);
  assert.ok(Math.abs(result.residual - residual) <= 0.02 * rtol, `it claims ${result.residual}, and has ${residual}`);
  assert.equal(result.history.length, result.iterations + 1);
  assert.equal(result.history.at(-1), result.residual);
}

export function assertEigenpairs(A, { values, vectors }, expected, norm) {
  const bound = 200 * epsilonOf(A.dtype);
  assert.equal(values.length, expected.length);
  assert.deepEqual([vectors.rows, vectors.cols, vectors.dtype], [A.rows, expected.length, A.dtype]);
  const columns = expected.map((_, j) => pairs(vectors.column(j)));
  for (const [j, v] of columns.entries()) {
    assert.ok(Math.abs(values[j] - expected[j]) <= bound * norm, `value ${j} is ${values[j]}, not ${expected[j]}`);
    const residual = length(times(A, vectors.column(j)).map((y, i) => y - values[j] * v[i]));
    assert.ok(residual <= bound * norm, `vector ${j} has the residual ${residual}`);
    for (const [k, u] of columns.slice(0, j + 1).entries()) {
      const re = u.reduce((sum, x, i) => sum + x * v[i], 0);
      const im = u.reduce((sum, x, i) => sum + (i % 2 ? -x * v[i - 1] : x * v[i + 1]), 0);
      assert.ok(Math.hypot(re - (j === k), im) <= bound, `vectors ${k} and ${j} have the product ${re}, ${im}`);
    }
    const moduli = Array.from({ length: A.rows }, (_, i) => Math.hypot(v[2 * i], v[2 * i + 1]));
    const most = Math.max(...moduli);
    assert.ok(moduli.some((size, i) => size >= most * (1 - bound) && v[2 * i] > 0 && v[2 * i + 1] === 0));
  }
}

export function laplacianEigenvalues(n) {
  const line = Array.from({ length: n }, (_, i) => 2 - 2 * Math.cos(((i + 1) * Math.PI) / (n + 1)));
  return line.flatMap((a) => line.flatMap((b) => line.map((c) => a + b + c))).sort((a, b) => a - b);
}

export function thrownBy(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
  assert.fail("nothing was thrown");
}
