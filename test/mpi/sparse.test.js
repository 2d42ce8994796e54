import { OPEN_MPI } from "../support/mpi.js";
import { describeJob } from "./support.js";

await describeJob("suites/sparse.js", OPEN_MPI, { grid: [3, 1] });
