// Distributed matrices, their errors and their traffic, on both libraries.

import { describe } from "node:test";
import { MPICH, OPEN_MPI, OPEN_MPI_TCP } from "../../support/mpi.js";
import { describeJob } from "./support.js";

const JOBS = {
  matrices: [[OPEN_MPI, [2, 2]]],
  errors: [
    [OPEN_MPI_TCP, [3, 1]],
    [MPICH, [1, 2]],
  ],
  traffic: [
    [OPEN_MPI, [2, 2]],
    [MPICH, [2, 1]],
  ],
};

for (const [suite, jobs] of Object.entries(JOBS)) {
  describe(suite, async () => {
    for (const [launcher, grid] of jobs) await describeJob(suite, launcher, { grid });
  });
}
