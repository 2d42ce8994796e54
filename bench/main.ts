/** `npm run bench`: see docs/performance.md for the method. */

import { cpus } from "node:os";
import { configure, type DType, info } from "ashlar";
import { Argument, Option, program } from "commander";
import { dtypes } from "../src/matrix/scalar.js";
import { FACTORIZATIONS } from "./factor/problem.js";
import { outOfCore } from "./out-of-core.js";
import { type RoutineName, routines } from "./routines.js";
import { startup } from "./startup.js";
import { versusMlMatrix } from "./versus-ml-matrix.js";
import { type Case, versusNumpy } from "./versus-numpy.js";
import { versusScalapack } from "./versus-scalapack.js";
import { volume } from "./volume.js";

interface Flags {
  routine?: RoutineName[];
  size?: string[];
  dtype?: DType[];
  backend?: Case["backend"];
  threads?: number;
  rounds?: number;
  memory: string;
}

const DEFAULT_PARTS = ["numpy", "ml-matrix", "startup"];
const PARTS = [...DEFAULT_PARTS, "mpi", "disk", "volume"];
const SMALL_SIZES = [2, 3, 4, 6, 8, 12, 16, 24, 32, 40, 64, 128, 512];

program
  .addArgument(new Argument("[parts...]", "what to compare with").choices(PARTS).default(DEFAULT_PARTS))
  .addOption(new Option("--routine <names...>").choices(Object.keys(routines)))
  .option("--size <n...>")
  .addOption(new Option("--dtype <types...>").choices(dtypes))
  .addOption(new Option("--backend <name>").choices(info().backends))
  .option("--threads <count>", "for both sides", Number)
  .option("--rounds <count>", "runs of each side (default: 7, and 2 for mpi and disk)", Number)
  .option("--memory <size>", "the budget for disk", "256MiB")
  .parse();

const flags = program.opts<Flags>();
const parts: string[] = program.processedArgs[0];
const names = flags.routine ?? (Object.keys(routines) as RoutineName[]);
const sizes = flags.size?.map(Number);
const [rounds, longRounds] = [flags.rounds ?? 7, flags.rounds ?? 2];
configure({ threads: flags.threads, backend: flags.backend });
const { kernels: backend, backends, threads } = info();

/** By default, matmul also runs in two more types and on the other back ends. */
function casesOf(routine: RoutineName): Case[] {
  const isProduct = routine === "matmul";
  const types = flags.dtype ?? (isProduct ? (["float64", "float32", "complex128"] as const) : (["float64"] as const));
  const others = isProduct && !flags.backend ? backends.filter((other) => other !== backend) : [];
  return (sizes ?? [isProduct ? 2000 : 4000]).flatMap((n) => [
    ...types.map((dtype) => ({ routine, n, dtype, backend })),
    ...others.map((other) => ({ routine, n, dtype: types[0], backend: other })),
  ]);
}

const bestOf = parts.some((part) => DEFAULT_PARTS.includes(part)) ? `, best of ${rounds}` : "";
console.log(`${cpus()[0]?.model}, ${threads} threads, Node ${process.versions.node}${bestOf}`);
if (parts.includes("numpy")) await versusNumpy(names.flatMap(casesOf), rounds);
if (parts.includes("ml-matrix")) versusMlMatrix(names, sizes ?? SMALL_SIZES, rounds);
if (parts.includes("startup")) startup(rounds);
if (parts.includes("mpi")) {
  const factorizations = FACTORIZATIONS.filter((name) => names.includes(name));
  versusScalapack(factorizations, sizes ?? [8000], longRounds);
}
if (parts.includes("disk")) {
  outOfCore(sizes ?? [12_000], flags.memory, ["--threads", String(threads), "--backend", backend], longRounds);
}
if (parts.includes("volume")) volume(flags.routine ?? ["lu", "cholesky", "matmul"], sizes ?? [32_768]);
