/** The life of a thread that helps with a call. The build makes its program from this and the families of operations. */

import { Core } from "../../kernels/core.js";
import { openBackend } from "../../kernels/open.js";
import { startWith } from "../../platform/worker-side.js";
import { Graph, PORTER } from "./graph.js";
import type { HelperStart } from "./pool.js";

export function runHelper(): void {
  startWith(({ thread, backend, memory }: HelperStart) => {
    const core = new Core(openBackend(backend));
    const onStall = (): void => {
      if (graph.isStopped) throw new Error("The call was stopped.");
    };
    // The porter has no core of its own to keep.
    const yieldCore = thread === PORTER ? undefined : core.backend.host?.yieldCore;
    const graph: Graph = new Graph(memory, thread, onStall, yieldCore);
    return (): void => graph.serve(core);
  });
}
