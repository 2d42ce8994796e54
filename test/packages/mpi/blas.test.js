// The BLAS and band matrices on a grid, where the accuracy table does not reach.

import { OPEN_MPI } from "../../support/mpi.js";
import { describeJob } from "./support.js";

await describeJob("blas", OPEN_MPI, { grid: [2, 2] });
