import { describe } from "node:test";
import { needsGpu } from "../../support/gpu.js";
import { OPEN_MPI } from "../../support/mpi.js";
import { describeRows } from "./support.js";

describe("on GPUs", needsGpu(), () => {
  describeRows("mpi-gpu", "gpu", { "1×2": OPEN_MPI, "2×1": OPEN_MPI, "2×2": OPEN_MPI });
});
