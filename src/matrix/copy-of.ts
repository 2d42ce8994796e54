/** Reads nested rows, flat lists and other libraries' matrices into a `Matrix`. */

import { recognize } from "./fields.js";
import { entriesOfForeign } from "./foreign.js";
import { allocate, convert, Matrix } from "./matrix.js";
import { isList, type Rows, rowsOfConvertible, typeOfList, typeOfRows, widthOf } from "./rows.js";
import type { ScalarType } from "./scalar.js";

/** @internal A copy of anything that can stand for a matrix, in `type` or in the type that its entries call for. */
export function copyOf(source: unknown, type?: ScalarType, allocateForRows: typeof allocate = allocate): Matrix {
  const list = isList(source) ? source : undefined;
  if (!list) {
    const matrix = recognize(source);
    if (matrix) return convert(matrix, type ?? matrix.type);
    const entries = entriesOfForeign(source);
    if (entries) {
      const [rows, cols, entry, dtype] = entries;
      return Matrix.generate(rows, cols, entry, { dtype: type?.name ?? dtype });
    }
  }
  const rows = list ?? rowsOfConvertible(source);
  if (rows.length > 0 && !isList(rows[0])) {
    const column = allocate(type ?? typeOfList(rows), rows.length, 1);
    for (let i = 0; i < rows.length; i++) column.write(i, 0, rows[i]);
    return column;
  }
  const cols = widthOf(rows);
  const A = allocateForRows(type ?? typeOfRows(rows as Rows), rows.length, cols);
  for (let i = 0; i < rows.length; i++) {
    const row = (rows as Rows)[i];
    for (let j = 0; j < cols; j++) A.write(i, j, row[j]);
  }
  return A;
}
