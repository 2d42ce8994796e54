// The BLAS and band matrices on one grid, and with each operand in a place of its own.

import { MPICH, OPEN_MPI } from "../../support/mpi.js";
import { describeJob } from "./support.js";

const share = { stride: 13, parts: 3 };

await describeJob("blas", OPEN_MPI, { grid: [2, 2], share });
await describeJob("blas", MPICH, {
  grid: [2, 1],
  share,
  isMixed: true,
  note: "wasm, and tiles that no operand has",
  env: { ASHLAR_BACKEND: "wasm" },
  options: { tileSize: 5 },
});
