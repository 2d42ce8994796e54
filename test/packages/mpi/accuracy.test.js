// The accuracy table on distributed matrices.

import { MPICH, OPEN_MPI, OPEN_MPI_TCP } from "../../support/mpi.js";
import { describeRows } from "./support.js";

describeRows("mpi", "accuracy", {
  "1×2": OPEN_MPI_TCP,
  "2×1": MPICH,
  "1×3": MPICH,
  "3×1": OPEN_MPI,
  "2×2": OPEN_MPI,
  "2×3": OPEN_MPI,
});
