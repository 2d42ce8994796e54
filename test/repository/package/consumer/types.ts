// Results need no cast.

import {
  AshlarError,
  add,
  BandMatrix,
  type Complex,
  cholesky,
  cond,
  det,
  dot,
  eig,
  eigh,
  eighTridiagonal,
  eigvals,
  eigvalsh,
  hessenberg,
  lu,
  Matrix,
  matmul,
  norm,
  nullSpace,
  pinv,
  polar,
  rank,
  scale,
  schur,
  slogdet,
  solve,
  svd,
  svdvals,
  tridiagonalize,
} from "ashlar";
import { gemm, gemv } from "ashlar/blas";
import { hilbert, orthogonal, toeplitz, withCondition, withEigenvalues } from "ashlar/gallery";
import { toMathjs, toMlMatrix, toNdarray } from "ashlar/interop";
import { cgemm, dgecon, dgeev, dgels, dgesv, slange, zgeev, zgels, zherk, zpotrf } from "ashlar/lapack";
import { typeOf } from "./exact.js";

const A = Matrix.random(3, 3, { seed: 1 });
const S = A.astype("float32");
const Z = Matrix.zeros(3, 3, { dtype: "complex64" });

export const numbers: number[] = [A.get(0, 0), S.T.get(0, 0), det([[1]]), slogdet(S).sign, dot([1], [2]), norm(Z, 1)];
export const complexes: Complex[] = [Z.get(0, 0), det(Z), lu(Z).det(), Matrix.from([[1, { re: 0, im: 1 }]]).get(0, 0)];
export const doubleVectors: Float64Array[] = [solve([[1]], [1]), lu(S).solve([1, 2, 3]), add([1], [2]), A.diagonal()];
export const singleVectors: Float32Array[] = [solve(S, new Float32Array(3)), Z.toTypedArray()];
export const doubles: Matrix<"float64">[] = [matmul(A, S), solve(A, [[1]]), cholesky([[1]]).L, lu(A).U];
export const promoted: [Matrix<"complex128">, Matrix<"complex64">] = [matmul(A, Z), scale(S, { re: 0, im: 1 })];
export const codeOf = (thrown: unknown): string => (thrown instanceof AshlarError ? thrown.code : "");
export const made: [Matrix<"float64">, Matrix<"complex64">, Matrix<"float32">, Matrix<"complex128">] = [
  hilbert(3),
  withCondition(3, 2, 10, { seed: 1, spectrum: "even", dtype: "complex64" }),
  withEigenvalues(new Float32Array(3)),
  toeplitz([1], [1, { re: 0, im: 1 }]),
];
export const inferred: [number, Complex] = [orthogonal(3).get(0, 0), hilbert(3, { dtype: "complex64" }).get(0, 0)];
export const derived: [Matrix<"float32">, Matrix<"complex64">, Matrix<"float64">, number, number] = [
  pinv(S, { rcond: 1e-3 }),
  polar(Z).H,
  nullSpace([[1, 2]]),
  rank(Z),
  cond(A, "fro"),
];

// @ts-expect-error The largest entry gives no condition number.
cond(A, "max");
export const spectra: Float64Array[] = [eigh(Z).values, eigvalsh(S, { b: A, type: 2 }), svd(S).s, svdvals([[1]])];
export const bases: [Matrix<"float32">, Matrix<"complex128">, Matrix<"complex64">, ...Matrix<"float64">[]] = [
  eigh(S, { subset: { index: [0, 1] }, method: "qr" }).vectors,
  eigh(Z, { b: A }).vectors,
  svd(Z, { full: true }).Vh,
  tridiagonalize([[1]], { reduction: "two-stage" }).Q,
  eighTridiagonal([1, 2], new Float32Array(1)).vectors,
];

// @ts-expect-error There are three types of pencil.
eigh(A, { b: A, type: 4 });
// @ts-expect-error A formula takes no seed.
hilbert(3, { seed: 1 });
// @ts-expect-error A matrix in memory has no tiles.
orthogonal(3, { seed: 1, tileSize: 2 });
// @ts-expect-error A complex entry is no number.
export const wrong: number = Z.get(0, 0);
// @ts-expect-error Options are checked.
solve(A, A, { assume: "spd" });
// @ts-expect-error Internals are not declared.
export const hidden = A.data;

const [singles, reals] = [new Float32Array(8), new Float64Array(8)];
export const infos: number[] = [
  dgesv(2, 1, reals, 2, new Int32Array(2), reals, 2),
  dgesv(2, 1, reals, 2, [0, 0], reals, 2, { threads: 1 }),
  dgecon("1", 2, reals, 2, slange("f", 2, 2, singles, 2), [0]),
  zpotrf("Lower", 2, reals, 2),
  zgels("C", 2, 2, 1, reals, 2, reals, 2),
];
cgemm("n", "C", 2, 2, 2, { re: 0, im: 1 }, singles, 2, singles, 2, 0, singles, 2);

// @ts-expect-error Each routine has its own precision.
zpotrf("L", 2, singles, 2);
// @ts-expect-error Flags are checked.
dgels("C", 2, 2, 1, reals, 2, reals, 2);
// @ts-expect-error This alpha is real.
zherk("L", "N", 2, 2, { re: 0, im: 1 }, reals, 2, 0, reals, 2);
const band = BandMatrix.from(S, { lower: 1, upper: 0 });
export const bands: BandMatrix<"float32">[] = [band.T, cholesky(band).L, matmul(band, band)];
export const corner = (X: Matrix<"float64">): number => (X instanceof BandMatrix ? X.get(0, 0) : X.get(0, 1));
export const updated: [Matrix<"complex64">, Float32Array] = [
  gemm(1, A, S, 0, Z),
  gemv(1, band, [1], 0, new Float32Array(3)),
];
export const schurValues: Complex[][] = [eig(A).values, eigvals([[1]])];
export const eigenvectors: [Matrix<"complex128">, Matrix<"complex64">] = [eig([[1]]).vectors, eig(S).vectors];
export const similar: [Matrix<"float32">, Matrix<"complex64">] = [schur(S, { balance: false }).T, hessenberg(Z).Q];
const w = new Float64Array(2);
export const geevs: number[] = [
  dgeev("N", "V", 1, w, 1, w, w, null, 1, w, 1),
  zgeev("V", "N", 1, w, 1, w, w, 1, null, 1, { threads: 1 }),
];
export const widthOf = (X: unknown): number => (X instanceof BandMatrix ? X.bandwidth.lower : 0);

declare class MlMatrix {
  constructor(rows: number | ArrayLike<number>[], columns?: number);
  to2DArray(): number[][];
}
declare class MathMatrix {
  resize(size: number[]): this;
}
declare const math: { matrix(entries: number[]): MathMatrix; complex(re: number, im: number): Complex };
declare function ndarray<Data>(data: Data, shape: number[]): { data: Data };
typeOf(toMlMatrix(A, MlMatrix)).is<MlMatrix>();
typeOf(toMathjs(Z, math)).is<MathMatrix>();
typeOf(toNdarray(S, ndarray).data).is<Float32Array>();
typeOf(solve(new MlMatrix(1, 1), [1])).is<Float64Array>();

// @ts-expect-error It takes the class.
toMlMatrix(A, new MlMatrix(1, 1));
// @ts-expect-error The library must be passed.
toMathjs(A);
