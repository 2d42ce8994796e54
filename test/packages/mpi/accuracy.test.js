// The main routines on every grid, and the rest on some. The jobs take turns at the cases and the types.

import { MPICH, OPEN_MPI, OPEN_MPI_TCP } from "../../support/mpi.js";
import { describeJob } from "./support.js";

const JOBS = [
  [OPEN_MPI_TCP, { grid: [1, 2], derivedIn: ["float32"], note: "wasm", env: { ASHLAR_BACKEND: "wasm" } }],
  [MPICH, { grid: [2, 1], extra: "pivoting", derivedIn: ["complex64"], note: "two threads", options: { threads: 2 } }],
  [OPEN_MPI, { grid: [3, 1], extra: "pivoting" }],
  [OPEN_MPI, { grid: [2, 2], extra: "pivoting", derivedIn: ["complex128"] }],
  [OPEN_MPI, { grid: [2, 3] }],
  [MPICH, { grid: [1, 3], extra: "others", derivedIn: ["float64"], note: "an owner function", hasOwner: true }],
];

for (const [job, [launcher, setting]] of JOBS.entries()) await describeJob("accuracy", launcher, { ...setting, job });
