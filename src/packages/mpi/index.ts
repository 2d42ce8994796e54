/** The public interface of `ashlar/mpi`. */

export type { Traffic } from "../../executors/mpi/traffic.js";
export { descinit, gridinit, numroc, type ProcessGrid } from "./descriptors.js";
export { DistributedMatrix } from "./distributed-matrix.js";
export { type DryRunOptions, dryRun } from "./dry-run.js";
export type { DistributionOptions } from "./options.js";
export * from "./scalapack.js";
export { DistributedSparseMatrix } from "./sparse/matrix.js";
export { init, type MakerOptions, type World } from "./world.js";
