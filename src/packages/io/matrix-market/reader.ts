/** Reads a Matrix Market file. */

import type { Matrix } from "../../../matrix/matrix.js";
import { complex128, float64 } from "../../../matrix/scalar.js";
import type { Contents } from "../common/contents.js";
import { collectDense, type EntryList } from "../common/entry-list.js";
import { refuseOtherFormats } from "../common/signatures.js";
import { type ByteSource, type ParseOptions, sourceOfBytes } from "../common/source.js";
import { Ascii } from "../text/ascii.js";
import { Scanner } from "../text/scanner.js";
import { readEntries } from "./entries.js";
import { readHeader } from "./header.js";

/** The matrix in the text of a Matrix Market file: complex128 if its field is complex, and otherwise float64. */
export function parseMatrixMarket(text: string | Uint8Array | ArrayBufferLike, options?: ParseOptions): Matrix {
  const bytes = typeof text === "string" ? new TextEncoder().encode(text) : text;
  return readMatrixMarket(sourceOfBytes("parseMatrixMarket", bytes, options)).matrix;
}

/** @internal */
export function readMatrixMarket(source: ByteSource): Contents {
  return collectDense(listMatrixMarket(source));
}

/** @internal */
export function listMatrixMarket(source: ByteSource): EntryList {
  refuseOtherFormats(source);
  const scanner = new Scanner(source, Ascii.Percent);
  const header = readHeader(scanner);
  const { object, format, field, symmetry, rows, cols, entries } = header;
  return {
    type: field === "complex" ? complex128 : float64,
    rows,
    cols,
    isVector: object === "vector",
    mostEntries: format === "array" ? undefined : symmetry === "general" ? entries : 2 * entries,
    readInto: (sink) => readEntries(scanner, header, sink),
    error: (cause) => scanner.error(cause),
  };
}
