/** Reads a sparse matrix from memory. */

import type { SparseMatrix } from "../sparse/sparse-matrix.js";
import { type ParseOptions, sourceOfBytes } from "./common/source.js";
import { asSparse, readStored, requireWhole } from "./formats.js";

/** As `loadSparse`, for the text or the bytes of a file, which show its format. */
export function parseSparse(contents: string | Uint8Array | ArrayBufferLike, options?: ParseOptions): SparseMatrix {
  const bytes = typeof contents === "string" ? new TextEncoder().encode(contents) : contents;
  const source = sourceOfBytes("parseSparse", bytes, options);
  const stored = readStored(source, undefined, {}, () => true);
  return asSparse(requireWhole(source.name, stored, "keep it with parseTable."));
}
