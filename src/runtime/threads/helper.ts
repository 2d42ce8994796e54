/** The program of a thread that helps with a call. */

import "../operations/basic.js";
import "../operations/functions.js";
import "../operations/orthogonal.js";
import "../operations/schur.js";
import "../operations/sparse.js";
import "../operations/spectral.js";
import "../operations/transfers.js";

import { Core } from "../../kernels/core.js";
import { openBackend } from "../../kernels/open.js";
import { startWith } from "../../platform/worker-side.js";
import { Graph, PORTER } from "./graph.js";
import type { HelperStart } from "./pool.js";

startWith(({ thread, backend, memory }: HelperStart) => {
  const core = new Core(openBackend(backend));
  const onStall = (): void => {
    if (graph.isStopped) throw new Error("The call was stopped.");
  };
  // The porter has no core of its own to keep.
  const graph: Graph = new Graph(memory, thread, onStall, thread === PORTER ? undefined : core.backend.host?.yieldCore);
  return (): void => graph.serve(core);
});
