/** A matrix as plain fields, which another thread or another loaded copy of the package can read. */

import type { DType } from "./scalar.js";
import type { StridedView } from "./strided-view.js";
import type { Structure } from "./structure.js";

/** @internal The type and the structure compare by identity, so they travel as a name and an id. */
export type MatrixFields = Pick<
  StridedView,
  "data" | "offset" | "rows" | "cols" | "rowStride" | "colStride" | "conjugated" | "shift" | "band"
> & { readonly dtype: DType; readonly structure: Pick<Structure, "id"> };

/** @internal */
export function fieldsOf(A: StridedView): MatrixFields {
  const { type, data, offset, rows, cols, rowStride, colStride, conjugated, structure, shift, band } = A;
  return {
    dtype: type.name,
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
