/** The four scalar types, and how they promote. */

import { checkChoice, checkKeys } from "./arguments.js";

export type RealDType = "float64" | "float32";
type ComplexDType = "complex128" | "complex64";
export type DType = RealDType | ComplexDType;

export interface Complex {
  re: number;
  im: number;
}

/** One entry of a matrix of type D. */
export type Scalar<D extends DType> = D extends ComplexDType ? Complex : number;

/** The typed array that holds entries of type D. Complex entries are interleaved. */
export type Storage<D extends DType = DType> = D extends "float32" | "complex64" ? Float32Array : Float64Array;

/** The type of a result whose operands have types A and B. */
export type Promote<A extends DType, B extends DType> = A extends "float32"
  ? B
  : A extends "float64"
    ? B extends ComplexDType
      ? "complex128"
      : "float64"
    : A extends "complex64"
      ? B extends "float32" | "complex64"
        ? "complex64"
        : "complex128"
      : "complex128";

/** Bytes in one real number. */
export type Precision = 4 | 8;

export class ScalarType {
  /** The position in `scalarTypes`: bit 0 says double, bit 1 says complex. */
  readonly id: number;
  readonly isComplex: boolean;
  /** Bytes in one entry. */
  readonly bytes: number;
  /** The gap between 1 and the next number. */
  readonly epsilon: number;
  /** The smallest normal number. Its reciprocal is finite. */
  readonly tiny: number;

  /** @param parts The count of real numbers in one entry. */
  constructor(
    readonly name: DType,
    readonly precision: Precision,
    readonly parts: 1 | 2,
  ) {
    this.isComplex = parts === 2;
    this.id = (precision === 8 ? 1 : 0) | (this.isComplex ? 2 : 0);
    this.bytes = precision * parts;
    this.epsilon = precision === 8 ? 2 ** -52 : 2 ** -23;
    this.tiny = precision === 8 ? 2 ** -1022 : 2 ** -126;
  }

  get real(): ScalarType {
    return scalarTypes[this.id & 1];
  }

  get complex(): ScalarType {
    return scalarTypes[this.id | 2];
  }

  get single(): ScalarType {
    return scalarTypes[this.id & 2];
  }

  /** The real flops in one multiply-add. */
  get flopsPerProduct(): number {
    return this.isComplex ? 8 : 2;
  }
}

export const float32: ScalarType = new ScalarType("float32", 4, 1);
export const float64: ScalarType = new ScalarType("float64", 8, 1);
export const complex64: ScalarType = new ScalarType("complex64", 4, 2);
export const complex128: ScalarType = new ScalarType("complex128", 8, 2);
export const scalarTypes: readonly ScalarType[] = [float32, float64, complex64, complex128];
export const dtypes: readonly DType[] = scalarTypes.map((type) => type.name);

export function scalarType(dtype: unknown): ScalarType {
  return scalarTypes[dtypes.indexOf(checkChoice("dtype", dtype, dtypes))];
}

/** The narrowest type that holds both, as in NumPy. */
export function promote(a: ScalarType, b: ScalarType): ScalarType {
  return scalarTypes[a.id | b.id];
}

export function isComplex(value: unknown): value is Complex {
  const candidate = value as Partial<Complex> | null | undefined;
  return typeof candidate?.re === "number" && typeof candidate.im === "number";
}

export function toComplex(value: number | Complex): Complex {
  return typeof value === "number" ? { re: value, im: 0 } : value;
}

export const ZERO: Complex = { re: 0, im: 0 };
export const ONE: Complex = { re: 1, im: 0 };
export const MINUS_ONE: Complex = { re: -1, im: 0 };

export function conjugate({ re, im }: Complex): Complex {
  return { re, im: -im };
}

export function plus(a: Complex, b: Complex): Complex {
  return { re: a.re + b.re, im: a.im + b.im };
}

export function times(a: Complex, factor: Complex | number): Complex {
  const b = toComplex(factor);
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function equals(z: Complex, x: number): boolean {
  return z.re === x && z.im === 0;
}

export function modulus(value: number | Complex): number {
  return typeof value === "number" ? Math.abs(value) : Math.hypot(value.re, value.im);
}

export function isFiniteScalar(value: number | Complex): boolean {
  return typeof value === "number" ? Number.isFinite(value) : Number.isFinite(value.re) && Number.isFinite(value.im);
}

/** The type that an options object asks for, once its keys are checked. */
export function typeOption(
  routine: string,
  options: { dtype?: DType } | undefined,
  keys: readonly string[] = ["dtype"],
): ScalarType | undefined {
  checkKeys(routine, options, keys);
  return options?.dtype === undefined ? undefined : scalarType(options.dtype);
}
