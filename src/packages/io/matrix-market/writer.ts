/** Writes a matrix as Matrix Market text that reads back as the same numbers. */

import { checkChoice, checkKeys } from "../../../matrix/arguments.js";
import { ArgumentError } from "../../../matrix/errors.js";
import type { Matrix, MatrixLike } from "../../../matrix/matrix.js";
import { type Complex, type ScalarType, toComplex } from "../../../matrix/scalar.js";
import { recognizeSparse, type SparseMatrix } from "../../sparse/sparse-matrix.js";
import { type Chunks, type Contents, concatenate, contentsOf } from "../common/contents.js";
import {
  type Banner,
  conflictIn,
  entriesInArray,
  FIELDS,
  type Field,
  FORMATS,
  firstStoredRow,
  formatHeader,
  type Header,
  SYMMETRIES,
  type Symmetry,
} from "./header.js";
import { CHUNK_CHARACTERS, checkInField, checkMirrored, coordinateLine, formatValue, requireSquare } from "./lines.js";
import { writeCoordinates } from "./sparse.js";

/** The words of the banner. A choice that would lose data is refused. */
export interface MatrixMarketOptions {
  /** "array" lists every entry. "coordinate" leaves out zeros, and is the default for a sparse matrix or a pattern. */
  format?: "array" | "coordinate";
  /** By default "real" or "complex", as the matrix is. */
  field?: "real" | "complex" | "integer" | "pattern";
  /** All but "general", the default, store the lower triangle only. */
  symmetry?: "general" | "symmetric" | "skew-symmetric" | "hermitian";
}

/** The bytes of a Matrix Market file that holds `value`. */
export function formatMatrixMarket(
  value: MatrixLike | SparseMatrix,
  options?: MatrixMarketOptions,
): Uint8Array<ArrayBuffer> {
  const sparse = recognizeSparse(value);
  return concatenate(
    sparse ? writeSparseMatrixMarket(sparse, options) : writeMatrixMarket(contentsOf(value as MatrixLike), options),
  );
}

/** @internal */
export function writeSparseMatrixMarket({ csr }: SparseMatrix, options?: MatrixMarketOptions): Chunks {
  return writeCoordinates(csr, chooseBanner(csr.type, "coordinate", options));
}

/** @internal Checks everything before it returns, and formats the entries as the chunks are asked for. */
export function writeMatrixMarket({ matrix: A }: Contents, options?: MatrixMarketOptions): Chunks {
  const banner = chooseBanner(A.type, "array", options);
  const { rows, cols } = A;
  if (banner.field !== "complex" && (banner.field !== "real" || A.type.isComplex)) checkField(A, banner.field);
  if (banner.symmetry !== "general") checkSymmetry(A, banner.symmetry);
  const entries = banner.format === "array" ? entriesInArray(banner.symmetry, rows, cols) : countListed(A, banner);
  return chunksOf(A, { ...banner, rows, cols, entries });
}

function chooseBanner(type: ScalarType, usual: Banner["format"], options: MatrixMarketOptions | undefined): Banner {
  checkKeys("The Matrix Market writer", options, ["format", "field", "symmetry"]);
  const field = checkChoice("field", options?.field ?? (type.isComplex ? "complex" : "real"), FIELDS);
  const format = checkChoice("format", options?.format ?? (field === "pattern" ? "coordinate" : usual), FORMATS);
  const asked = checkChoice("symmetry", options?.symmetry ?? "general", SYMMETRIES);
  // The format keeps the word "hermitian" for complex entries.
  const symmetry = asked === "hermitian" && field !== "complex" ? "symmetric" : asked;
  const banner: Banner = { object: "matrix", format, field, symmetry };
  const conflict = conflictIn(banner);
  if (conflict) throw new ArgumentError(`In a Matrix Market file, ${conflict}.`);
  return banner;
}

function checkField(A: Matrix, field: Field): void {
  const { lower, upper } = A.bandwidth;
  for (let i = 0; i < A.rows; i++) {
    for (let j = Math.max(i - lower, 0); j < Math.min(i + upper + 1, A.cols); j++) {
      checkInField(field, i, j, toComplex(A.read(i, j)));
    }
  }
}

function checkSymmetry(A: Matrix, symmetry: Symmetry): void {
  requireSquare(A, symmetry);
  const reach = Math.max(A.bandwidth.lower, A.bandwidth.upper);
  for (let i = 0; i < A.rows; i++) {
    for (let j = Math.max(i - reach, 0); j <= i; j++) {
      checkMirrored(symmetry, i, j, toComplex(A.read(i, j)), toComplex(A.read(j, i)));
    }
  }
}

/** Whether the coordinate format lists an entry. It lists −0, which would otherwise read back as +0. */
function isListed({ re, im }: Complex, field: Field): boolean {
  if (field === "pattern") return re !== 0;
  return !Object.is(re, 0) || (field === "complex" && !Object.is(im, 0));
}

/** The rows of each column that can have a line in the file. */
function rowsToWrite(A: Matrix, { format, symmetry }: Banner): (j: number) => [first: number, end: number] {
  const { lower, upper } = format === "array" ? { lower: A.rows, upper: A.cols } : A.bandwidth;
  return (j) => [Math.max(firstStoredRow(symmetry, j), j - upper), Math.min(j + lower + 1, A.rows)];
}

function countListed(A: Matrix, banner: Banner): number {
  const rowsOf = rowsToWrite(A, banner);
  let count = 0;
  for (let j = 0; j < A.cols; j++) {
    for (let [i, end] = rowsOf(j); i < end; i++) if (isListed(toComplex(A.read(i, j)), banner.field)) count++;
  }
  return count;
}

function* chunksOf(A: Matrix, header: Header): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  const rowsOf = rowsToWrite(A, header);
  let text = formatHeader(header);
  for (let j = 0; j < A.cols && header.entries > 0; j++) {
    for (let [i, end] = rowsOf(j); i < end; i++) {
      text += formatLine(header, i, j, toComplex(A.read(i, j)));
      if (text.length < CHUNK_CHARACTERS) continue;
      yield encoder.encode(text);
      text = "";
    }
  }
  yield encoder.encode(text);
}

function formatLine({ format, field }: Banner, i: number, j: number, z: Complex): string {
  if (format === "array") return `${formatValue(z, field)}\n`;
  return isListed(z, field) ? coordinateLine(field, i, j, z) : "";
}
