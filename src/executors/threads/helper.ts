/** The program of a thread that helps with a call. */

import "../../tasks/operations/blas.js";
import "../../tasks/operations/condensing.js";
import "../../tasks/operations/elimination.js";
import "../../tasks/operations/entrywise.js";
import "../../tasks/operations/functions.js";
import "../../tasks/operations/orthogonal.js";
import "../../tasks/operations/schur.js";
import "../../tasks/operations/sparse.js";
import "../../tasks/operations/spectral.js";
import "../disk/operations.js";

import { Core } from "../../kernels/core.js";
import { openBackend } from "../../kernels/open.js";
import { startWith } from "../../platform/worker-side.js";
import { Graph, IO_THREAD } from "./graph.js";
import type { HelperStart } from "./pool.js";

startWith(({ thread, backend, memory }: HelperStart) => {
  const core = new Core(openBackend(backend));
  const onStall = (): void => {
    if (graph.isStopped) throw new Error("The call was stopped.");
  };
  // The I/O thread has no core of its own to keep.
  const graph: Graph = new Graph(
    memory,
    thread,
    onStall,
    thread === IO_THREAD ? undefined : core.backend.host?.yieldCore,
  );
  return (): void => graph.serve(core);
});
