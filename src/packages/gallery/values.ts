/** Reads the numbers that callers give to the gallery. */

import { describe } from "../../matrix/arguments.js";
import { ArgumentError, NonFiniteError, ShapeError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import type { Matrix } from "../../matrix/matrix.js";
import { copyOf } from "../../matrix/matrix.js";
import type { Entry } from "../../matrix/rows.js";
import { type Complex, isFiniteScalar, modulus, type ScalarType, toComplex } from "../../matrix/scalar.js";

/** A flat list, or a matrix with one row or one column. */
export type Values = ArrayLike<Entry> | Matrix;

/** The entries of a vector, and the scalar type that they are read as. */
export function readValues(name: string, source: unknown): [Complex[], ScalarType] {
  const given = copyOf(source);
  const v = given.rows === 1 ? given.T : given;
  if (v.cols > 1) throw new ShapeError(`${name} must be a vector, not a ${formatShape(given)} matrix.`);
  const values = Array.from({ length: v.rows * v.cols }, (_, k) => toComplex(v.read(k, 0)));
  const k = values.findIndex((z) => !isFiniteScalar(z));
  if (k >= 0) throw new NonFiniteError(`${name}[${k}] is ${formatValue(values[k])}, but must be finite.`);
  return [values, v.type];
}

/** Throws for the first value that is not good. `demand` ends the message, after "values[k] is …, but". */
export function requireAll(
  name: string,
  values: readonly Complex[],
  isGood: (z: Complex) => boolean,
  demand: string,
): void {
  const k = values.findIndex((z) => !isGood(z));
  if (k >= 0) throw new ArgumentError(`${name}[${k}] is ${formatValue(values[k])}, but ${demand}.`);
}

export function isInRange(z: Complex, type: ScalarType): boolean {
  return (type.precision === 4 ? Math.fround(modulus(z)) : modulus(z)) < Infinity;
}

export function requireInRange(name: string, values: readonly Complex[], type: ScalarType): void {
  requireAll(name, values, (z) => isInRange(z, type), `that overflows ${type.name}. Scale the values down`);
}

export function checkNumber(name: string, value: unknown, least: number, most: number = Infinity): number {
  if (typeof value === "number" && Number.isFinite(value) && value >= least && value <= most) return value;
  const range = most < Infinity ? `from ${least} to ${most}` : `of at least ${least}`;
  throw new ArgumentError(`${name} must be a finite number ${range}, but is ${describe(value)}.`);
}

export function formatValue({ re, im }: Complex): string {
  return im === 0 ? `${re}` : `${re} ${im < 0 ? "-" : "+"} ${Math.abs(im)}i`;
}
