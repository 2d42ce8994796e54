/** The types of the routines. */

import type { DType, RealDType, Scalar, Storage } from "../../matrix/scalar.js";
import type { Options } from "../../planning/options.js";

/** A letter in either case, or a word that starts with it. */
export type Flag<Letter extends string> = `${Letter | Lowercase<Letter>}${string}`;

export type Trans = Flag<"N" | "T" | "C">;

/** The complex forms of syrk and syr2k cannot conjugate. */
type SymmetricTrans<D extends DType> = Flag<"N" | "T" | (D extends RealDType ? "C" : never)>;

export type Factor<D extends DType> = number | Scalar<D>;

export type Integers =
  | Int32Array
  | Uint32Array
  | Int16Array
  | Uint16Array
  | Int8Array
  | Uint8Array
  | BigInt64Array
  | BigUint64Array
  | number[];

/** Each routine in the scalar type D. All that return a number return `info`, but for lange. */
export interface Signatures<D extends DType> {
  /** C = α·op(A)·op(B) + β·C. */
  gemm(
    transa: Trans,
    transb: Trans,
    m: number,
    n: number,
    k: number,
    alpha: Factor<D>,
    a: Storage<D>,
    lda: number,
    b: Storage<D>,
    ldb: number,
    beta: Factor<D>,
    c: Storage<D>,
    ldc: number,
    options?: Options,
  ): void;
  /** C = α·A·B + β·C or α·B·A + β·C, for a symmetric A. */
  symm(
    side: Flag<"L" | "R">,
    uplo: Flag<"U" | "L">,
    m: number,
    n: number,
    alpha: Factor<D>,
    a: Storage<D>,
    lda: number,
    b: Storage<D>,
    ldb: number,
    beta: Factor<D>,
    c: Storage<D>,
    ldc: number,
    options?: Options,
  ): void;
  /** C = α·A·B + β·C or α·B·A + β·C, for a Hermitian A. */
  hemm(
    side: Flag<"L" | "R">,
    uplo: Flag<"U" | "L">,
    m: number,
    n: number,
    alpha: Factor<D>,
    a: Storage<D>,
    lda: number,
    b: Storage<D>,
    ldb: number,
    beta: Factor<D>,
    c: Storage<D>,
    ldc: number,
    options?: Options,
  ): void;
  /** C = α·op(A)·op(A)ᵀ + β·C, in one triangle. */
  syrk(
    uplo: Flag<"U" | "L">,
    trans: SymmetricTrans<D>,
    n: number,
    k: number,
    alpha: Factor<D>,
    a: Storage<D>,
    lda: number,
    beta: Factor<D>,
    c: Storage<D>,
    ldc: number,
    options?: Options,
  ): void;
  /** C = α·op(A)·op(A)ᴴ + β·C, in one triangle. */
  herk(
    uplo: Flag<"U" | "L">,
    trans: Flag<"N" | "C">,
    n: number,
    k: number,
    alpha: number,
    a: Storage<D>,
    lda: number,
    beta: number,
    c: Storage<D>,
    ldc: number,
    options?: Options,
  ): void;
  /** C = α·op(A)·op(B)ᵀ + α·op(B)·op(A)ᵀ + β·C, in one triangle. */
  syr2k(
    uplo: Flag<"U" | "L">,
    trans: SymmetricTrans<D>,
    n: number,
    k: number,
    alpha: Factor<D>,
    a: Storage<D>,
    lda: number,
    b: Storage<D>,
    ldb: number,
    beta: Factor<D>,
    c: Storage<D>,
    ldc: number,
    options?: Options,
  ): void;
  /** C = α·op(A)·op(B)ᴴ + ᾱ·op(B)·op(A)ᴴ + β·C, in one triangle. */
  her2k(
    uplo: Flag<"U" | "L">,
    trans: Flag<"N" | "C">,
    n: number,
    k: number,
    alpha: Factor<D>,
    a: Storage<D>,
    lda: number,
    b: Storage<D>,
    ldb: number,
    beta: number,
    c: Storage<D>,
    ldc: number,
    options?: Options,
  ): void;
  /** B = α·op(A)·B or α·B·op(A), for a triangular A. */
  trmm(
    side: Flag<"L" | "R">,
    uplo: Flag<"U" | "L">,
    transa: Trans,
    diag: Flag<"N" | "U">,
    m: number,
    n: number,
    alpha: Factor<D>,
    a: Storage<D>,
    lda: number,
    b: Storage<D>,
    ldb: number,
    options?: Options,
  ): void;
  /** B = α·op(A)⁻¹·B or α·B·op(A)⁻¹, for a triangular A. */
  trsm(
    side: Flag<"L" | "R">,
    uplo: Flag<"U" | "L">,
    transa: Trans,
    diag: Flag<"N" | "U">,
    m: number,
    n: number,
    alpha: Factor<D>,
    a: Storage<D>,
    lda: number,
    b: Storage<D>,
    ldb: number,
    options?: Options,
  ): void;
  /** The largest modulus (M), column sum (1, O) or row sum (I), or the Frobenius norm (F, E). */
  lange(
    norm: Flag<"M" | "1" | "O" | "I" | "F" | "E">,
    m: number,
    n: number,
    a: Storage<D>,
    lda: number,
    options?: Options,
  ): number;

