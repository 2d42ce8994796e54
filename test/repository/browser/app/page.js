// A page that uses every entry point, and has a worker of its own.

import * as ashlar from "ashlar";
import * as async from "ashlar/async";
import { gemm } from "ashlar/blas";
import { hilbert, laplacian3d } from "ashlar/gallery";
import { toNdarray } from "ashlar/interop";
import * as io from "ashlar/io";
import { dgesv } from "ashlar/lapack";
import { sweep } from "./sweep.js";

globalThis.app = {
  ashlar,
  async,
  subpaths: { gemm, hilbert, laplacian3d, toNdarray, io, dgesv },
  sweep,
  startWorker: () => new Worker(new URL("./worker.js", import.meta.url), { type: "module" }),
};
