/** The public interface of `ashlar`. */

export type { Refinement } from "../../algorithms/systems/refinement.js";
export type { Trace, TraceEvent } from "../../executors/tracing/trace.js";
export { BandMatrix } from "../../matrix/band-matrix.js";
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
} from "../../matrix/errors.js";
export type { MatrixLike } from "../../matrix/matrix.js";
export { Matrix, type Order, type Vector } from "../../matrix/matrix.js";
export type { Complex, DType, Scalar } from "../../matrix/scalar.js";
export type { Uplo } from "../../matrix/structure.js";
export type { Options } from "../../planning/options.js";
export type { Settings } from "../../planning/requested.js";
export type { LuOptions } from "./arguments/pivoting.js";
export { add, dot, matmul, scale, subtract, trace } from "./arithmetic.js";
export { type CholeskyFactorization, cholesky } from "./cholesky.js";
export { type CondKind, cond } from "./cond.js";
export { det, slogdet } from "./det.js";
export { type BalanceOptions, type Eigensystem, eig, eigvals } from "./eig.js";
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
} from "./eigh.js";
export type { LogDeterminant, RcondOptions } from "./factorization.js";
export { inv, rcond } from "./inv.js";
export { type LdlFactorization, ldl } from "./ldl.js";
export { type LeastSquares, type LstsqOptions, lstsq } from "./lstsq.js";
export { type LuFactorization, lu } from "./lu.js";
export { type NormKind, norm } from "./norm.js";
export type { ApplyOptions } from "./orthogonal.js";
export { type Polar, polar } from "./polar.js";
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
} from "./qr.js";
export { nullSpace, pinv, type RankOptions, rank } from "./rank.js";
export { type HessenbergForm, hessenberg, type SchurForm, schur } from "./schur.js";
export { configure, type Info, info } from "./settings.js";
export { type SolveOptions, solve } from "./solve.js";
export { type Svd, type SvdOptions, svd, svdvals } from "./svd.js";
