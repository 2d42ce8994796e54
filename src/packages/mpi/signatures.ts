/** The types of ScaLAPACK's routines. */

import type { DType, Storage } from "../../matrix/scalar.js";
import type { Options } from "../../planning/options.js";
import type { Factor, Flag, Integers, Trans } from "../lapack/signatures.js";

/**
 * Each routine in the scalar type D. A is the block at row ia and column ja, from 1, of the matrix that desca
 * describes.
 */
export interface ScalapackSignatures<D extends DType> {
  /** C = α·op(A)·op(B) + β·C. */
  gemm(
    transa: Trans,
    transb: Trans,
    m: number,
    n: number,
    k: number,
    alpha: Factor<D>,
    a: Storage<D>,
    ia: number,
    ja: number,
    desca: Integers,
    b: Storage<D>,
    ib: number,
    jb: number,
    descb: Integers,
    beta: Factor<D>,
    c: Storage<D>,
    ic: number,
    jc: number,
    descc: Integers,
    options?: Options,
  ): void;
  /** p?getrf, and then B = A⁻¹·B unless a pivot is zero. Returns `info`. */
  gesv(
    n: number,
    nrhs: number,
    a: Storage<D>,
    ia: number,
    ja: number,
    desca: Integers,
    ipiv: Integers,
    b: Storage<D>,
    ib: number,
    jb: number,
    descb: Integers,
    options?: Options,
  ): number;
  /** P·A = L·U in the place of A. Each rank gets the pivots of its own rows. Returns `info`. */
  getrf(
    m: number,
    n: number,
    a: Storage<D>,
    ia: number,
    ja: number,
    desca: Integers,
    ipiv: Integers,
    options?: Options,
  ): number;
  /** p?potrf, and then B = A⁻¹·B if that succeeds. Returns `info`. */
  posv(
    uplo: Flag<"U" | "L">,
    n: number,
    nrhs: number,
    a: Storage<D>,
    ia: number,
    ja: number,
    desca: Integers,
    b: Storage<D>,
    ib: number,
    jb: number,
    descb: Integers,
    options?: Options,
  ): number;
  /** A = L·Lᴴ or Uᴴ·U in one triangle. Returns `info`. */
  potrf(
    uplo: Flag<"U" | "L">,
    n: number,
    a: Storage<D>,
    ia: number,
    ja: number,
    desca: Integers,
    options?: Options,
  ): number;
}

/** A routine in s, d, c and z. */
export type Forms<Name extends keyof ScalapackSignatures<DType>> = [
  ScalapackSignatures<"float32">[Name],
  ScalapackSignatures<"float64">[Name],
  ScalapackSignatures<"complex64">[Name],
  ScalapackSignatures<"complex128">[Name],
];
