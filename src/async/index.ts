/** The public interface of `ashlar/async`: the routines of `ashlar`, `ashlar/sparse` and `ashlar/spectral`, run on a worker. */

import type { ReductionOption } from "../api/reduction.js";
import type { CondKind, EighOptions, Info, NormKind, Options, Settings } from "../index.js";
import type { CaGmresOptions, CaGmresReport, GmresOptions, IterativeOptions } from "../sparse/index.js";
import { binary, iterative, remote, unary } from "./derive.js";
import type { Eigsh, IterativeSolver, Matmul, Spectrum, WithKind } from "./types.js";

export type * from "../index.js";
export { BandMatrix } from "../matrix/band-matrix.js";
export {
  ArgumentError,
  AshlarError,
  ConvergenceError,
  NonFiniteError,
  NotHermitianError,
  NotPositiveDefiniteError,
  ParseError,
  ResourceError,
  ShapeError,
  SingularMatrixError,
} from "../matrix/errors.js";
export { Matrix } from "../matrix/matrix.js";
export type {
  CaGmresOptions,
  CaGmresReport,
  Eigenpairs,
  EigshOptions,
  GmresOptions,
  IterativeOptions,
  Solution,
} from "../sparse/index.js";
export { SparseMatrix } from "../sparse/sparse-matrix.js";
export type * from "../spectral/index.js";
export type { Abortable, Async } from "./types.js";

export const add = binary(remote("add"));
export const dot = binary(remote("dot"));
export const eighTridiagonal = binary(remote("eighTridiagonal"));
export const lstsq = binary(remote("lstsq"));
export const matmul: Matmul = remote("matmul") as never;
export const scale = binary(remote("scale"));
export const solve = binary(remote("solve"));
export const subtract = binary(remote("subtract"));

export const cholesky = unary(remote("cholesky"));
export const det = unary(remote("det"));
export const eig = unary(remote("eig"));
export const eigh = unary(remote("eigh"));
export const eigvals = unary(remote("eigvals"));
export const hessenberg = unary(remote("hessenberg"));
export const inv = unary(remote("inv"));
export const ldl = unary(remote("ldl"));
export const lq = unary(remote("lq"));
export const lu = unary(remote("lu"));
export const nullSpace = unary(remote("nullSpace"));
export const pinv = unary(remote("pinv"));
export const polar = unary(remote("polar"));
export const ql = unary(remote("ql"));
export const qr = unary(remote("qr"));
export const rank = unary(remote("rank"));
export const rcond = unary(remote("rcond"));
export const rq = unary(remote("rq"));
export const schur = unary(remote("schur"));
export const slogdet = unary(remote("slogdet"));
export const svd = unary(remote("svd"));
export const trace = unary(remote("trace"));
export const tridiagonalize = unary(remote("tridiagonalize"));

// Inferred types would be declared as `Float64Array<ArrayBufferLike>`, which TypeScript before 5.7 cannot read.
export const eigvalsh: Spectrum<EighOptions> = unary(remote("eigvalsh"));
export const svdvals: Spectrum<Options & ReductionOption> = unary(remote("svdvals"));

export const caGmres: IterativeSolver<CaGmresOptions, CaGmresReport> = iterative("caGmres");
export const cg: IterativeSolver<IterativeOptions> = iterative("cg");
export const eigsh: Eigsh = iterative("eigsh");
export const gmres: IterativeSolver<GmresOptions> = iterative("gmres");

export const keca = unary(remote("keca"));
export const kernelPca = unary(remote("kernelPca"));
export const pca = unary(remote("pca"));
export const permutedQr = unary(remote("permutedQr"));
export const powerMethod = unary(remote("powerMethod"));
export const rbfKernel = unary(remote("rbfKernel"));

export const cond: WithKind<CondKind, Options> = remote("cond") as never;
export const norm: WithKind<NormKind, Options> = remote("norm") as never;

/** Sets the defaults of later asynchronous calls. The synchronous `configure` sets those of both kinds. */
export const configure: (settings: Settings) => Promise<void> = remote("configure") as never;
/** What asynchronous calls use, and why not more. */
export const info: () => Promise<Info> = remote("info") as never;
