// The sweeps over sizes, layouts, structures and types from which the accuracy table is made.

import {
  conditioned,
  definite,
  dominant,
  LAYOUTS,
  oblongTypes,
  STRUCTURES,
  uniform,
  withinBand,
  withStructure,
} from "../matrices.js";
import { DTYPES, isComplex } from "../reference.js";
import { attempt } from "../trial.js";

export const layoutAt = (k) => LAYOUTS[k % LAYOUTS.length];
const LARGEST_INVERSE = 64;

/**
 * A sweep turns `body(trial, dtype, variant)` into a case, which tries every variant and returns the outcomes. In a
 * variant, `own` says how the first operand is stored and `other` how the second is, and k counts the variants.
 * `applies` rejects the variants that the body cannot judge.
 */
export function sweep(variantsOf) {
  return (body, applies = () => true) =>
    (executor, dtype) =>
      variantsOf(executor, dtype)
        .map((variant, k) => ({ ...variant, n: variant.n ?? executor.sampleSize, k }))
        .filter(applies)
        .map((variant) => {
          const { n, k, name, layout = layoutAt(k), structure, band, expendable } = variant;
          const [own, other] = [{ layout, structure, band, expendable }, { layout: layoutAt(3 * k + 1) }];
          const label = [`n = ${n}`, name, structure?.kind, structure?.uplo, layout.name].filter(Boolean).join(", ");
          return attempt(executor, label, (trial) => body(trial, dtype, { ...variant, own, other }));
        });
}

export const everyLayout = (variant) => LAYOUTS.map((layout) => ({ ...variant, layout }));
export const overSizes = sweep(({ sizes }) => [...sizes.map((n) => ({ n })), ...everyLayout()]);
export const overSmallSizes = sweep(({ sizes }) => sizes.filter((n) => n <= LARGEST_INVERSE).map((n) => ({ n })));
export const overwriting = sweep(() => everyLayout({ expendable: true }));
export const overOtherTypes = sweep(() =>
  [3, undefined].flatMap((n) => DTYPES.map((name) => ({ n, name, second: name }))),
);
export const overTypes = (typesOf) =>
  sweep(({ sampleSize }, dtype) => [5, sampleSize].flatMap((n) => typesOf(n, dtype).map((type) => ({ ...type, n }))));
export const overStructures = (accepts = () => true) =>
  sweep((_, dtype) =>
    STRUCTURES.filter(({ kind }) => accepts(kind, dtype)).flatMap((structure) =>
      [1, 5, undefined, undefined].map((n) => ({ n, structure })),
    ),
  );
const isHermitian = (kind, dtype) => kind === "hermitian" || (kind === "symmetric" && !isComplex(dtype));
export const overHermitianViews = overStructures(isHermitian);

/** The entries that the first operand stands for. */
export function seen(A, { structure, band }) {
  const stored = band ? withinBand(A, band) : A;
  return structure ? withStructure(stored, structure) : stored;
}
export const optionsOf = (trial, { expendable }, more) => ({
  ...trial.options,
  ...more,
  ...(expendable && { overwrite: true }),
});

/** A second extent to go with n, so that sweeps meet tall, wide and thin shapes. */
export const partner = ({ n, k }) => [n + 1, 1, 2, 7, n >> 1][k % 5];
export const square =
  (check, make, ...more) =>
  (trial, dtype, v) =>
    check(trial, dtype, v.A ?? make(v.n, dtype), v, ...more);
export const random = (n, dtype) => uniform(n, n, dtype);
export const regular = (n, dtype) => (n > LARGEST_INVERSE ? random(n, dtype) : conditioned(n, n, dtype, 10));
export const positive = (n, dtype) => {
  if (n <= LARGEST_INVERSE) return definite(n, dtype, 10);
  const shifted = dominant(n, dtype).map((x, i, j) => (i === j ? 2.5 : x));
  return withStructure(shifted, { kind: "hermitian", uplo: "lower" });
};

/** Tall, wide, square and very thin shapes, by turns. */
export function oblong({ n, k }) {
  const short = [n - (n >> 2), n >> 1, n, 3, 1][k % 5];
  return k % 3 === 2 ? [short, n] : [n, short];
}

export const overOblongTypes = sweep(({ sampleSize: n }, dtype) => [
  ...oblongTypes(2 * n + 1, n - 1, dtype),
  ...oblongTypes(5, n, dtype),
]);
