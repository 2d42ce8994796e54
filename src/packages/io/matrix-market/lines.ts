/** What a banner allows an entry to be, and how an entry is written. Dense and sparse matrices share these. */

import { ArgumentError, ShapeError } from "../../../matrix/errors.js";
import { formatShape } from "../../../matrix/format.js";
import type { Complex } from "../../../matrix/scalar.js";
import { formatDecimal } from "../text/decimal.js";
import type { Field, Symmetry } from "./header.js";

export const CHUNK_CHARACTERS: number = 2 ** 16;

/** What each field holds, in words and as a test. */
const FIELD_RULES: Record<Field, readonly [string, (z: Complex) => boolean]> = {
  complex: ["any number", () => true],
  real: ["real numbers", ({ im }) => im === 0],
  integer: ["64-bit integers", ({ re, im }) => im === 0 && Number.isInteger(re) && re >= -(2 ** 63) && re < 2 ** 63],
  pattern: ["zeros and ones", ({ re, im }) => im === 0 && (re === 0 || re === 1)],
};

export function checkInField(field: Field, i: number, j: number, z: Complex): void {
  const [description, holds] = FIELD_RULES[field];
  if (holds(z)) return;
  throw new ArgumentError(
    `The field "${field}" holds only ${description}, and entry (${i}, ${j}) is not one. Leave out the field option.`,
  );
}

export function requireSquare(A: { rows: number; cols: number }, symmetry: Symmetry): void {
  if (A.rows !== A.cols) throw new ShapeError(`A ${symmetry} file needs a square matrix, not ${formatShape(A)}.`);
}

/** Throws unless entry (i, j), which is z, and entry (j, i), which is `image`, agree with the symmetry. */
export function checkMirrored(symmetry: Symmetry, i: number, j: number, z: Complex, image: Complex): void {
  if (areMirrored(z, image, symmetry, i === j)) return;
  const fault = i === j ? `entry (${i}, ${i}) is not` : `entries (${i}, ${j}) and (${j}, ${i}) are not`;
  throw new ArgumentError(`The matrix is not ${symmetry}: ${fault} as that requires. Write it as "general".`);
}

function areMirrored(a: Complex, b: Complex, symmetry: Symmetry, isDiagonal: boolean): boolean {
  const same = (x: number, y: number): boolean => x === y || Object.is(x, y);
  // A NaN mirrors a NaN, except where the format allows only zero.
  const opposite = (x: number, y: number): boolean => (isDiagonal ? x === 0 : same(x, -y));
  const realParts = symmetry === "skew-symmetric" ? opposite : same;
  const imaginaryParts = symmetry === "symmetric" ? same : opposite;
  return realParts(a.re, b.re) && imaginaryParts(a.im, b.im);
}

export function coordinateLine(field: Field, i: number, j: number, z: Complex): string {
  return field === "pattern" ? `${i + 1} ${j + 1}\n` : `${i + 1} ${j + 1} ${formatValue(z, field)}\n`;
}

export function formatValue({ re, im }: Complex, field: Field): string {
  if (field === "complex") return `${formatDecimal(re)} ${formatDecimal(im)}`;
  // A large integer is written through BigInt, because the shortest digits that identify a double are not its exact
  // value.
  return field === "integer" && !Number.isSafeInteger(re) ? BigInt(re).toString() : formatDecimal(re);
}
