/** The three-dimensional Laplacian, which is the gallery's only sparse matrix. */

import { checkInteger, checkKeys, describe } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import type { DType, ScalarType } from "../../matrix/scalar.js";
import type { KINDS, Sparse } from "../../matrix/sparse.js";
import { SparseMatrix } from "../sparse/sparse-matrix.js";
import { allocateCsr, type Csr, MAX_INDEX, trimmed } from "../sparse/storage/csr.js";
import { typeFrom } from "./placement.js";

/** What `init()` of `ashlar/mpi` returns. */
interface SparsePlace {
  sparse(size: number, rows: (first: number, end: number) => SparseMatrix): Sparse;
}

/** The 7-point stencil on an n × n × n grid: 6 on the diagonal, and −1 for each neighbour. It has n³ rows. */
export function laplacian3d<D extends DType = "float64", P extends SparsePlace | undefined = undefined>(
  n: number,
  options?: { dtype?: D; on?: P },
): P extends SparsePlace ? ReturnType<P["sparse"]>[typeof KINDS][D] : SparseMatrix<D> {
  checkKeys("laplacian3d", options, ["dtype", "on"]);
  checkInteger("n", n, 0, Math.floor(Math.cbrt(MAX_INDEX)));
  const type = typeFrom({ dtype: options?.dtype });
  const rows = (first: number, end: number): SparseMatrix => new SparseMatrix(stencilRows(type, n, first, end));
  const place = options?.on;
  if (place !== undefined && typeof place?.sparse !== "function") {
    throw new ArgumentError(`on must be what init() of ashlar/mpi returns, but is ${describe(place)}.`);
  }
  return (place ? place.sparse(n ** 3, rows) : rows(0, n ** 3)) as never;
}

function stencilRows(type: ScalarType, n: number, first: number, end: number): Csr {
  const A = allocateCsr(type, end - first, n ** 3, 7 * (end - first));
  let count = 0;
  const put = (column: number, value: number): void => {
    A.values[count * type.parts] = value;
    A.columns[count++] = column;
  };
  const strides = [1, n, n * n];
  const coordinate = (i: number, axis: number): number => Math.floor(i / strides[axis]) % n;
  for (let i = first; i < end; i++) {
    for (let axis = 2; axis >= 0; axis--) if (coordinate(i, axis) > 0) put(i - strides[axis], -1);
    put(i, 6);
    for (let axis = 0; axis < 3; axis++) if (coordinate(i, axis) < n - 1) put(i + strides[axis], -1);
    A.rowStarts[i - first + 1] = count;
  }
  return trimmed(A);
}
