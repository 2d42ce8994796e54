/** What a helper thread runs. The build makes its program from this file and the families of operations. */

import { Core } from "../../kernels/core.js";
import { openBackend } from "../../kernels/open.js";
import { startWith } from "../../platform/worker-side.js";
import { Graph, IO_THREAD } from "./graph.js";
import type { HelperStart } from "./pool.js";

export function runHelper(): void {
  startWith(({ thread, backend, memory }: HelperStart) => {
    const core = new Core(openBackend(backend));
    const onStall = (): void => {
      if (graph.isStopped) throw new Error("The call was stopped.");
    };
    // The I/O thread mostly waits for the disk, so it has no core to yield.
    const yieldCore = thread === IO_THREAD ? undefined : core.backend.host?.yieldCore;
    const graph: Graph = new Graph(memory, thread, onStall, yieldCore);
    return (): void => graph.serve(core);
  });
}
