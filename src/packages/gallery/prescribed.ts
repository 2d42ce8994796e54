/** Dense random matrices with prescribed singular values or eigenvalues: a diagonal between random unitary factors. */

import { checkBoolean, checkInteger } from "../../matrix/arguments.js";
import { ArgumentError, ShapeError } from "../../matrix/errors.js";
import type { DTypeOf } from "../../matrix/matrix.js";
import type { Complex, DType } from "../../matrix/scalar.js";
import type { Recipe, Sweep } from "../ashlar/arguments/generate.js";
import { diagonal, type Factor, fromProduct, zeroLine } from "./lines.js";
import { type GalleryOptions, make, type Placed, type Seeded, typeFrom, type Where } from "./placement.js";
import { checkSpectrum, type Spectrum, valuesOf } from "./spectra.js";
import { randomStream, randomUnitary } from "./unitary.js";
import { checkNumber, formatValue, isInRange, readValues, requireAll, requireInRange, type Values } from "./values.js";

export interface SpectrumOptions extends Seeded {
  /** How the values fall from 1 to 1/cond; "geometric" by default. */
  spectrum?: Spectrum;
}

export interface EigenvalueOptions extends Seeded {
  /** True by default. Otherwise the eigenvalues may be complex; for a real dtype, in conjugate pairs. */
  hermitian?: boolean;
  /**
   * With `hermitian: false`, the condition number of a matrix of eigenvectors; 10 by default. 1 gives a normal matrix.
   */
  vectorCond?: number;
}

/** The m×n matrix U·Σ·Vᴴ with these min(m, n) singular values. */
export function withSingularValues<T extends Values, D extends DType = DTypeOf<T>, P extends Where = undefined>(
  m: number,
  n: number,
  values: T,
  options?: GalleryOptions<D, P> & Seeded,
): Placed<D, P> {
  const [given, natural] = readValues("values", values);
  const size = { ...oblong(m, n), type: typeFrom(options, natural) };
  if (given.length !== Math.min(m, n)) {
    throw new ShapeError(`A ${m}×${n} matrix has ${Math.min(m, n)} singular values, but ${given.length} are given.`);
  }
  requireAll("values", given, (z) => z.im === 0 && z.re >= 0, "singular values are real and not negative");
  requireInRange("values", given, size.type);
  const call = { routine: "withSingularValues", keys: ["seed"], inputs: given };
  return make({ ...call, ...twoSided(size, () => realParts(given)) }, options);
}

/** An m×n matrix whose singular values fall from 1 to 1/cond. */
export function withCondition<D extends DType = "float64", P extends Where = undefined>(
  m: number,
  n: number,
  cond: number,
  options?: GalleryOptions<D, P> & SpectrumOptions,
): Placed<D, P> {
  const size = { ...oblong(m, n), type: typeFrom(options) };
  const spectrum = checkSpectrum(options?.spectrum);
  const call = {
    routine: "withCondition",
    keys: ["seed", "spectrum"],
    inputs: [checkNumber("cond", cond, 1), spectrum],
  };
  return make({ ...call, ...twoSided(size, (random) => valuesOf(spectrum, Math.min(m, n), cond, random)) }, options);
}

/** A random orthogonal matrix, or a unitary one for a complex dtype. */
export function orthogonal<D extends DType = "float64", P extends Where = undefined>(
  n: number,
  options?: GalleryOptions<D, P> & Seeded,
): Placed<D, P> {
  const size = { ...square(n), type: typeFrom(options) };
  const call = { routine: "orthogonal", keys: ["seed"], inputs: [] };
  return make(
    { ...call, ...product(size, "row", (random) => [randomUnitary(n, size.type.parts, random).forward]) },
    options,
  );
}

/** An exactly Hermitian matrix whose eigenvalues fall from 1 to 1/cond. `cond` is 100 by default. */
export function positiveDefinite<D extends DType = "float64", P extends Where = undefined>(
  n: number,
  options?: GalleryOptions<D, P> & SpectrumOptions & { cond?: number },
): Placed<D, P> {
  const size = { ...square(n), type: typeFrom(options) };
  const [cond, spectrum] = [checkNumber("cond", options?.cond ?? 100, 1), checkSpectrum(options?.spectrum)];
  const call = { routine: "positiveDefinite", keys: ["seed", "cond", "spectrum"], inputs: [cond, spectrum] };
  return make({ ...call, ...hermitian(size, (random) => valuesOf(spectrum, n, cond, random)) }, options);
}

