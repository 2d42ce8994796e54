import { describe } from "node:test";
import { needsGpu } from "../../support/gpu.js";
import { OPEN_MPI } from "../../support/mpi.js";
import { describeJob } from "./support.js";

describe("on GPUs", needsGpu(), async () => {
  await describeJob("gpu", OPEN_MPI, { grid: [1, 2], dtype: "float32", gpu: { sharing: "dynamic" } });
  await describeJob("gpu", OPEN_MPI, { grid: [2, 1], dtype: "complex64", gpu: { memory: 1024 } });
});
