import { describe } from "node:test";
import { needsGpu } from "../../support/gpu.js";
import { OPEN_MPI } from "../../support/mpi.js";
import { describeRows } from "./support.js";

describe("on GPUs", needsGpu(), () => {
  describeRows("mpi-gpu", "gpu", () => OPEN_MPI);
});
