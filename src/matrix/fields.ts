/** Carries a matrix to another thread, or to another copy of the package, as its fields. */

import { BRAND, Matrix } from "./matrix.js";
import { scalarType } from "./scalar.js";
import { Structure } from "./structure.js";

/** @internal `source` if it is a matrix, or a view of its entries if it is one of another copy of the package. */
export function recognize(source: unknown): Matrix | undefined {
  if (source instanceof Matrix) return source;
  if (typeof source !== "object" || source === null || !(BRAND in source)) return undefined;
  return matrixWith(source as Matrix);
}

/** @internal What makes a matrix, in a form that any thread and any copy of the package understands. */
export type MatrixFields = Pick<
  Matrix,
  "dtype" | "data" | "offset" | "rows" | "cols" | "rowStride" | "colStride" | "conjugated" | "shift" | "band"
> & { readonly structure: Pick<Structure, "id"> };

/** @internal */
export function fieldsOf(A: Matrix): MatrixFields {
  const { dtype, data, offset, rows, cols, rowStride, colStride, conjugated, structure, shift, band } = A;
  return {
    dtype,
    data,
    offset,
    rows,
    cols,
    rowStride,
    colStride,
    conjugated,
    structure: { id: structure.id },
    shift,
    band,
  };
}

/** @internal */
export function matrixWith(fields: MatrixFields): Matrix {
  const { dtype, data, offset, rows, cols, rowStride, colStride, conjugated, structure, shift, band } = fields;
  const [type, own] = [scalarType(dtype), Structure.all[structure.id]];
  return new Matrix(type, data, offset, rows, cols, rowStride, colStride, conjugated, own, shift, band);
}
