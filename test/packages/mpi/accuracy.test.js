// The accuracy table on distributed matrices.

import { MPICH, OPEN_MPI, OPEN_MPI_TCP } from "../../support/mpi.js";
import { describeRows } from "./support.js";

const LAUNCHERS_BY_GRID = { "1×2": OPEN_MPI_TCP, "2×1": MPICH, "1×3": MPICH };

describeRows("mpi", "accuracy", (grid) => LAUNCHERS_BY_GRID[grid] ?? OPEN_MPI);
