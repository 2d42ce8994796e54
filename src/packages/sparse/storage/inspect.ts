/** What solvers ask of a matrix's entries. The answers are kept, since the entries cannot change. */

import { ASYMMETRY_ALLOWANCE, asymmetryOf } from "../../../algorithms/solving/inspect.js";
import { NonFiniteError } from "../../../matrix/errors.js";
import { formatScalar } from "../../../matrix/format.js";
import { modulus, type Storage } from "../../../matrix/scalar.js";
import { type Csr, entryAt, entryOf, positionOf } from "./csr.js";

function remembered<T>(find: (A: Csr) => T): (A: Csr) => T {
  const answers = new WeakMap<Csr, T>();
  return (A) => {
    if (!answers.has(A)) answers.set(A, find(A));
    return answers.get(A) as T;
  };
}

/** The largest of some numbers in size. NaN propagates. */
export function largestOf(numbers: Storage): number {
  let [largest, poison] = [0, 0];
  for (let p = 0; p < numbers.length; p++) {
    const size = Math.abs(numbers[p]);
    if (size > largest) largest = size;
    poison += size - size;
  }
  return largest + poison;
}

/** The largest real or imaginary part. */
export const largestPart: (A: Csr) => number = remembered(({ values }) => largestOf(values));

/** @param top The number of A's first row in the caller's matrix. */
export function requireFiniteEntries(A: Csr, top: number = 0): void {
  if (Number.isFinite(largestPart(A))) return;
  const p = Math.floor(A.values.findIndex((x) => !Number.isFinite(x)) / A.type.parts);
  const i = top + A.rowStarts.findIndex((start) => start > p) - 1;
  throw new NonFiniteError(
    `A has ${formatScalar(entryAt(A, p))} at row ${i}, column ${A.columns[p]}. Replace or remove it.`,
  );
}

/** Where a square A differs from its adjoint by more than rounding, if it does. The diagonal gives the scale. */
export const asymmetry: (A: Csr) => string | undefined = remembered((A) => {
  const { type, rowStarts, columns, values } = A;
  const { parts } = type;
  const tolerance = ASYMMETRY_ALLOWANCE * Math.sqrt(A.rows) * type.epsilon;
  const root = (i: number): number => Math.sqrt(modulus(entryOf(A, i, i)));
  // The mirror images are met in the order in which each row holds them, unless some are missing.
  const next = rowStarts.slice();
  for (let i = 0; i < A.rows; i++) {
    for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) {
      const j = columns[p];
      const q = next[j] < rowStarts[j + 1] && columns[next[j]] === i ? next[j]++ : positionOf(A, j, i);
      const re = values[p * parts] - (q < 0 ? 0 : values[q * parts]);
      const im = parts === 1 ? 0 : values[2 * p + 1] + (q < 0 ? 0 : values[2 * q + 1]);
      if (re === 0 && im === 0) continue;
      const scale = Math.max(root(i) * root(j) || largestPart(A), modulus(entryAt(A, p)));
      if (Math.hypot(re, im) > tolerance * scale)
        return asymmetryOf("hermitian", i, j, entryAt(A, p), entryOf(A, j, i));
    }
  }
  return undefined;
});
