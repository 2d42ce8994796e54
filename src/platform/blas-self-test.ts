/** Tries each routine of a vendor's BLAS in each type, on small whole numbers whose results are known exactly. */

import { type Blas, type BlasScalar, isDouble, type Routine } from "./blas.js";
import { PREFIXES, type Prefix } from "./blas-prefixes.js";

type Entries = (i: number, j: number) => BlasScalar;

const ORDER = 3;
/** Columns are padded, so that a routine that ignores the leading dimension fails. */
const STRIDE = ORDER + 1;
const TOLERANCE = 1e-3;

const real = (re: number): BlasScalar => ({ re, im: 0 });
const undefinedEntries: Entries = () => ({ re: NaN, im: NaN });

/** Throws an error that names the first routine with a wrong result. */
export function selfTest(blas: Blas): void {
  for (const prefix of PREFIXES) testType(blas, prefix);
}

function testType(blas: Blas, prefix: Prefix): void {
  const parts = prefix === "c" || prefix === "z" ? 2 : 1;
  const A: Entries = (i, j) => ({ re: 1 + i - 2 * j, im: (parts - 1) * (i * j - 1) });
  const L: Entries = (i, j) => (i > j ? A(i, j) : real(i === j ? 2 : 0));
  const [zero, one] = [real(0), real(1)];

  /** Calls a routine, and checks that its last operand, the result, equals `wanted`. */
  const expect = (routine: Routine, flags: string, operands: (BlasScalar | Entries)[], wanted: Entries): void => {
    const arrays: (Float32Array | Float64Array)[] = [];
    const args = operands.map((operand) => {
      if (typeof operand !== "function") return operand;
      const array = (isDouble(prefix) ? Float64Array : Float32Array).from(columnMajor(operand, parts));
      arrays.push(array);
      return { address: blas.addressOf(new Uint8Array(array.buffer)), stride: STRIDE };
    });
    blas.call(prefix, routine, flags, Array(routine === "gemm" ? 3 : 2).fill(ORDER), args);
    const result = arrays[arrays.length - 1];
    const agrees = (x: number, at: number): boolean =>
      Number.isNaN(x) ? Number.isNaN(result[at]) : Math.abs(result[at] - x) < TOLERANCE;
    if (!columnMajor(wanted, parts).every(agrees)) throw new Error(`its ${prefix}${routine}_ gave a wrong result`);
  };

  const transposed: Entries = (i, j) => A(j, i);

  expect("gemm", "NC", [one, A, L, zero, undefinedEntries], product(A, adjoint(L)));
  expect("syrk", "LT", [one, A, zero, undefinedEntries], lowerOf(product(transposed, A)));
  if (parts === 2) expect("herk", "LN", [one, A, zero, undefinedEntries], lowerOf(product(A, adjoint(A))));
  expect("trsm", "LLNN", [one, lowerOf(L), product(L, A)], A);
  expect("trsm", "RLCN", [one, lowerOf(L), product(A, adjoint(L))], A);
}

function adjoint(X: Entries): Entries {
  return (i, j) => ({ re: X(j, i).re, im: -X(j, i).im });
}

function lowerOf(X: Entries): Entries {
  return (i, j) => (i >= j ? X : undefinedEntries)(i, j);
}

function product(X: Entries, Y: Entries): Entries {
  return (i, j) => {
    const sum = { re: 0, im: 0 };
    for (let k = 0; k < ORDER; k++) {
      const [x, y] = [X(i, k), Y(k, j)];
      sum.re += x.re * y.re - x.im * y.im;
      sum.im += x.re * y.im + x.im * y.re;
    }
    return sum;
  };
}

/** The real numbers of X as the BLAS wants them, with NaN for padding. */
function columnMajor(X: Entries, parts: number): number[] {
  return Array.from({ length: STRIDE * ORDER }, (_, at) => {
    const [i, j] = [at % STRIDE, Math.floor(at / STRIDE)];
    const { re, im } = (i < ORDER ? X : undefinedEntries)(i, j);
    return [re, im].slice(0, parts);
  }).flat();
}