  /** getrf, and then B = A⁻¹·B unless a pivot is zero. */
  gesv(
    n: number,
    nrhs: number,
    a: Storage<D>,
    lda: number,
    ipiv: Integers,
    b: Storage<D>,
    ldb: number,
    options?: Options,
  ): number;
  /** P·A = L·U in the place of A. A positive `info` is the first zero on the diagonal of U. */
  getrf(m: number, n: number, a: Storage<D>, lda: number, ipiv: Integers, options?: Options): number;
  /** B = op(A)⁻¹·B, from the factors of getrf. */
  getrs(
    trans: Trans,
    n: number,
    nrhs: number,
    a: Storage<D>,
    lda: number,
    ipiv: Integers,
    b: Storage<D>,
    ldb: number,
    options?: Options,
  ): number;
  /** A⁻¹ in the place of the factors of getrf. */
  getri(n: number, a: Storage<D>, lda: number, ipiv: Integers, options?: Options): number;
  /** Writes to rcond[0] an estimate of 1 / (‖A‖·‖A⁻¹‖), from the factors of getrf and anorm = ‖A‖. */
  gecon(
    norm: Flag<"1" | "O" | "I">,
    n: number,
    a: Storage<D>,
    lda: number,
    anorm: number,
    rcond: Storage | number[],
    options?: Options,
  ): number;

  /** potrf, and then B = A⁻¹·B if that succeeds. */
  posv(
    uplo: Flag<"U" | "L">,
    n: number,
    nrhs: number,
    a: Storage<D>,
    lda: number,
    b: Storage<D>,
    ldb: number,
    options?: Options,
  ): number;
  /** A = L·Lᴴ or Uᴴ·U in one triangle. A positive `info` is the first leading minor that is not positive. */
  potrf(uplo: Flag<"U" | "L">, n: number, a: Storage<D>, lda: number, options?: Options): number;
  /** B = A⁻¹·B, from the factor of potrf. */
  potrs(
    uplo: Flag<"U" | "L">,
    n: number,
    nrhs: number,
    a: Storage<D>,
    lda: number,
    b: Storage<D>,
    ldb: number,
    options?: Options,
  ): number;
  /** A triangle of A⁻¹ in the place of the factor of potrf. */
  potri(uplo: Flag<"U" | "L">, n: number, a: Storage<D>, lda: number, options?: Options): number;

  /** The ascending eigenvalues of a Hermitian A in the real w, and with "V" its eigenvectors in its place. */
  syev(
    jobz: Flag<"N" | "V">,
    uplo: Flag<"U" | "L">,
    n: number,
    a: Storage<D>,
    lda: number,
    w: Storage<D>,
    options?: Options,
  ): number;
  heev: Signatures<D>["syev"];
  syevd: Signatures<D>["syev"];
  heevd: Signatures<D>["syev"];
  /**
   * syev for A·x = λ·B·x, A·B·x = λ·x or B·A·x = λ·x. B gets its Cholesky factor, or `info` is n plus that of potrf.
   */
  sygv(
    itype: number,
    jobz: Flag<"N" | "V">,
    uplo: Flag<"U" | "L">,
    n: number,
    a: Storage<D>,
    lda: number,
    b: Storage<D>,
    ldb: number,
    w: Storage<D>,
    options?: Options,
  ): number;
  hegv: Signatures<D>["sygv"];

  /**
   * A = U·diag(s)·VT. Of each side it stores all vectors (A), the first min(m, n) (S), those over A (O), or none (N).
   */
  gesvd(
    jobu: Flag<"A" | "S" | "O" | "N">,
    jobvt: Flag<"A" | "S" | "O" | "N">,
    m: number,
    n: number,
    a: Storage<D>,
    lda: number,
    s: Storage<D>,
    u: Storage<D> | null,
    ldu: number,
    vt: Storage<D> | null,
    ldvt: number,
    options?: Options,
  ): number;
  /** gesvd with one job for both sides. With O, U goes over A if m ≥ n, and otherwise VT does. */
  gesdd(
    jobz: Flag<"A" | "S" | "O" | "N">,
    m: number,
    n: number,
    a: Storage<D>,
    lda: number,
    s: Storage<D>,
    u: Storage<D> | null,
    ldu: number,
    vt: Storage<D> | null,
    ldvt: number,
    options?: Options,
  ): number;

  /** A = Q·R in the place of A, with Q as reflectors under the diagonal and their scalars in tau. */
  geqrf(m: number, n: number, a: Storage<D>, lda: number, tau: Storage<D>, options?: Options): number;
  /** The first n columns of the product of k reflectors from geqrf, in their place. */
  orgqr(m: number, n: number, k: number, a: Storage<D>, lda: number, tau: Storage<D>, options?: Options): number;
  /** The first n columns of the product of k reflectors from geqrf, in their place. */
  ungqr(m: number, n: number, k: number, a: Storage<D>, lda: number, tau: Storage<D>, options?: Options): number;
  /** Least squares or least norm for an op(A) of full rank. B has max(m, n) rows, and A becomes its QR or LQ. */
  gels(
    trans: Flag<"N" | (D extends RealDType ? "T" : "C")>,
    m: number,
    n: number,
    nrhs: number,
    a: Storage<D>,
    lda: number,
    b: Storage<D>,
    ldb: number,
    options?: Options,
  ): number;

  /**
   * Eigenvalues, and left and right eigenvectors if asked for. A positive `info` counts those that did not converge.
   */
  geev(
    jobvl: Flag<"N" | "V">,
    jobvr: Flag<"N" | "V">,
    n: number,
    a: Storage<D>,
    lda: number,
    ...results: [
      ...(D extends RealDType ? [wr: Storage<D>, wi: Storage<D>] : [w: Storage<D>]),
      vl: Storage<D> | null,
      ldvl: number,
      vr: Storage<D> | null,
      ldvr: number,
      options?: Options,
    ]
  ): number;
}

/** A routine in s, d, c and z. */
export type Forms<Name extends keyof Signatures<DType>> = [
  Signatures<"float32">[Name],
  Signatures<"float64">[Name],
  Signatures<"complex64">[Name],
  Signatures<"complex128">[Name],
];
