/** Writes a sparse matrix as the arrays that `scipy.sparse.load_npz` reads as a `csr_array`. */

import type { Csr } from "../../sparse/storage/csr.js";
import type { Chunks } from "../common/contents.js";
import { windowsOf } from "../common/windows.js";
import { elementOfType, IS_HOST_LITTLE_ENDIAN } from "./npy-elements.js";
import { formatNpyHeader } from "./npy-header.js";

/** The .npy files of the archive, by name. */
export function scipyArrays({ type, rows, cols, rowStarts, columns, values }: Csr): Map<string, () => Chunks> {
  return new Map([
    ["indices", npyFile("i4", [columns.length], columns)],
    ["indptr", npyFile("i4", [rows + 1], rowStarts)],
    ["format", npyFile("S3", [], new TextEncoder().encode("csr"))],
    ["shape", npyFile("i8", [2], BigInt64Array.from([rows, cols], BigInt))],
    ["data", npyFile(elementOfType(type).code, [columns.length], values)],
    ["_is_array", npyFile("b1", [], Uint8Array.of(1))],
  ]);
}

function npyFile(code: string, shape: readonly number[], data: ArrayBufferView): () => Chunks {
  const header = formatNpyHeader({ element: { code }, isLittleEndian: IS_HOST_LITTLE_ENDIAN, order: "row", shape });
  return () => [header, ...windowsOf(data.buffer, data.byteOffset, data.byteLength)];
}
