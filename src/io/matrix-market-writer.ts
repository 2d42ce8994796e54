/** Writes a matrix as Matrix Market text that reads back as the same numbers. */

import { checkChoice, checkKeys } from "../matrix/arguments.js";
import { ArgumentError, ShapeError } from "../matrix/errors.js";
import { formatShape } from "../matrix/format.js";
import type { Matrix, MatrixLike } from "../matrix/matrix.js";
import { type Complex, toComplex } from "../matrix/scalar.js";
import { type Chunks, type Contents, concatenate, contentsOf } from "./contents.js";
import { formatDecimal } from "./decimal.js";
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
} from "./matrix-market-header.js";

/** The words of the banner. A choice that would lose data is refused. */
export interface MatrixMarketOptions {
  /** "array", the default, lists every entry. "coordinate" leaves out zeros, and is the default for a pattern. */
  format?: "array" | "coordinate";
  /** By default "real" or "complex", as the matrix is. */
  field?: "real" | "complex" | "integer" | "pattern";
  /** All but "general", the default, store the lower triangle only. */
  symmetry?: "general" | "symmetric" | "skew-symmetric" | "hermitian";
}

const CHUNK_CHARACTERS = 2 ** 16;

/** What each field holds, in words and as a test. */
const FIELD_RULES: Record<Field, readonly [string, (z: Complex) => boolean]> = {
  complex: ["any number", () => true],
  real: ["real numbers", ({ im }) => im === 0],
  integer: ["64-bit integers", ({ re, im }) => im === 0 && Number.isInteger(re) && re >= -(2 ** 63) && re < 2 ** 63],
  pattern: ["zeros and ones", ({ re, im }) => im === 0 && (re === 0 || re === 1)],
};

/** The bytes of a Matrix Market file that holds `value`. */
export function formatMatrixMarket(value: MatrixLike, options?: MatrixMarketOptions): Uint8Array<ArrayBuffer> {
  return concatenate(writeMatrixMarket(contentsOf(value), options));
}

/** @internal Checks everything before it returns, and formats the entries as the chunks are asked for. */
export function writeMatrixMarket({ matrix: A }: Contents, options?: MatrixMarketOptions): Chunks {
  const banner = chooseBanner(A, options);
  const { rows, cols } = A;
  if (banner.field !== "complex" && (banner.field !== "real" || A.type.isComplex)) checkField(A, banner.field);
  if (banner.symmetry !== "general") checkSymmetry(A, banner.symmetry);
  const entries = banner.format === "array" ? entriesInArray(banner.symmetry, rows, cols) : countListed(A, banner);
  return chunksOf(A, { ...banner, rows, cols, entries });
}

function chooseBanner(A: Matrix, options: MatrixMarketOptions | undefined): Banner {
  checkKeys("The Matrix Market writer", options, ["format", "field", "symmetry"]);
  const field = checkChoice("field", options?.field ?? (A.type.isComplex ? "complex" : "real"), FIELDS);
  const format = checkChoice("format", options?.format ?? (field === "pattern" ? "coordinate" : "array"), FORMATS);
  const asked = checkChoice("symmetry", options?.symmetry ?? "general", SYMMETRIES);
  // The format keeps the word "hermitian" for complex entries.
  const symmetry = asked === "hermitian" && field !== "complex" ? "symmetric" : asked;
  const banner: Banner = { object: "matrix", format, field, symmetry };
  const conflict = conflictIn(banner);
  if (conflict) throw new ArgumentError(`In a Matrix Market file, ${conflict}.`);
  return banner;
}

function checkField(A: Matrix, field: Field): void {
  const [description, holds] = FIELD_RULES[field];
  const { lower, upper } = A.bandwidth;
  for (let i = 0; i < A.rows; i++) {
    for (let j = Math.max(i - lower, 0); j < Math.min(i + upper + 1, A.cols); j++) {
      if (holds(toComplex(A.read(i, j)))) continue;
      throw new ArgumentError(
        `The field "${field}" holds only ${description}, and entry (${i}, ${j}) is not one. Leave out the field option.`,
      );
    }
  }
}

function checkSymmetry(A: Matrix, symmetry: Symmetry): void {
  if (A.rows !== A.cols) throw new ShapeError(`A ${symmetry} file needs a square matrix, not ${formatShape(A)}.`);
  const reach = Math.max(A.bandwidth.lower, A.bandwidth.upper);
  for (let i = 0; i < A.rows; i++) {
    for (let j = Math.max(i - reach, 0); j <= i; j++) {
      if (areMirrored(toComplex(A.read(i, j)), toComplex(A.read(j, i)), symmetry, i === j)) continue;
      const fault = i === j ? `entry (${i}, ${i}) is not` : `entries (${i}, ${j}) and (${j}, ${i}) are not`;
      throw new ArgumentError(`The matrix is not ${symmetry}: ${fault} as that requires. Write it as "general".`);
    }
  }
}

function areMirrored(a: Complex, b: Complex, symmetry: Symmetry, isDiagonal: boolean): boolean {
  const same = (x: number, y: number): boolean => x === y || Object.is(x, y);
  // A NaN mirrors a NaN, except where the format allows only zero.
  const opposite = (x: number, y: number): boolean => (isDiagonal ? x === 0 : same(x, -y));
  const realParts = symmetry === "skew-symmetric" ? opposite : same;
  const imaginaryParts = symmetry === "symmetric" ? same : opposite;
  return realParts(a.re, b.re) && imaginaryParts(a.im, b.im);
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
  if (!isListed(z, field)) return "";
  return field === "pattern" ? `${i + 1} ${j + 1}\n` : `${i + 1} ${j + 1} ${formatValue(z, field)}\n`;
}

function formatValue({ re, im }: Complex, field: Field): string {
  if (field === "complex") return `${formatDecimal(re)} ${formatDecimal(im)}`;
  // The shortest digits of a large double are not those of the integer that it is.
  return field === "integer" && !Number.isSafeInteger(re) ? BigInt(re).toString() : formatDecimal(re);
}
