/** The public interface of `ashlar/blas`. */

export { gemmBatched } from "./batched.js";
export { add, copy, fill, scale, scaleRowsCols } from "./entrywise.js";
export { gbmm, gbmv, gemm, gemmt, gemv, hbmm, hbmv, hemm, hemv, symm, symv } from "./multiply.js";
export { her2k, herk, syr2k, syrk } from "./rank-update.js";
export { tbmm, tbsm, trmm, trsm } from "./triangular.js";
export type { Coefficient, Output } from "./update.js";
