/** What the stored entries of a sparse matrix show about it, in time proportional to their number. */

import { float64, isFiniteScalar, modulus, toComplex } from "../../../matrix/scalar.js";
import { allocateStorage } from "../../../matrix/storage.js";
import { type Csr, entryAt, entryOf } from "../../../packages/sparse/storage/csr.js";
import type { MatrixProperties, Norms } from "./properties.js";

export function sparseProperties(A: Csr): MatrixProperties {
  const counts = { nonzero: 0, nonFinite: 0 };
  for (let p = 0; p < A.columns.length; p++) {
    const z = entryAt(A, p);
    if (modulus(z) !== 0) counts.nonzero++;
    if (!isFiniteScalar(z)) counts.nonFinite++;
  }
  return {
    ...counts,
    norms: sparseNorms(A),
    isTriangular: (uplo) =>
      everyEntry(A, (i, j, p) => (uplo === "lower" ? j <= i : j >= i) || modulus(entryAt(A, p)) === 0),
    mirrors: (realSign, imaginarySign) =>
      everyEntry(A, (i, j, p) => {
        const [z, image] = [toComplex(entryAt(A, p)), toComplex(entryOf(A, j, i))];
        return z.re === realSign * image.re && z.im === imaginarySign * image.im;
      }),
  };
}

/** The four norms of A, which are NaN if any entry is. */
export function sparseNorms(A: Csr): Norms {
  const { rowStarts, columns } = A;
  const columnSums = allocateStorage(float64.precision, A.cols);
  let [one, inf, max, squares] = [0, 0, 0, 0];
  for (let i = 0; i < A.rows; i++) {
    let rowSum = 0;
    for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) {
      const size = modulus(entryAt(A, p));
      rowSum += size;
      columnSums[columns[p]] += size;
      one = Math.max(one, columnSums[columns[p]]);
      max = Math.max(max, size);
    }
    inf = Math.max(inf, rowSum);
  }
  if (!(max > 0 && max < Infinity)) return { "1": one, inf, fro: max, max };
  for (const part of A.values) squares += (part / max) ** 2;
  return { "1": one, inf, fro: max * Math.sqrt(squares), max };
}

/** Whether A is square and `holds` for the row, the column and the position of each stored entry. */
function everyEntry(A: Csr, holds: (i: number, j: number, p: number) => boolean): boolean {
  const { rows, cols, rowStarts, columns } = A;
  if (rows !== cols) return false;
  for (let i = 0; i < rows; i++) {
    for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) if (!holds(i, columns[p], p)) return false;
  }
  return true;
}
