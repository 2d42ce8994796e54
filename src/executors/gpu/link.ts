/** The GPU's worker, as the calling thread sees it. */

import type { Backend } from "../../kernels/backend.js";
import { messageOf, ResourceError } from "../../matrix/errors.js";
import type { Thread } from "../../platform/thread.js";
import { startThread } from "../../platform/threads.js";
import { LANES } from "../../tasks/task.js";
import type { Graph } from "../threads/graph.js";
import { HEALTH_CHECK_MS } from "../threads/pool.js";
import type { Counters, JoinRequest, Limits, Opening, WorkerStart } from "./protocol.js";
import type { GpuAdapter } from "./reports.js";

export class GpuLink {
  private latest = { backend: new WeakRef<object>(this), id: 0 };
  private isClosed = false;

  private constructor(
    private readonly thread: Thread,
    private readonly program: string,
    private readonly start: WorkerStart,
    readonly adapters: readonly GpuAdapter[],
    readonly limits: Limits,
  ) {}

  static async open(program: string, devices: readonly string[]): Promise<GpuLink> {
    const start: WorkerStart = { devices, busy: new Int32Array(new SharedArrayBuffer(4)) };
    let thread: Thread | undefined;
    const opening = await new Promise<Opening>((resolve) => {
      thread = startThread(program, start, {
        onMessage: (message) => resolve(message as Opening),
        onFailure: (failure) => resolve({ failure }),
      });
      thread.keepProcessAlive(true);
    }).catch((thrown) => ({ failure: messageOf(thrown) }));
    thread?.keepProcessAlive(false);
    if ("limits" in opening) return new GpuLink(thread as Thread, program, start, opening.adapters, opening.limits);
    thread?.end();
    throw new ResourceError(`No GPU can be used: ${opening.failure.replace(/\.$/, "")}, or use target: "cpu".`);
  }

  serves(program: string, devices: readonly string[]): boolean {
    return this.thread.isAlive() && program === this.program && String(devices) === String(this.start.devices);
  }

  join({ memory }: Graph, backend: Backend, words: number, counters: Counters, log?: Float64Array): void {
    if (this.latest.backend.deref() !== backend)
      this.latest = { backend: new WeakRef(backend), id: this.latest.id + 1 };
    if (this.isClosed) throw new ResourceError("The GPU was closed during this call.");
    const handle = { ...backend.handle, blas: undefined };
    const request: JoinRequest = {
      memory,
      backend: handle,
      backendId: this.latest.id,
      words,
      counters: counters.memory,
      log,
    };
    Atomics.store(this.start.busy, 0, 1);
    this.thread.send(request, []);
  }

  checkHealth(): void {
    if (!this.thread.isAlive()) throw new ResourceError("The GPU's worker has ended. Call enableGpu again.");
  }

  /** Returns when the worker has left a graph that has been stopped. */
  leave(graph: Graph): void {
    graph.offer(LANES.device, 1);
    while (Atomics.wait(this.start.busy, 0, 1, HEALTH_CHECK_MS) !== "not-equal" && this.thread.isAlive());
    if (this.isClosed) this.thread.end();
  }

  /** Ends the worker. A callback may close the link during a call, in which case `leave` ends the worker afterwards. */
  close(): void {
    this.isClosed = true;
    if (Atomics.load(this.start.busy, 0) === 0) this.thread.end();
  }
}
