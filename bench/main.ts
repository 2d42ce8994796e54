/** `npm run bench`: see docs/performance.md for the method. */

import { cpus } from "node:os";
import { configure, type DType, info } from "ashlar";
import { Argument, Option, program } from "commander";
import { dtypes, scalarType } from "../src/matrix/scalar.js";
import { BROWSER_ROUTINES } from "./browser/protocol.js";
import { BROWSER_GOAL, inBrowser } from "./browser.js";
import { CLIFFS_GOAL, crowding, layouts } from "./cliffs.js";
import { FACTORIZATIONS } from "./factor/problem.js";
import { FLAPW_GOAL, flapw } from "./flapw.js";
import { GPU_ROUTINES, onGpu } from "./gpu.js";
import { MANY_CORES_GOAL, manyCores, SIMULATED_ROUTINES } from "./many-cores.js";
import { MEMORY_GOAL, peakOfEigh } from "./memory.js";
import { orderings } from "./orderings.js";
import { outOfCore } from "./out-of-core.js";
import type { Case } from "./race.js";
import { responsiveness } from "./responsiveness.js";
import { type Routine, type RoutineName, routines } from "./routines.js";
import { SCORED_ROUTINES, scoreboard } from "./scoreboard.js";
import { SPARSE_ROUTINES, versusScipySparse } from "./sparse.js";
import { startup } from "./startup.js";
import { LEVEL_3, LEVEL_3_GOAL, versusGemm } from "./versus-gemm.js";
import { ML_MATRIX_ROUTINES, versusMlMatrix } from "./versus-ml-matrix.js";
import { versusNumpy } from "./versus-numpy.js";
import { versusScalapack } from "./versus-scalapack.js";
import { COUNTED_ROUTINES, volume } from "./volume.js";

interface Flags {
  routine?: string[];
  size?: string[];
  dtype?: DType[];
  backend?: Case["backend"];
  threads?: number;
  rounds?: number;
  memory?: string;
  target?: "cpu" | "gpu";
  devices?: number;
  plot?: string;
}

const DEFAULT_PARTS = ["numpy", "gemm", "ml-matrix", "startup", "memory"];
const PARTS = [
  ...DEFAULT_PARTS,
  "scoreboard",
  "cliffs",
  "many-cores",
  "sparse",
  "flapw",
  "orderings",
  "async",
  "browser",
  "mpi",
  "disk",
  "volume",
];
const ROUTINES = Object.keys(routines) as RoutineName[];
const SMALL_SIZES = [2, 3, 4, 6, 8, 12, 16, 24, 32, 40, 64, 128, 512];

program
  .addArgument(new Argument("[parts...]", "what to compare with").choices(PARTS).default(DEFAULT_PARTS))
  .addOption(new Option("--routine <names...>", "only these").choices([...ROUTINES, ...LEVEL_3, ...SPARSE_ROUTINES]))
  .option(
    "--size <n...>",
    "the order; for lstsq, the columns; for sparse, the side of the grid (default: each routine's own)",
  )
  .addOption(new Option("--dtype <types...>").choices(dtypes))
  .addOption(new Option("--backend <name>").choices(info().backends))
  .option("--threads <count>", "for both sides", Number)
  .option(
    "--rounds <count>",
    "runs of each side (default: 7; fewer for calls that take seconds, and more for cliffs)",
    Number,
  )
  .option("--memory <size>", "the budget for disk (default: 256MiB), or for each GPU")
  .addOption(
    new Option("--target <kind>", "gpu: set the GPU beside the processor, and nothing else").choices(["cpu", "gpu"]),
  )
  .option("--plot <file.svg>", "draw the scoreboard")
  .option("--devices <count>", "with --target gpu", Number)
  .parse();

const flags = program.opts<Flags>();
const parts: string[] = flags.target === "gpu" ? ["gpu"] : program.processedArgs[0];
const sizes = flags.size?.map(Number);
const [rounds, longRounds] = [flags.rounds ?? 7, flags.rounds ?? 2];
configure({ threads: flags.threads, backend: flags.backend });
const { kernels: backend, backends, threads } = info();

function chosen<Name extends string>(names: readonly Name[]): Name[] {
  return names.filter((name) => flags.routine?.includes(name) ?? true);
}

