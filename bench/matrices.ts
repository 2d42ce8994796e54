/** The inputs of the timed calls. */

import { add, BandMatrix, type DType, Matrix, subtract } from "ashlar";

export function random(rows: number, cols: number, dtype: DType, seed: number): Matrix {
  return Matrix.random(rows, cols, { dtype, seed });
}

export function hermitian(n: number, dtype: DType): Matrix {
  const R = random(n, n, dtype, 1);
  return add(R, R.H);
}

export function positiveDefinite(n: number, dtype: DType): Matrix {
  const A = hermitian(n, dtype);
  for (let i = 0; i < n; i++) A.set(i, i, 3 * n);
  return A;
}

/** All diagonals are alike and have mean zero: most columns need an exchange, yet κ grows only as a power of n. */
export function randomBand(n: number, side: number, dtype: DType): Matrix {
  const offsets = Array.from({ length: 2 * side + 1 }, (_, d) => d - side).filter((offset) => Math.abs(offset) < n);
  const diagonals = offsets.map((offset, d) => {
    const length = n - Math.abs(offset);
    return subtract(random(length, 1, dtype, 10 + 2 * d), random(length, 1, dtype, 11 + 2 * d));
  });
  return BandMatrix.fromDiagonals(diagonals, offsets);
}

/** A square band as SciPy stores it: a row for each diagonal, from the highest down. */
export function diagonalsAsRows(A: Matrix): Matrix {
  const { lower, upper } = A.bandwidth;
  const entry = (d: number, j: number): ReturnType<Matrix["get"]> => {
    const i = j + d - upper;
    return i >= 0 && i < A.rows ? A.get(i, j) : 0;
  };
  return Matrix.generate(lower + upper + 1, A.cols, entry, { dtype: A.dtype });
}
