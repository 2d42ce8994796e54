import { OPEN_MPI } from "../../support/mpi.js";
import { describeJob } from "./support.js";

await describeJob("sparse", OPEN_MPI, { grid: [3, 1] });
