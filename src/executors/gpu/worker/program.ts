/**
 * The program of the worker that serves the GPUs. A worker is needed because WebGPU answers on an event loop, and the
 * calling thread's is blocked during a call.
 */

import { Core } from "../../../kernels/core.js";
import { openBackend } from "../../../kernels/open.js";
import { messageOf } from "../../../matrix/errors.js";
import { isTerminating, withLocksAsync } from "../../../platform/termination-lock.js";
import { workerContext } from "../../../platform/worker-context.js";
import { listenToParent, sendToParent, startWith } from "../../../platform/worker-side.js";
import { Graph, IO_THREAD } from "../../threads/graph.js";
import { Counters, type JoinRequest, type Limits, type Opening, type WorkerStart } from "../protocol.js";
import { Commands } from "./commands.js";
import { Device } from "./device.js";
import { serve } from "./serve.js";
import { DeviceTimer } from "./timer.js";

const devices: Device[] = [];
let host: { readonly id: number; readonly core: Core } | undefined;

startWith((start: WorkerStart) => async () => {
  listenToParent(async (request: JoinRequest) => {
    const graph: Graph = new Graph(request.memory, IO_THREAD, () => {
      if (graph.isStopped) throw new Error("The call was stopped.");
    });
    await withLocksAsync(workerContext.terminationLocks, () => serveCall(start, request, graph)).catch((thrown) =>
      fail(graph, thrown),
    );
    Atomics.store(start.busy, 0, 0);
    Atomics.notify(start.busy, 0);
  });
  const opening = withLocksAsync(workerContext.terminationLocks, () => open(start));
  sendToParent(await opening.catch((thrown): Opening => ({ failure: messageOf(thrown) })), []);
});

/** Opens the devices that are not open, or have been lost. */
async function open(start: WorkerStart): Promise<Opening> {
  for (const [i, choice] of start.devices.entries()) {
    if (!devices[i] || devices[i].loss) devices[i] = await Device.open(choice);
  }
  const least = (key: keyof Limits): number => Math.min(...devices.map(({ limits }) => limits[key]));
  return {
    adapters: devices.map(({ adapter }) => adapter),
    limits: {
      slabs: least("slabs"),
      slabBytes: least("slabBytes"),
      threads: least("threads"),
      workgroupBytes: least("workgroupBytes"),
    },
  };
}

async function serveCall(start: WorkerStart, request: JoinRequest, graph: Graph): Promise<void> {
  const { backend, backendId, words, counters, log } = request;
  await open(start);
  if (host?.id !== backendId) host = { id: backendId, core: new Core(openBackend(backend)) };
  const call = {
    core: host.core,
    words,
    counters: new Counters(counters),
    fail: (thrown: unknown) => fail(graph, thrown),
  };
  const queues = devices.map((device, i) => new Commands(device, call, log && new DeviceTimer(log, i)));
  try {
    await serve(graph, queues, () => graph.isStopped || isTerminating(workerContext.terminationLocks));
  } finally {
    await Promise.all(queues.map((commands) => commands.close()));
  }
}

function fail(graph: Graph, thrown: unknown): void {
  graph.fail(`The GPU has failed: ${messageOf(thrown).trim()} The inputs are as they were.`);
}
