/**
 * Products and triangular solves by a vendor's BLAS. Each function returns false, and changes nothing, if there is no
 * vendor or the work is better left to the generated kernels.
 */

import type { Vendor } from "../kernels/backend.js";
import type { Core } from "../kernels/core.js";
import { type Complex, equals, ONE, ZERO } from "../matrix/scalar.js";
import { general } from "../matrix/structure.js";
import type { BlasMatrix, Routine } from "../platform/blas.js";
import { PREFIXES } from "../platform/blas-prefixes.js";
import { axpy, dense, duplicate, makeDiagonalReal, readVector, rescale } from "./elementwise.js";
import { check, scratch, View } from "./view.js";

/** The largest offset within an operand. A library with 32-bit integers may also compute its offsets in them. */
const MAX_OFFSET = 2 ** 31 - 1;

/** A matrix as the BLAS takes it: plain and column-major, or the transpose or adjoint of such a one. */
interface Operand {
  readonly flag: "N" | "T" | "C";
  readonly stored: View;
}

/** C = α·A·B + β·C, as `gemm` defines it, for a column-major C that is not conjugated. */
export function vendorGemm(core: Core, alpha: Complex, A: View, B: View, beta: Complex, C: View): boolean {
  const { vendor } = core.backend;
  // Given a zero α, the BLAS would overlook NaN in A and B.
  if (!vendor || equals(alpha, 0) || ![A, B, C].every(isAddressable)) return false;
  check(C.hasContiguousColumns && !C.conjugated && (C.structure === general || C.rows === C.cols));
  const mark = core.scratch.mark();
  if (C.structure === general) multiply(core, vendor, alpha, A, B, beta, C);
  else updateTriangle(core, vendor, alpha, A, B, beta, C);
  core.scratch.release(mark);
  return true;
}

/** B = B·T⁻¹, for a B that is not conjugated. */
export function vendorTrsm(core: Core, T: View, B: View): boolean {
  const { vendor } = core.backend;
  if (!vendor || !isAddressable(T) || !isAddressable(B)) return false;
  const isUnit = T.structure.kind === "unit-triangular";
  if (!isUnit && !hasSafeReciprocals(core, T.diagonal)) return false;
  const mark = core.scratch.mark();
  const [side, triangle, X] = B.isColumnMajor ? ["R", T, B] : ["L", T.T, B.T];
  const { flag, stored } = operand(core, triangle);
  call(vendor, "trsm", side + uplo(stored) + flag + (isUnit ? "U" : "N"), [X.rows, X.cols], [ONE, stored], X);
  core.scratch.release(mark);
  return true;
}

function multiply(core: Core, vendor: Vendor, alpha: Complex, A: View, B: View, beta: Complex, C: View): void {
  const [a, b] = [operand(core, dense(core, A)), operand(core, dense(core, B))];
  call(vendor, "gemm", a.flag + b.flag, [C.rows, C.cols, A.cols], [alpha, a.stored, b.stored, beta], C);
}

function updateTriangle(core: Core, vendor: Vendor, alpha: Complex, A: View, B: View, beta: Complex, C: View): void {
  const { kind } = C.structure;
  const isHermitian = kind === "hermitian" && C.type.isComplex;
  const isRankUpdate = isHermitian
    ? isSame(B, A.H) && alpha.im === 0 && beta.im === 0
    : isSame(B, A.T) && kind !== "unit-triangular";
  if (isRankUpdate) {
    // The imaginary parts of this diagonal may hold anything, and BLIS reads them.
    if (isHermitian) makeDiagonalReal(core, C);
    const { flag, stored } = operand(core, dense(core, A), isHermitian ? "NC" : "NT");
    call(vendor, isHermitian ? "herk" : "syrk", uplo(C) + flag, [C.rows, A.cols], [alpha, stored, beta], C);
  } else {
    // Not every BLAS can compute half of any other product, so it is computed whole in scratch.
    const product = scratch(core, C.type, C.rows, C.cols);
    multiply(core, vendor, alpha, A, B, ZERO, product);
    rescale(core, beta, C);
    axpy(core, ONE, product, C);
  }
  if (isHermitian) makeDiagonalReal(core, C);
}

/** X itself if one of the `allowed` flags describes it, and otherwise a copy in scratch. */
function operand(core: Core, X: View, allowed: string = "NTC"): Operand {
  if (X.hasContiguousColumns && !X.conjugated) return { flag: "N", stored: X };
  const flag = X.conjugated ? "C" : "T";
  if (X.T.hasContiguousColumns && allowed.includes(flag)) return { flag, stored: X.conjugated ? X.H : X.T };
  return { flag: "N", stored: duplicate(core, X.as(general), X.type).as(X.structure) };
}

function call(
  { blas, base }: Vendor,
  routine: Routine,
  flags: string,
  sizes: number[],
  inputs: (Complex | View)[],
  output: View,
): void {
  const matrix = (X: View): BlasMatrix => {
    // A single column may have any stride here, but not in the BLAS.
    const stride = X.cols > 1 ? X.colStride / X.type.bytes : X.rows;
    check(X.hasContiguousColumns && !X.conjugated && Number.isInteger(stride) && stride >= X.rows);
    return { address: base + X.address, stride };
  };
  const operands = [...inputs, output].map((x) => (x instanceof View ? matrix(x) : x));
  blas.call(PREFIXES[output.type.id], routine, flags, sizes, operands);
}

/** Whether the BLAS can address X: it is not empty, is not stored as a band, and has no offset beyond `MAX_OFFSET`. */
function isAddressable({ type, rows, cols, rowStride, colStride, band }: View): boolean {
  return !band && rows > 0 && cols > 0 && (rows - 1) * rowStride + (cols - 1) * colStride < MAX_OFFSET * type.precision;
}

/**
 * Whether the reciprocals of a diagonal neither overflow nor underflow. Libraries multiply by those instead of
 * dividing.
 */
function hasSafeReciprocals(core: Core, { type, address, rows, rowStride }: View): boolean {
  const mark = core.scratch.mark();
  const part = (index: number): ArrayLike<number> =>
    readVector(core, new View(type.real, address + index * type.precision, rows, 1, rowStride, type.precision));
  const [re, im] = [part(0), type.isComplex ? part(1) : undefined];
  const least = type.tiny / type.epsilon;
  let isSafe = true;
  for (let i = 0; i < rows && isSafe; i++) {
    const size = Math.abs(re[i]) + Math.abs(im?.[i] ?? 0);
    isSafe = size >= least && size <= 1 / least;
  }
  core.scratch.release(mark);
  return isSafe;
}

/** Whether two views of one shape have the same entries. */
function isSame(X: View, Y: View): boolean {
  const isAligned = X.address === Y.address && X.rowStride === Y.rowStride && X.colStride === Y.colStride;
  return isAligned && X.conjugated === Y.conjugated && X.structure === Y.structure;
}

function uplo({ structure }: View): "L" | "U" {
  return structure.isLower ? "L" : "U";
}