/** By default, matmul also runs in two more types and on the other back ends. */
function casesOf(routine: RoutineName): Case[] {
  const { size, needsDouble, isReal, isLong }: Routine = routines[routine];
  const isProduct = routine === "matmul";
  const types = flags.dtype ?? (isProduct ? (["float64", "float32", "complex128"] as const) : (["float64"] as const));
  const others = isProduct && !flags.backend ? backends.filter((other) => other !== backend) : [];
  const shared = { routine, rounds: flags.rounds ?? (isLong ? 3 : rounds) };
  const cases = (sizes ?? [size]).flatMap((n) => [
    ...types.map((dtype) => ({ ...shared, n, dtype, backend })),
    ...others.map((other) => ({ ...shared, n, dtype: types[0], backend: other })),
  ]);
  return cases.filter(
    ({ dtype }) => (!needsDouble || scalarType(dtype).precision === 8) && !(isReal && scalarType(dtype).isComplex),
  );
}

const fewer = flags.rounds ? "" : " (3 for eigenvalues and the SVD)";
const bestOf = parts.some((part) => DEFAULT_PARTS.includes(part)) ? `, best of ${rounds}${fewer}` : "";
console.log(`${cpus()[0]?.model}, ${threads} threads, Node ${process.versions.node}${bestOf}`);
const [cases, updates, small] = [chosen(ROUTINES).flatMap(casesOf), chosen(LEVEL_3), chosen(ML_MATRIX_ROUTINES)];
if (parts.includes("numpy") && cases.length > 0) await versusNumpy(cases);
if (parts.includes("gemm") && updates.length > 0) {
  await versusGemm(updates, sizes ?? [LEVEL_3_GOAL.size], flags.dtype ?? ["float64"], rounds);
}
if (parts.includes("ml-matrix") && small.length > 0) versusMlMatrix(small, sizes ?? SMALL_SIZES, rounds);
if (parts.includes("startup") && !flags.routine) startup(rounds);
if (parts.includes("memory") && chosen(["eigh"]).length > 0) for (const n of sizes ?? [MEMORY_GOAL.size]) peakOfEigh(n);
if (parts.includes("browser"))
  await inBrowser(chosen(BROWSER_ROUTINES), sizes ?? [BROWSER_GOAL.size], flags.rounds ?? 3);
if (parts.includes("sparse")) await versusScipySparse(chosen(SPARSE_ROUTINES), sizes, flags.rounds ?? 3);
if (parts.includes("gpu")) {
  const plan = { sizes, dtypes: flags.dtype ?? ["float32"], rounds: flags.rounds ?? 3 };
  await onGpu(chosen(GPU_ROUTINES), plan, { devices: flags.devices, memory: flags.memory }).catch((error) =>
    program.error(error.message),
  );
}
if (parts.includes("scoreboard")) {
  await scoreboard({
    names: chosen(SCORED_ROUTINES),
    sizes,
    dtypes: flags.dtype,
    rounds: flags.rounds,
    plot: flags.plot,
  });
}
for (const n of parts.includes("cliffs") ? (sizes ?? [CLIFFS_GOAL.size]) : []) {
  await layouts(chosen(SCORED_ROUTINES), n, flags.rounds ?? 15);
  if (chosen(["solve"]).length > 0) await crowding(n, flags.rounds ?? 9);
}
if (parts.includes("many-cores")) manyCores(chosen(SIMULATED_ROUTINES), sizes ?? [MANY_CORES_GOAL.size]);
if (parts.includes("flapw")) for (const n of sizes ?? [FLAPW_GOAL.size]) await flapw(n, flags.rounds ?? 4);
if (parts.includes("orderings")) for (const count of sizes ?? [25_000]) orderings(count);
if (parts.includes("async")) for (const n of sizes ?? [3000]) await responsiveness(n);
if (parts.includes("mpi")) versusScalapack(chosen(FACTORIZATIONS), sizes ?? [8000], longRounds);
if (parts.includes("disk")) {
  outOfCore(
    sizes ?? [12_000],
    flags.memory ?? "256MiB",
    ["--threads", String(threads), "--backend", backend],
    longRounds,
  );
}
if (parts.includes("volume")) {
  volume(flags.routine ? chosen(COUNTED_ROUTINES) : ["lu", "cholesky", "matmul"], sizes ?? [32_768]);
}
