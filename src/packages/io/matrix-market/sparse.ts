/** Writes the stored entries of a sparse matrix as Matrix Market text, row by row. */

import { ArgumentError } from "../../../matrix/errors.js";
import { type Complex, toComplex } from "../../../matrix/scalar.js";
import { type Csr, entryAt, entryOf } from "../../sparse/storage/csr.js";
import type { Chunks } from "../common/contents.js";
import { type Banner, firstStoredRow, formatHeader, type Header } from "./header.js";
import { CHUNK_CHARACTERS, checkInField, checkMirrored, coordinateLine, requireSquare } from "./lines.js";

/** Checks everything before it returns, and formats the entries as the chunks are asked for. */
export function writeCoordinates(A: Csr, banner: Banner): Chunks {
  const { rows, cols, rowStarts, columns } = A;
  const { format, field, symmetry } = banner;
  if (format === "array") {
    throw new ArgumentError('The format "array" lists every zero of a sparse matrix. Leave it out, or call toDense().');
  }
  if (symmetry !== "general") requireSquare(A, symmetry);
  let entries = 0;
  for (let i = 0; i < rows; i++) {
    for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) {
      const [j, z] = [columns[p], toComplex(entryAt(A, p))];
      checkInField(field, i, j, z);
      if (symmetry !== "general") checkMirrored(symmetry, i, j, z, toComplex(entryOf(A, j, i)));
      if (isListed(banner, i, j, z)) entries++;
    }
  }
  return chunksOf(A, { ...banner, rows, cols, entries });
}

/** Whether a stored entry gets a line. A stored zero does, except in a pattern, where it would read back as a one. */
function isListed({ field, symmetry }: Banner, i: number, j: number, z: Complex): boolean {
  return i >= firstStoredRow(symmetry, j) && (field !== "pattern" || z.re !== 0);
}

function* chunksOf(A: Csr, header: Header): Generator<Uint8Array> {
  const { rowStarts, columns } = A;
  const encoder = new TextEncoder();
  let text = formatHeader(header);
  for (let i = 0; i < A.rows; i++) {
    for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) {
      const z = toComplex(entryAt(A, p));
      if (isListed(header, i, columns[p], z)) text += coordinateLine(header.field, i, columns[p], z);
      if (text.length < CHUNK_CHARACTERS) continue;
      yield encoder.encode(text);
      text = "";
    }
  }
  yield encoder.encode(text);
}
