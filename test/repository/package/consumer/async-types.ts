// The promises of `ashlar/async` are of exactly the types that the synchronous routines give.

import * as sync from "ashlar";
import * as async from "ashlar/async";
import { type Abortable, type Async, type Complex, type LuFactorization, Matrix } from "ashlar/async";
import { typeOf } from "./exact.js";

declare const signal: AbortSignal;
const A = Matrix.random(3, 3, { seed: 1 });
const S = A.astype("float32");
const Z = sync.Matrix.zeros(3, 3, { dtype: "complex64" });
const singles = new Float32Array(3);

export async function routines(): Promise<void> {
  typeOf(async.solve([[1]], [1])).is<Promise<Float64Array>>();
  typeOf(await async.solve(S, singles, { assume: "hermitian", signal })).is<Float32Array>();
  typeOf(await async.matmul(A, Z)).is<Matrix<"complex128">>();
  typeOf(await async.add(S, S)).is<Matrix<"float32">>();
  typeOf(await async.scale(S, { re: 0, im: 1 })).is<Matrix<"complex64">>();
  typeOf(await async.inv(S)).is<Matrix<"float32">>();
  typeOf(await async.pinv([[1, { re: 0, im: 1 }]])).is<Matrix<"complex128">>();
  typeOf(await async.det(A)).is<number>();
  typeOf(await async.dot(Z, singles)).is<Complex>();
  typeOf((await async.slogdet(Z)).sign).is<Complex>();
  typeOf((await async.lstsq(S, singles, { signal })).x).is<Float32Array>();
  typeOf((await async.eigh(S)).vectors).is<Matrix<"float32">>();
  typeOf((await async.eigh(Z, { b: A, signal })).vectors).is<Matrix<"complex128">>();
  typeOf(await async.eigvalsh(S, { b: A })).is<Float64Array>();
  typeOf(await async.svdvals(Z)).is<Float64Array>();
  typeOf((await async.svd(Z, { full: true })).Vh).is<Matrix<"complex64">>();
  typeOf((await async.eig(S)).vectors).is<Matrix<"complex64">>();
  typeOf([await async.norm(A, { signal }), await async.cond(A, "inf", { signal })]).is<number[]>();
  typeOf(await async.info()).is<sync.Info>();
  typeOf(await async.configure({ threads: 2 })).is<void>();
}

export async function factorizations(): Promise<void> {
  const F = await async.lu(S, { pivoting: "tournament", signal });
  typeOf(F).is<Async<LuFactorization<"float32">>>();
  typeOf(F.L).is<Promise<Matrix<"float32">>>();
  typeOf(await F.permutation).is<number[]>();
  typeOf(await F.solve(singles, { signal })).is<Float32Array>();
  typeOf(await F.solve(Z)).is<Matrix<"complex64">>();
  typeOf(await F.inverse({ threads: 1, signal })).is<Matrix<"float32">>();
  typeOf(await F.rcond({ norm: "inf", signal })).is<number>();
  typeOf(await (await async.cholesky(Z)).det()).is<Complex>();
  typeOf(await (await async.ldl(A)).solve([1, 2, 3])).is<Float64Array>();

  const band = await async.cholesky(async.BandMatrix.from(S, { lower: 1, upper: 1 }));
  typeOf(await band.solve(singles)).is<Float32Array>();
  typeOf(await band.L).is<ReturnType<typeof sync.cholesky<sync.BandMatrix<"float32">>>["L"]>();

  const Q = await async.qr(S, { pivoting: true });
  typeOf(await Q.R).is<Matrix<"float32">>();
  typeOf(await Q.solve(singles)).is<Float32Array>();
  typeOf(await Q.applyQ(A, { side: "right", signal })).is<Matrix<"float64">>();
  typeOf(await (await async.lq(A)).solve([1, 2, 3])).is<Float64Array>();
  typeOf(await (await async.ql(Z)).applyQ(S)).is<Matrix<"complex64">>();
  typeOf(await (await async.rq(S)).applyQ(S)).is<Matrix<"float32">>();

  // @ts-expect-error A factor must be awaited.
  F.L.get(0, 0);
  // @ts-expect-error LU has no Q.
  F.applyQ(A);
  // @ts-expect-error The options of methods are checked.
  Q.applyQ(A, { side: "top" });
  // @ts-expect-error Each method has its own.
  F.solve(A, { side: "left" });
}

export async function generic<D extends sync.DType>(X: Matrix<D>, Y: sync.MatrixLike): Promise<unknown[]> {
  return [await async.matmul(X, X), await (await async.lu(X)).solve(X), await async.solve(Y, Y)];
}

export const options: sync.SolveOptions & Abortable = { precision: "mixed", signal };

// @ts-expect-error A result must be awaited.
export const early: Float64Array = async.solve(A, [1, 2, 3]);
// @ts-expect-error Options are checked.
async.solve(A, A, { assume: "spd" });
// @ts-expect-error So are their keys.
async.inv(A, { singal: signal });
// @ts-expect-error A controller is no signal.
async.inv(A, { signal: new AbortController() });
// @ts-expect-error A synchronous call cannot be aborted.
sync.inv(A, { signal });
// @ts-expect-error The largest entry gives no condition number.
async.cond(A, "max");
// @ts-expect-error An operand is missing.
async.matmul(A);
// @ts-expect-error A string is no matrix.
async.det("A");
