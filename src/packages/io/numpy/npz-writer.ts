/** Writes named arrays as an .npz file. */

import { checkBoolean, checkKeys, describe } from "../../../matrix/arguments.js";
import { ArgumentError } from "../../../matrix/errors.js";
import type { MatrixLike } from "../../../matrix/matrix.js";
import { recognize } from "../../../matrix/matrix.js";
import { recognizeSparse, type SparseMatrix } from "../../sparse/sparse-matrix.js";
import { type Chunks, type Contents, concatenate, contentsOf } from "../common/contents.js";
import { writeZip } from "../compression/zip-writer.js";
import { writeNpy } from "./npy-writer.js";
import { scipyArrays } from "./scipy-writer.js";

export interface NpzOptions {
  /** Deflates the arrays, as `numpy.savez_compressed` does. It is slow, and pays only if many entries are alike. */
  compress?: boolean;
}

/** An object T whose members are all arrays, such as the result of `eigh` or `svd`. */
export type NamedArrays<T> = { readonly [Name in keyof T]: MatrixLike };

/** @internal What NumPy calls an array that was given no name. */
export const UNNAMED = "arr_0";
/** @internal */
export const NPZ_KEYS: readonly string[] = ["compress"];

/** Most file systems allow 255 bytes, of which the extension takes four. */
const MOST_NAME_BYTES = 251;
const SMALL_INTEGERS = /^(Int|Uint)\d+Array$/;

/**
 * The bytes of an .npz file that holds each array under its name, as `formatNpy` writes it. A typed array of integers,
 * such as an Int32Array, is written as int64.
 */
export function formatNpz<T extends NamedArrays<T>>(arrays: T, options?: NpzOptions): Uint8Array<ArrayBuffer>;
/** The bytes of an .npz file that `scipy.sparse.load_npz` reads. */
export function formatNpz(matrix: SparseMatrix, options?: NpzOptions): Uint8Array<ArrayBuffer>;
export function formatNpz(arrays: unknown, options?: NpzOptions): Uint8Array<ArrayBuffer> {
  checkKeys("formatNpz", options, NPZ_KEYS);
  const sparse = recognizeSparse(arrays);
  if (sparse) return concatenate(writeSparseNpz(sparse, options));
  if (!isNamed(arrays)) {
    throw new ArgumentError("formatNpz takes a plain object with an array under each name, such as { A, b }.");
  }
  return concatenate(writeNpz(arraysOf(arrays), options));
}

/** @internal Whether `value` is a plain object, of any realm, that does not stand for a single matrix. */
export function isNamed(value: unknown): value is Record<string, MatrixLike> {
  if (typeof value !== "object" || value === null || recognize(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  const { toArray, to2DArray } = value as Record<string, unknown>;
  const isPlain = prototype === null || Object.getPrototypeOf(prototype) === null;
  return isPlain && typeof toArray !== "function" && typeof to2DArray !== "function";
}

/** @internal */
export function arraysOf(arrays: Record<string, MatrixLike>): Map<string, Contents> {
  return new Map(Object.entries(arrays).map(([name, value]) => [checkName(name), arrayOf(name, value)]));
}

/** @internal */
export function writeNpz(arrays: ReadonlyMap<string, Contents>, options?: NpzOptions): Chunks {
  return packNpy(new Map([...arrays].map(([name, contents]) => [name, (): Chunks => writeNpy(contents)])), options);
}

/** @internal */
export function writeSparseNpz({ csr }: SparseMatrix, options?: NpzOptions): Chunks {
  return packNpy(scipyArrays(csr), options);
}

/** @internal An archive of .npy files, each of which may be asked for twice. */
export function packNpy(files: ReadonlyMap<string, () => Chunks>, options?: NpzOptions): Chunks {
  const members = [...files].map(([name, chunks]) => ({ name: `${name}.npy`, chunks }));
  return writeZip(members, checkBoolean("compress", options?.compress ?? false));
}

function arrayOf(name: string, value: MatrixLike): Contents {
  try {
    const isInteger = ArrayBuffer.isView(value) && SMALL_INTEGERS.test((value as Int32Array)[Symbol.toStringTag]);
    return { ...contentsOf(value), isInteger };
  } catch (error) {
    if (error instanceof Error) error.message = `The array ${describe(name)}: ${error.message}`;
    throw error;
  }
}

/** Refuses a name that is not a safe file name, since it becomes one when the archive is unpacked. */
function checkName(name: string): string {
  if (/^[^/\\\p{Cc}\p{Cs}]+$/u.test(name) && new TextEncoder().encode(name).length <= MOST_NAME_BYTES) return name;
  throw new ArgumentError(
    `${describe(name)} cannot name an array. Use 1 to ${MOST_NAME_BYTES} bytes, with no slash or control character.`,
  );
}