/** The exactly Hermitian matrix Q·Λ·Qᴴ with these eigenvalues or, with `hermitian: false`, the matrix X·Λ·X⁻¹. */
export function withEigenvalues<T extends Values, D extends DType = DTypeOf<T>, P extends Where = undefined>(
  values: T,
  options?: GalleryOptions<D, P> & EigenvalueOptions,
): Placed<D, P> {
  const [given, natural] = readValues("values", values);
  const size = { ...square(given.length), type: typeFrom(options, natural) };
  const call = { routine: "withEigenvalues", keys: ["seed", "hermitian", "vectorCond"] };
  requireInRange("values", given, size.type);
  if (checkBoolean("hermitian", options?.hermitian ?? true)) {
    if (options?.vectorCond !== undefined) throw new ArgumentError("vectorCond needs the option hermitian: false.");
    requireAll("values", given, (z) => z.im === 0, "a Hermitian matrix has real eigenvalues. Pass hermitian: false");
    return make({ ...call, inputs: given, ...hermitian(size, () => realParts(given)) }, options);
  }
  const cond = checkNumber("vectorCond", options?.vectorCond ?? 10, 1, 1 / size.type.epsilon);
  const isSafe = ({ re, im }: Complex): boolean => isInRange({ re: re * cond, im: im * cond }, size.type);
  requireAll("values", given, isSafe, `times vectorCond that overflows ${size.type.name}. Scale the values down`);
  const middle = size.type.isComplex
    ? diagonal([realParts(given), Float64Array.from(given, (z) => z.im)])
    : realBlocks(given);
  return make({ ...call, inputs: [given, cond], ...similar(size, middle, cond) }, options);
}

type Size = Pick<Recipe, "type" | "rows" | "cols">;
type Construction = Size & Pick<Recipe, "sweep" | "fillerFor">;
/**
 * A value made from random numbers. It is computed only once the matrix has been allocated and the ranks have agreed on
 * a seed.
 */
type Drawn<T> = (random: () => number) => T;

function oblong(m: number, n: number): Omit<Size, "type"> {
  return { rows: checkInteger("m", m, 0), cols: checkInteger("n", n, 0) };
}

function square(n: number): Omit<Size, "type"> {
  return oblong(checkInteger("n", n, 0), n);
}

function realParts(values: readonly Complex[]): Float64Array {
  return Float64Array.from(values, (z) => z.re);
}

function product(size: Size, sweep: Sweep, factors: Drawn<Factor[]>): Construction {
  const { type, rows, cols } = size;
  const fillerFor: Recipe["fillerFor"] = (seed) =>
    rows * cols === 0
      ? () => true
      : fromProduct(factors(randomStream(seed)), zeroLine(Math.max(rows, cols), type.parts), sweep);
  return { ...size, sweep, fillerFor };
}

/**
 * U·Σ·Vᴴ. Each row or column costs a transform as long as the longer side, so the matrix is filled by whichever of the
 * two are fewer.
 */
function twoSided(size: Size, values: Drawn<Float64Array>): Construction {
  const { type, rows, cols } = size;
  return product(size, rows > cols ? "column" : "row", (random) => {
    const [U, V] = [Math.min(rows, cols), Math.max(rows, cols)].map((n) => randomUnitary(n, type.parts, random));
    return [U.adjoint, diagonal([values(random)]), V.forward];
  });
}

function hermitian(size: Size, values: Drawn<Float64Array>): Construction {
  return product(size, "hook", (random) => {
    const Q = randomUnitary(size.rows, size.type.parts, random);
    return [Q.adjoint, diagonal([values(random)]), Q.forward];
  });
}

/** X·middle·X⁻¹, where X = U·S·Vᴴ has the condition number `cond`. */
function similar(size: Size, middle: Factor, cond: number): Construction {
  const { type, rows: n } = size;
  return product(size, "row", (random) => {
    const [U, V] = [randomUnitary(n, type.parts, random), randomUnitary(n, type.parts, random)];
    const s = valuesOf("geometric", n, cond, random);
    return [U.adjoint, diagonal([s.map((x) => 1 / x)]), V.forward, middle, V.adjoint, diagonal([s]), U.forward];
  });
}

/**
 * The real normal matrix with these eigenvalues: each pair a ± bi, wherever its two values stand in the list, becomes a
 * block [a b; −b a].
 */
function realBlocks(values: readonly Complex[]): Factor {
  const waiting = new Map<string, number[]>();
  const partners = Array.from(values.keys());
  values.forEach(({ re, im }, k) => {
    if (im === 0) return;
    const partner = waiting.get(`${re} ${-im}`)?.pop();
    if (partner !== undefined) [partners[k], partners[partner]] = [partner, k];
    else if (waiting.has(`${re} ${im}`)) waiting.get(`${re} ${im}`)?.push(k);
    else waiting.set(`${re} ${im}`, [k]);
  });
  const alone = values.findIndex((z, k) => z.im !== 0 && partners[k] === k);
  if (alone >= 0) {
    throw new ArgumentError(
      `values[${alone}] is ${formatValue(values[alone])}, but a real matrix needs its conjugate too. Add that, or use a complex dtype.`,
    );
  }
  const before = new Float64Array(values.length);
  return ([x]) => {
    before.set(x);
    for (let k = 0; k < x.length; k++) x[k] = values[k].re * before[k] + values[k].im * before[partners[k]];
  };
}
