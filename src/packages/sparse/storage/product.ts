/** The product of two sparse matrices, a row at a time (Gustavson). */

import { promote } from "../../../matrix/scalar.js";
import { allocateCsr, allocateIndices, type Csr, canonical, converted } from "./csr.js";

export function sparseProduct(left: Csr, right: Csr): Csr {
  const type = promote(left.type, right.type);
  const [A, B] = [converted(left, type), converted(right, type)];
  // For each column of the product: one past its latest position.
  const places = allocateIndices(B.cols);
  const walk = (C?: Csr): number => {
    let count = 0;
    for (let i = 0; i < A.rows; i++) {
      const start = count;
      for (let p = A.rowStarts[i]; p < A.rowStarts[i + 1]; p++) {
        for (let q = B.rowStarts[A.columns[p]]; q < B.rowStarts[A.columns[p] + 1]; q++) {
          const j = B.columns[q];
          if (places[j] <= start) places[j] = ++count;
          if (C) addProduct(C, places[j] - 1, j, p, q);
        }
      }
      if (C) C.rowStarts[i + 1] = count;
    }
    places.fill(0);
    return count;
  };
  const [a, b] = [A.values, B.values];
  const addProduct = ({ columns, values: c }: Csr, at: number, j: number, p: number, q: number): void => {
    columns[at] = j;
    if (!type.isComplex) c[at] += a[p] * b[q];
    else {
      c[2 * at] += a[2 * p] * b[2 * q] - a[2 * p + 1] * b[2 * q + 1];
      c[2 * at + 1] += a[2 * p] * b[2 * q + 1] + a[2 * p + 1] * b[2 * q];
    }
  };
  const C = allocateCsr(type, A.rows, B.cols, walk());
  walk(C);
  return canonical(C);
}
