/**
 * Most of the time that an import takes in Node goes to reading text. So only a front loads at first, and it requires
 * the engine behind it when it first reads one of that engine's exports.
 */

/** The folders and files of each front, by the name of its engine. */
const FRONTS = {
  // The checks of arguments, and the loops for tiny matrices.
  engine: [
    "src/algorithms/lu/panels.ts",
    "src/algorithms/solving/determinant.ts",
    "src/algorithms/tiny.ts",
    "src/algorithms/tuning.ts",
    "src/executors/tuning.ts",
    "src/kernels/tuning.ts",
    "src/matrix/",
    "src/packages/ashlar/",
    "src/planning/gpu/opened.ts",
    "src/planning/machine.ts",
    "src/planning/options.ts",
    "src/planning/requested.ts",
    "src/planning/run.ts",
    "src/planning/trace.ts",
    "src/planning/tuning.ts",
    "src/platform/builtins.ts",
    "src/platform/memory.ts",
    "src/tasks/operand.ts",
  ],
  // The class of sparse matrices, which `ashlar/async` exports, without its products.
  "sparse-engine": [
    "src/packages/sparse/sparse-matrix.ts",
    "src/packages/sparse/storage/assembly.ts",
    "src/packages/sparse/storage/csr.ts",
  ],
} as const;

export type EngineName = keyof typeof FRONTS;

export const ENGINES = Object.keys(FRONTS) as EngineName[];

/** The libraries that load no engine when they are imported. */
export const LIGHT_LIBRARIES: readonly string[] = ["index", "async", "interop"];

/** Undefined for a file that is in no front. */
export function engineBehind(file: string): EngineName | undefined {
  return ENGINES.find((engine) => FRONTS[engine].some((prefix) => file.startsWith(prefix)));
}
