// Sparse results need no cast, and the functions that a solver is given need no annotation.

import { type DType, Matrix, type MatrixLike, matmul } from "ashlar";
import * as async from "ashlar/async";
import { laplacian3d } from "ashlar/gallery";
import { caGmres, cg, eigsh, type GmresOptions, gmres, type LinearOperator, SparseMatrix } from "ashlar/sparse";
import { typeOf } from "./exact.js";

const A = laplacian3d(4);
const S = laplacian3d(4, { dtype: "float32" });
const Z = SparseMatrix.fromTriplets(1, 1, [0], [0], [{ re: 1, im: 0 }]);
const list = [1, 2];
const doubles = new Float64Array(64);
const singles = new Float32Array(64);
const column = Matrix.zeros(64, 1);
const complex = Matrix.zeros(64, 1, { dtype: "complex64" });
declare const operator: LinearOperator;
declare const complexOperator: LinearOperator<"complex128">;
declare const either: SparseMatrix<"float64"> | LinearOperator;

typeOf(A).is<SparseMatrix<"float64">>();
typeOf(S).is<SparseMatrix<"float32">>();
typeOf(Z).is<SparseMatrix<"complex128">>();
typeOf(async.SparseMatrix.fromCsr(1, 1, [0, 1], [0], singles)).is<SparseMatrix<"float32">>();

typeOf(matmul(A, list)).is<Float64Array>();
typeOf(matmul(S, singles)).is<Float32Array>();
typeOf(matmul(Z, doubles)).is<Matrix<"complex128">>();
typeOf(matmul(S, complex)).is<Matrix<"complex64">>();
typeOf(matmul(S, [[1]])).is<Matrix<"float64">>();
typeOf(matmul(column.T, S)).is<Matrix<"float64">>();
typeOf(matmul(S, S)).is<SparseMatrix<"float32">>();
typeOf(matmul(S, Z)).is<SparseMatrix<"complex128">>();

typeOf(cg(A, list).x).is<Float64Array>();
typeOf(cg(A, [1, 2]).x).is<Float64Array>();
typeOf(cg(S, doubles, { preconditioner: "ic" }).x).is<Float64Array>();
typeOf(cg(A, singles).x).is<Float64Array>();
typeOf(cg(S, singles).x).is<Float32Array>();
typeOf(cg(A, column).x).is<Matrix<"float64">>();
typeOf(cg([[1]], list).x).is<Float64Array>();
typeOf(gmres(Z, list, { restart: 5 }).x).is<Matrix<"complex128">>();
typeOf(gmres(S, complex).x).is<Matrix<"complex64">>();
typeOf(caGmres(S, singles, { step: 4 }).x).is<Float32Array>();
typeOf(caGmres(A, list).breakdowns).is<number>();

typeOf(cg((x) => matmul(A, x), list).x).is<Float64Array>();
typeOf(cg((x, y) => typeOf([x, y]).is<Float32Array[]>(), singles).x).is<Float32Array>();
typeOf(gmres((x) => typeOf(x).is<Matrix<"complex64">>(), complex).x).is<Matrix<"complex64">>();
typeOf(caGmres((x: Float64Array) => x, column).x).is<Matrix<"float64">>();
cg(A, singles, { preconditioner: (r, z) => typeOf([r, z]).is<Float64Array[]>() });
gmres(Z, list, { preconditioner: (r) => typeOf(r).is<Matrix<"complex128">>() });
caGmres((x) => x, singles, { preconditioner: (r) => typeOf(r).is<Float32Array>() });

typeOf(cg({ size: 64, apply: (x, y) => typeOf([x, y]).is<Float64Array[]>() }, list).x).is<Float64Array>();
typeOf(cg({ size: 64, apply: (x) => typeOf(x).is<Float32Array>() }, singles).x).is<Float32Array>();
typeOf(cg({ size: 64, dtype: "float32", apply: (x) => typeOf(x).is<Float64Array>() }, list).x).is<Float64Array>();
typeOf(gmres({ size: 1, dtype: "complex128", apply: (x) => matmul(Z, x.H.T) }, list).x).is<Matrix<"complex128">>();
typeOf(cg(operator, doubles).x).is<Float64Array>();
typeOf(cg(either, doubles).x).is<Float64Array>();
typeOf(gmres(complexOperator, list).x).is<Matrix<"complex128">>();

typeOf(eigsh(A, 2).vectors).is<Matrix<"float64">>();
typeOf(eigsh(S, 2, { which: "smallest" }).vectors).is<Matrix<"float32">>();
typeOf(eigsh(S, 2).values).is<Float64Array>();
typeOf(eigsh(complex, 1).vectors).is<Matrix<"complex64">>();
typeOf(eigsh(complexOperator, 1).vectors).is<Matrix<"complex128">>();
typeOf(eigsh({ size: 64, apply: (x) => typeOf(x).is<Float64Array>() }, 2).vectors).is<Matrix<"float64">>();
typeOf(eigsh({ size: 64, dtype: "float32", apply: (x) => x.map((a) => 2 * a) }, 2).vectors).is<Matrix<"float32">>();

export function generic<D extends DType>(X: SparseMatrix<D>, b: MatrixLike, options: GmresOptions<"float64">): unknown {
  return [cg(X, b), eigsh(X, 1), matmul(X, X), async.cg(X, b), gmres(A, list, options)];
}

export async function offThread(): Promise<void> {
  typeOf((await async.cg(A, list, { preconditioner: "ic", x0: doubles })).x).is<Float64Array>();
  typeOf((await async.cg(S, singles)).x).is<Float32Array>();
  typeOf((await async.gmres(Z, list, { restart: 5 })).x).is<Matrix<"complex128">>();
  typeOf((await async.gmres([[1]], column)).x).is<Matrix<"float64">>();
  typeOf(await async.caGmres(A, list, { step: 4 })).is<async.Solution & async.CaGmresReport>();
  typeOf((await async.eigsh(S, 2, { which: "smallest" })).vectors).is<Matrix<"float32">>();
  typeOf(await async.matmul(S, singles)).is<Float32Array>();
  typeOf(await async.matmul(A, complex)).is<Matrix<"complex128">>();
  typeOf(await async.matmul(column.T, S)).is<Matrix<"float64">>();
  typeOf(await async.matmul(S, Z)).is<SparseMatrix<"complex128">>();
}

// @ts-expect-error CG does not restart.
cg(A, list, { restart: 5 });
// @ts-expect-error A function gives a vector.
cg((x) => x.length, list);
// @ts-expect-error An operator has a size.
cg({ apply: (x: Float64Array) => x }, list);
// @ts-expect-error It would be given complex vectors.
cg(operator, complex);
// @ts-expect-error A bare function has no size.
eigsh((x: Float64Array) => x, 2);
// @ts-expect-error A function cannot be sent to a worker.
async.cg((x: Float64Array) => x, list);
// @ts-expect-error Nor can an operator.
async.eigsh(operator, 2);
// @ts-expect-error Nor can a preconditioner.
async.gmres(A, list, { preconditioner: (r: Float64Array) => r });
// @ts-expect-error Each solver has its own options.
async.gmres(A, list, { step: 4 });
// @ts-expect-error A direct solver takes no sparse matrix.
async.solve(A, list);
