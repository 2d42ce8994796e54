/** Reads a sparse matrix from memory. */

import type { SparseMatrix } from "../sparse/sparse-matrix.js";
import { type ParseOptions, sourceOfBytes } from "./common/source.js";
import { asSparse, readStored, requireWhole } from "./formats.js";

/**
 * The sparse matrix in the text or the bytes of a file, read as `loadSparse` reads it. The contents show the format.
 */
export function parseSparse(contents: string | Uint8Array | ArrayBufferLike, options?: ParseOptions): SparseMatrix {
  const bytes = typeof contents === "string" ? new TextEncoder().encode(contents) : contents;
  const source = sourceOfBytes("parseSparse", bytes, options);
  const stored = readStored(source, undefined, {}, () => true);
  return asSparse(requireWhole(source.name, stored, "keep it with parseTable."));
}
