/** The public interface of `ashlar/sparse`. */

export { type Eigenpairs, type EigshOptions, eigsh } from "./eigsh.js";
export type { LinearOperator, VectorFunction } from "./problem.js";
export { type CaGmresOptions, type CaGmresReport, caGmres, cg, type GmresOptions, gmres } from "./solvers.js";
export { SparseMatrix } from "./sparse-matrix.js";
export type { IterativeOptions, Solution } from "./systems.js";
