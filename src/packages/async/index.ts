/**
 * The public interface of `ashlar/async`: the routines of `ashlar`, `ashlar/sparse` and `ashlar/spectral`, run on a
 * worker.
 */

import type { ReductionOption } from "../ashlar/arguments/reduction.js";
import type { CondKind, EighOptions, Info, NormKind, Options, Settings } from "../ashlar/index.js";
import type { CaGmresOptions, CaGmresReport, GmresOptions, IterativeOptions } from "../sparse/index.js";
import { binary, iterative, remote, unary } from "./derive.js";
import type { Eigsh, IterativeSolver, Matmul, Spectrum, WithKind } from "./types.js";

export { BandMatrix } from "../../matrix/band-matrix.js";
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
} from "../../matrix/errors.js";
export { Matrix } from "../../matrix/matrix.js";
export type * from "../ashlar/index.js";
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

/** A + B. */
export const add = binary(remote("add"));
/** The inner product xᴴ·y of two vectors. */
export const dot = binary(remote("dot"));
/** `eigh` of the real matrix with d on its diagonal and e on each side of it, in double precision. */
export const eighTridiagonal = binary(remote("eighTridiagonal"));
/** Of all X with the least ‖A·X − B‖, the shortest. */
export const lstsq = binary(remote("lstsq"));
/** The matrix product A·B. */
export const matmul: Matmul = remote("matmul") as never;
/** α·A, in the precision of A. */
export const scale = binary(remote("scale"));
/** Solves A·X = B for a square A. */
export const solve = binary(remote("solve"));
/** A − B. */
export const subtract = binary(remote("subtract"));

/** Cholesky factorization of a Hermitian positive definite matrix. */
export const cholesky = unary(remote("cholesky"));
/** The determinant of a square matrix. */
export const det = unary(remote("det"));
/** The eigenvalues and right eigenvectors of a square matrix in memory. */
export const eig = unary(remote("eig"));
/** Eigenvalues and eigenvectors of a Hermitian matrix. */
export const eigh = unary(remote("eigh"));
/** The eigenvalues of `eig` alone, for about half the work. */
export const eigvals = unary(remote("eigvals"));
/** The Hessenberg form of a square matrix in memory. */
export const hessenberg = unary(remote("hessenberg"));
/** A⁻¹, computed in the place of A's factors. */
export const inv = unary(remote("inv"));
/** Aasen's factorization of a Hermitian matrix, or of a complex symmetric one given as `A.symmetric(uplo)`. */
export const ldl = unary(remote("ldl"));
/** LQ factorization of a matrix of any shape and rank. */
export const lq = unary(remote("lq"));
/** LU factorization of a matrix of any shape. */
export const lu = unary(remote("lu"));
/** Orthonormal columns that span the solutions of A·x = 0. */
export const nullSpace = unary(remote("nullSpace"));
/** The Moore–Penrose pseudoinverse of a matrix of any shape and rank. */
export const pinv = unary(remote("pinv"));
/** The polar decomposition of a matrix of any shape and rank. */
export const polar = unary(remote("polar"));
/** QL factorization of a matrix of any shape and rank. */
export const ql = unary(remote("ql"));
/** QR factorization of a matrix of any shape and rank. */
export const qr = unary(remote("qr"));
/** The number of singular values above the cut. */
export const rank = unary(remote("rank"));
/** An estimate of 1 / (‖A‖·‖A⁻¹‖): near 1 if A is well conditioned, and 0 if it is singular. */
export const rcond = unary(remote("rcond"));
/** RQ factorization of a matrix of any shape and rank. */
export const rq = unary(remote("rq"));
/** The Schur form of a square matrix in memory. */
export const schur = unary(remote("schur"));
/** The determinant of a square matrix as a sign and a logarithm. */
export const slogdet = unary(remote("slogdet"));
/** The singular value decomposition of a matrix of any shape. */
export const svd = unary(remote("svd"));
/** The sum of the diagonal of a square matrix. */
export const trace = unary(remote("trace"));
/** The reduction of a Hermitian matrix to a real tridiagonal one. */
export const tridiagonalize = unary(remote("tridiagonalize"));

// Inferred types would be declared as `Float64Array<ArrayBufferLike>`, which TypeScript before 5.7 cannot read.

/** The eigenvalues of `eigh` alone, in a fraction of its time. */
export const eigvalsh: Spectrum<EighOptions> = unary(remote("eigvalsh"));
/** The singular values of `svd` alone, in a fraction of its time. */
export const svdvals: Spectrum<Options & ReductionOption> = unary(remote("svdvals"));

/** As `gmres`, with fewer passes over memory: it orthogonalizes `step` vectors at once. */
export const caGmres: IterativeSolver<CaGmresOptions, CaGmresReport> = iterative("caGmres");
/** Solves A·x = b for a Hermitian positive definite A, by conjugate gradients. */
export const cg: IterativeSolver<IterativeOptions> = iterative("cg");
/** The k largest or smallest eigenpairs of a Hermitian matrix, by thick-restart Lanczos. */
export const eigsh: Eigsh = iterative("eigsh");
/** Solves A·x = b for any square A, by restarted GMRES. */
export const gmres: IterativeSolver<GmresOptions> = iterative("gmres");

/** The components of the uncentred kernel matrix that hold most of the entropy estimate. */
export const keca = unary(remote("keca"));
/** PCA of the rows of X in the space of a kernel. */
export const kernelPca = unary(remote("kernelPca"));
/** The directions in which the rows of X vary most. */
export const pca = unary(remote("pca"));
/** The eigenvalues and vectors of a Hermitian matrix. */
export const permutedQr = unary(remote("permutedQr"));
/** The eigenvalue of largest modulus, and its vector. */
export const powerMethod = unary(remote("powerMethod"));
/** The matrix of exp(−‖x − y‖²/2σ²) for the rows x and y of X. */
export const rbfKernel = unary(remote("rbfKernel"));

/** ‖A‖·‖A⁻¹‖, or Infinity if A is singular. */
export const cond: WithKind<CondKind, Options> = remote("cond") as never;
/** The Frobenius norm, or the norm of the given kind. */
export const norm: WithKind<NormKind, Options> = remote("norm") as never;

/** Sets the defaults of later asynchronous calls. The synchronous `configure` sets those of both kinds. */
export const configure: (settings: Settings) => Promise<void> = remote("configure") as never;
/** What asynchronous calls use, and why not more. */
export const info: () => Promise<Info> = remote("info") as never;
