/** Loads and saves matrices in the format that a file's extension names. */

import { checkKeys, describe } from "../matrix/arguments.js";
import { ArgumentError } from "../matrix/errors.js";
import { explainingFailure } from "../matrix/file-errors.js";
import type { Matrix, MatrixLike } from "../matrix/matrix.js";
import { checkReplaceable, pathOfUrl, replaceFile, withOpenFile } from "../platform/files.js";
import { type Chunks, type Contents, contentsOf } from "./contents.js";
import { formatOf, isArchivePath } from "./formats.js";
import type { MatrixMarketOptions } from "./matrix-market-writer.js";
import { matricesOf, readNpz } from "./npz-reader.js";
import { arraysOf, isNamed, type NamedArrays, type NpzOptions, UNNAMED, writeNpz } from "./npz-writer.js";
import type { ByteSource } from "./source.js";

export interface LoadOptions {
  /** The name of the array to read from an .npz file that holds several. */
  array?: string;
}

/** The matrix in a Matrix Market (.mtx) or NumPy (.npy, .npz) file. A vector becomes a column. */
export function load(path: string | URL, options?: LoadOptions): Matrix {
  const name = checkPath("load", path);
  checkKeys("load", options, ["array"]);
  const array = options?.array;
  if (array !== undefined) {
    if (typeof array !== "string") throw new ArgumentError(`array must be a name, but is ${describe(array)}.`);
    requireArchive(name, "Leave out array.");
  }
  return loadContents(name, array).matrix;
}

/** All the arrays in an .npz file, by name. A vector becomes a column. */
export function loadArrays(path: string | URL): Record<string, Matrix> {
  const name = checkPath("loadArrays", path);
  requireArchive(name, "Use load.");
  return matricesOf(readingFile(name, readNpz));
}

/** Writes a Matrix Market (.mtx) or NumPy (.npy, .npz) file. If it fails, whatever was at `path` is still there. */
export function save(path: string | URL, value: MatrixLike, options?: MatrixMarketOptions & NpzOptions): void;
/** Writes named arrays, such as the result of `eigh`, to an .npz file. A typed array of integers is written as int64. */
export function save<T extends NamedArrays<T>>(path: string | URL, arrays: T, options?: NpzOptions): void;
export function save(path: string | URL, value: unknown, options?: MatrixMarketOptions & NpzOptions): void {
  const name = checkPath("save", path);
  if (isNamed(value)) requireArchive(name, "Save one matrix, or end the name in .npz.");
  if (!isArchivePath(name)) saveContents(name, contentsOf(value as MatrixLike), options);
  else saveArrays(name, arraysOf(isNamed(value) ? value : { [UNNAMED]: value as MatrixLike }), options);
}

/** @internal */
export function readingFile<T>(path: string, read: (source: ByteSource) => T): T {
  return explainingFailure("read", path, () => withOpenFile(path, (file) => read({ name: path, ...file })));
}

/** @internal */
export function loadContents(path: string, array?: string): Contents {
  return readingFile(path, (source) => formatOf(path).read(source, array));
}

/** @internal */
export function saveContents(path: string, contents: Contents, options?: MatrixMarketOptions & NpzOptions): void {
  checkSavable(path, options);
  saveChunks(path, formatOf(path).write(contents, options));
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
  const [key] = typeof options === "object" ? Object.keys(options ?? {}) : [];
  if (key !== undefined && format.options.length === 0) {
    throw new ArgumentError(`A ${format.name} file has no option "${key}". Leave it out, or choose another format.`);
  }
  checkKeys("save", options, format.options);
  explainingFailure("write", path, () => checkReplaceable(path));
}

/** @internal */
export function checkPath(routine: string, path: unknown): string {
  if (typeof path === "string" && path !== "") return path;
  if (path instanceof URL && path.protocol === "file:")
    return explainingFailure("read", path.href, () => pathOfUrl(path));
  throw new ArgumentError(`The first argument of ${routine} must be a path or a file: URL, but is ${describe(path)}.`);
}
