/** What a routine would send on a grid of any size. This needs no MPI. */

import { DryRunStore } from "../../executors/mpi/dry-run.js";
import { noTraffic, type Traffic } from "../../executors/mpi/traffic.js";
import { checkChoice, checkInteger } from "../../matrix/arguments.js";
import { FULL } from "../../matrix/band.js";
import { ArgumentError } from "../../matrix/errors.js";
import { allocate } from "../../matrix/matrix.js";
import { type DType, float64, typeOption } from "../../matrix/scalar.js";
import { inDryRun } from "../../planning/mpi.js";
import type { Placement } from "../../planning/placement.js";
import { matmul } from "../ashlar/arithmetic.js";
import { cholesky } from "../ashlar/cholesky.js";
import { lu } from "../ashlar/lu.js";
import { solve } from "../ashlar/solve.js";
import { DistributedMatrix } from "./distributed-matrix.js";
import { checkGrid, distributionOf } from "./options.js";

export interface DryRunOptions {
  /** The order of the square matrices. */
  n: number;
  grid: readonly [p: number, q: number];
  tileSize?: number;
  dtype?: DType;
  /** For "lu" and "solve". */
  pivoting?: "partial" | "tournament" | "none";
}

class DryRunMatrix extends DistributedMatrix {
  override get placement(): Placement {
    return inDryRun;
  }
}

/**
 * Routes the tasks of a real call, runs none, and returns each rank's traffic. "cholesky" reads one triangle, and
 * "solve" has one right-hand side. What depends on the entries is assumed: pivot rows are spread evenly over the
 * ranks, and the condition estimate takes its fewest steps.
 */
export function dryRun(routine: "matmul" | "lu" | "cholesky" | "solve", options: DryRunOptions): Traffic[] {
  checkChoice("The routine", routine, ["matmul", "lu", "cholesky", "solve"]);
  const type = typeOption("dryRun", options, ["n", "grid", "tileSize", "dtype", "pivoting"]) ?? float64;
  const n = checkInteger("n", options?.n, 0);
  const [p, q] = checkGrid(options.grid);
  const pivoting = checkChoice("pivoting", options.pivoting ?? "partial", ["partial", "tournament", "none"]);
  if (options.pivoting !== undefined && routine !== "lu" && routine !== "solve")
    throw new ArgumentError(`${routine} does not pivot.`);

  const shape = { type, rows: n, cols: n };
  const [distribution] = distributionOf(shape, p * q, options);
  const traffic = Array.from({ length: p * q }, noTraffic);
  const A = new DryRunMatrix(new DryRunStore({ ...shape, order: "row", distribution, reach: FULL }, traffic));
  const serial = { threads: 1 };
  if (routine === "matmul") matmul(A, A, serial);
  else if (routine === "cholesky") cholesky(A.hermitian("lower"), serial);
  else if (routine === "lu") lu(A, { ...serial, pivoting });
  else solve(A, allocate(type, n, 1), { ...serial, pivoting });
  return traffic;
}
