/** Reads an .npz file: a zip archive with an .npy file for each array. */

import { describe } from "../../../matrix/arguments.js";
import { ArgumentError } from "../../../matrix/errors.js";
import type { Matrix } from "../../../matrix/matrix.js";
import { requireMemory } from "../../../matrix/storage.js";
import type { Contents } from "../common/contents.js";
import type { EntryList } from "../common/entry-list.js";
import { type ByteSource, malformed, type ParseOptions, sourceOfBytes } from "../common/source.js";
import { readZipDirectory, type ZipEntry } from "../compression/zip-directory.js";
import { openZipEntry } from "../compression/zip-reader.js";
import { readNpyHeader } from "./npy-header.js";
import { readNpy } from "./npy-reader.js";
import { listScipy } from "./scipy-reader.js";

/** A message lists no more names than this. */
const MOST_LISTED = 10;

/**
 * Copies of the arrays in the bytes of an .npz file, by name. A vector becomes a column, and integers become float64.
 */
export function parseNpz(bytes: Uint8Array | ArrayBufferLike, options?: ParseOptions): Record<string, Matrix> {
  return matricesOf(readNpz(sourceOfBytes("parseNpz", bytes, options)));
}

/** @internal */
export function matricesOf(arrays: ReadonlyMap<string, Contents>): Record<string, Matrix> {
  return Object.fromEntries([...arrays].map(([name, { matrix }]) => [name, matrix]));
}

/**
 * @internal Reads every array. All the headers, and the memory that the arrays need together, are checked before the
 * first is read.
 */
export function readNpz(source: ByteSource): Map<string, Contents> {
  if (listNpz(source))
    throw malformed(source, "this is a sparse matrix from SciPy. Read it with loadSparse or parseSparse.");
  const entries = [...listArrays(source)];
  const headers = entries.map(([, entry]) => readNpyHeader(openZipEntry(source, entry)));
  requireMemory(
    headers.reduce((sum, { shape, element }) => sum + shape.reduce((a, b) => a * b, element.type.bytes), 0),
  );
  return new Map(entries.map(([name, entry]) => [name, readArray(openZipEntry(source, entry))]));
}

/**
 * @internal The entries of the sparse matrix that the archive stands for, or undefined if it is no SciPy sparse file or
 * an array is named.
 */
export function listNpz(source: ByteSource, name?: string): EntryList | undefined {
  return name === undefined ? listScipy(source, listArrays(source)) : undefined;
}

/** @internal The array of that name, or else the only one. */
export function readOneOfNpz(source: ByteSource, name?: string): Contents {
  return readArray(openArray(source, name));
}

/** @internal The .npy file of the array of that name, or else of the only one. */
export function openArray(source: ByteSource, name?: string): ByteSource {
  const arrays = listArrays(source);
  const names = [...arrays.keys()];
  if (names.length === 0) throw malformed(source, "the archive holds no .npy file.");
  const entry = name === undefined && names.length > 1 ? undefined : arrays.get(name ?? names[0]);
  if (entry) return openZipEntry(source, entry);
  const listed = names.slice(0, MOST_LISTED).map(describe).join(", ") + (names.length > MOST_LISTED ? ", …" : "");
  throw new ArgumentError(
    name === undefined
      ? `${source.name} holds ${names.length} arrays: ${listed}. Choose one, as in load(path, { array: ` +
          `${describe(names[0])} }), or as ${source.name}:${names[0]} on the command line.`
      : `${source.name} has no array ${describe(name)}. It holds ${listed}.`,
  );
}

function readArray(source: ByteSource): Contents {
  const isInteger = readNpyHeader(source).element.code.startsWith("i");
  return { ...readNpy(source), isInteger };
}

/**
 * The archive's .npy files, by the name of their array. Other files are passed over, as are the attributes that macOS
 * adds to an archive under the names of its files.
 */
function listArrays(source: ByteSource): Map<string, ZipEntry> {
  const arrays = new Map<string, ZipEntry>();
  for (const entry of readZipDirectory(source)) {
    if (!entry.name.endsWith(".npy") || entry.name.startsWith("__MACOSX/")) continue;
    const name = entry.name.slice(0, -".npy".length);
    if (arrays.has(name)) throw malformed(source, `the archive has two arrays named ${describe(name)}.`);
    arrays.set(name, entry);
  }
  return arrays;
}
