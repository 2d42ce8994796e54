/** The public interface of `ashlar`. */

export type { Refinement } from "./algorithms/mixed/report.js";
export { add, dot, matmul, scale, subtract, trace } from "./api/arithmetic.js";
export { type CholeskyFactorization, cholesky } from "./api/cholesky.js";
export { type CondKind, cond } from "./api/cond.js";
export { det, slogdet } from "./api/det.js";
export { type BalanceOptions, type Eigensystem, eig, eigvals } from "./api/eig.js";
export {
  type Eigh,
  type EighOptions,
  eigh,
  eighTridiagonal,
  eigvalsh,
  type Subset,
  type Tridiagonal,
  type TridiagonalOptions,
  tridiagonalize,
} from "./api/eigh.js";
export type { LogDeterminant, RcondOptions } from "./api/factorization.js";
export { inv, rcond } from "./api/inv.js";
export { type LdlFactorization, ldl } from "./api/ldl.js";
export { type LeastSquares, type LstsqOptions, lstsq } from "./api/lstsq.js";
export { type LuFactorization, lu } from "./api/lu.js";
export { type NormKind, norm } from "./api/norm.js";
export type { Options } from "./api/options.js";
export type { ApplyOptions } from "./api/orthogonal.js";
export type { LuOptions } from "./api/pivoting.js";
export { type Polar, polar } from "./api/polar.js";
export {
  type LqFactorization,
  lq,
  type QlFactorization,
  type QrFactorization,
  type QrOptions,
  ql,
  qr,
  type RqFactorization,
  rq,
} from "./api/qr.js";
export { nullSpace, pinv, type RankOptions, rank } from "./api/rank.js";
export { type HessenbergForm, hessenberg, type SchurForm, schur } from "./api/schur.js";
export { configure, type Info, info, type Settings } from "./api/settings.js";
export { type SolveOptions, solve } from "./api/solve.js";
export { type Svd, type SvdOptions, svd, svdvals } from "./api/svd.js";
export { BandMatrix } from "./matrix/band-matrix.js";
export {
  ArgumentError,
  AshlarError,
  ConvergenceError,
  type ErrorCode,
  NonFiniteError,
  NotHermitianError,
  NotPositiveDefiniteError,
  ParseError,
  ResourceError,
  ShapeError,
  SingularMatrixError,
} from "./matrix/errors.js";
export { Matrix, type Order, type Vector } from "./matrix/matrix.js";
export type { MatrixLike } from "./matrix/matrix-like.js";
export type { Complex, DType, Scalar } from "./matrix/scalar.js";
export type { Uplo } from "./matrix/structure.js";
export type { Trace, TraceEvent } from "./runtime/tracing/trace.js";
