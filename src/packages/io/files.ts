/** Loads and saves matrices in the format that a file's extension names. */

import { checkKeys, describe } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import { explainingFailure } from "../../matrix/file-errors.js";
import type { Matrix, MatrixLike } from "../../matrix/matrix.js";
import { checkReplaceable, pathOfUrl, replaceFile, withOpenFile } from "../../platform/files.js";
import { recognizeSparse, type SparseMatrix } from "../sparse/sparse-matrix.js";
import { type Chunks, type Contents, tableOf } from "./common/contents.js";
import type { ByteSource } from "./common/source.js";
import type { Table, TableLike, TableOptions } from "./common/table-options.js";
import { gzipped } from "./compression/gzip.js";
import {
  asSparse,
  type FileFormat,
  formatNamed,
  formatOf,
  isArchivePath,
  isGzipPath,
  READ_KEYS,
  readContents,
  readStored,
  requireWhole,
} from "./formats.js";
import type { MatrixMarketOptions } from "./matrix-market/writer.js";
import { matricesOf, readNpz } from "./numpy/npz-reader.js";
import { arraysOf, isNamed, type NamedArrays, type NpzOptions, UNNAMED, writeNpz } from "./numpy/npz-writer.js";
import { contentsOfTable, isTableLike } from "./tables/writer.js";

export interface LoadOptions extends TableOptions {}

const KEEP_COLUMN = "keep it with loadTable.";

/**
 * The matrix in a Matrix Market or NumPy file, or in a table. A vector becomes a column. A table's header and row
 * names are left out; any other column only if `label` or `ignore` names it.
 */
export function load(path: string | URL, options?: LoadOptions): Matrix {
  const name = checkLoad("load", path, options);
  return requireWhole(name, loadContents(name, options), KEEP_COLUMN).matrix;
}

/**
 * The matrix in a Matrix Market file or a file of `scipy.sparse.save_npz`, which is never held dense. Any other file
 * that `load` reads gives its nonzero entries.
 */
export function loadSparse(path: string | URL, options?: LoadOptions): SparseMatrix {
  const name = checkLoad("loadSparse", path, options);
  const stored = readingFile(name, (source) => readStored(source, formatFor(name, options), options ?? {}, () => true));
  return asSparse(requireWhole(name, stored, KEEP_COLUMN));
}

/** The matrix in a file of any format, with its names and labels, and notes on whatever was set aside. */
export function loadTable(path: string | URL, options?: TableOptions): Table {
  return tableOf(loadContents(checkLoad("loadTable", path, options), options));
}

/** Checks the arguments of a function that loads a file, and returns the path as a string. */
function checkLoad(routine: string, path: unknown, options: TableOptions | undefined): string {
  const name = checkPath(routine, path);
  checkKeys(routine, options, READ_KEYS);
  if (typeof options?.array === "string" && !options.format) requireArchive(name, "Leave out array.");
  return name;
}

function formatFor(path: string, options: TableOptions | undefined): FileFormat {
  return options?.format === undefined ? formatOf(path) : formatNamed(options.format);
}

/** All the arrays in an .npz file, by name. A vector becomes a column. */
export function loadArrays(path: string | URL): Record<string, Matrix> {
  const name = checkPath("loadArrays", path);
  requireArchive(name, "Use load.");
  return matricesOf(readingFile(name, readNpz));
}

/** Writes the format that the extension names. If it fails, whatever was at `path` is still there. */
export function save(path: string | URL, value: MatrixLike, options?: MatrixMarketOptions & NpzOptions): void;
/** Writes the stored entries as .mtx, or as an .npz file that `scipy.sparse.load_npz` reads. */
export function save(path: string | URL, matrix: SparseMatrix, options?: MatrixMarketOptions & NpzOptions): void;
/** Writes a matrix with its names and labels as .csv, .tsv, .txt or .json. */
export function save(path: string | URL, table: TableLike): void;
/**
 * Writes named arrays, such as the result of `eigh`, to an .npz file. A typed array of integers is written as int64.
 */
export function save<T extends NamedArrays<T>>(path: string | URL, arrays: T, options?: NpzOptions): void;
export function save(path: string | URL, value: unknown, options?: MatrixMarketOptions & NpzOptions): void {
  const name = checkPath("save", path);
  const isTable = isTableLike(value) && (!isArchivePath(name) || "notes" in value);
  const sparse = recognizeSparse(value);
  if (sparse) {
    saveSparse(name, sparse, options);
  } else if (isNamed(value) && !isTable) {
    requireArchive(name, "Save one matrix, or end the name in .npz.");
    saveArrays(name, arraysOf(value), options);
  } else if (isArchivePath(name) && !isTable) {
    saveArrays(name, arraysOf({ [UNNAMED]: value as MatrixLike }), options);
  } else {
    const contents = contentsOfTable(value as MatrixLike | TableLike);
    if ((contents.columns || contents.labels) && !formatOf(name).isTable) {
      throw new ArgumentError(`${name} cannot hold names or labels. Save the matrix alone, or write .csv.`);
    }
    saveContents(name, contents, options);
  }
}

/** @internal */
export function readingFile<T>(path: string, read: (source: ByteSource) => T): T {
  return explainingFailure("read", path, () => withOpenFile(path, (file) => read({ name: path, ...file })));
}

/** @internal */
function loadContents(path: string, options: TableOptions = {}): Contents {
  return readingFile(path, (source) => readContents(source, formatFor(path, options), options));
}

/** @internal */
export function saveContents(path: string, contents: Contents, options?: MatrixMarketOptions & NpzOptions): void {
  checkSavable(path, options);
  saveFormatted(path, formatOf(path).write?.(contents, options) ?? []);
}

/** @internal */
export function saveSparse(path: string, A: SparseMatrix, options?: MatrixMarketOptions & NpzOptions): void {
  checkSavable(path, options);
  const { name, writeSparse } = formatOf(path);
  if (!writeSparse) {
    throw new ArgumentError(
      `Cannot write ${path}: ${name} files are dense. Write .mtx or .npz, or call toDense() first.`,
    );
  }
  saveFormatted(path, writeSparse(A, options));
}

function saveFormatted(path: string, chunks: Chunks): void {
  saveChunks(path, isGzipPath(path) ? gzipped(chunks) : chunks);
}

/** @internal */
export function saveArrays(path: string, arrays: ReadonlyMap<string, Contents>, options?: NpzOptions): void {
  checkSavable(path, options);
  saveChunks(path, writeNpz(arrays, options));
}

/** @internal */
export function saveChunks(path: string, chunks: Chunks): void {
  explainingFailure("write", path, () => replaceFile(path, chunks));
}

/** @internal */
export function requireArchive(path: string, advice: string): void {
  if (isArchivePath(path)) return;
  throw new ArgumentError(`${path} is not an .npz file, the only kind that holds named arrays. ${advice}`);
}

/** @internal Refuses a path or options that `save` would, so that a long computation is not wasted on them. */
export function checkSavable(path: string, options?: MatrixMarketOptions & NpzOptions): void {
  const format = formatOf(path);
  if (!format.write) throw new ArgumentError(`Cannot write ${path}: ${format.name} files are only read. Write .csv.`);
  const [key] = typeof options === "object" ? Object.keys(options ?? {}) : [];
  if (key !== undefined && format.writeKeys.length === 0) {
    throw new ArgumentError(`A ${format.name} file has no option "${key}". Leave it out, or choose another format.`);
  }
  checkKeys("save", options, format.writeKeys);
  explainingFailure("write", path, () => checkReplaceable(path));
}

/** @internal */
export function checkPath(routine: string, path: unknown): string {
  if (typeof path === "string" && path !== "") return path;
  if (path instanceof URL && path.protocol === "file:")
    return explainingFailure("read", path.href, () => pathOfUrl(path));
  throw new ArgumentError(`The first argument of ${routine} must be a path or a file: URL, but is ${describe(path)}.`);
}
