/**
 * Takes the GPU's ready tasks from the graph in waves. The tasks of one wave are independent, so those that share a
 * shader become one dispatch. A device runs its commands in order, so a task counts as finished once it is encoded, and
 * only a download has to wait for the device.
 */

import { LANES } from "../../../tasks/task.js";
import type { Graph } from "../../threads/graph.js";
import type { Decoded } from "../../threads/records.js";
import { deviceOf, TRANSFERS } from "../protocol.js";
import type { Commands } from "./commands.js";

/**
 * The limits on one wave. A larger wave would keep an urgent task waiting, and could run so long that the system resets
 * the GPU as hung.
 */
const WAVE = { tasks: 1024, work: 2 ** 32 } as const;

/** How often an idle worker checks whether it is to end. */
const POLL_MS = 50;

export async function serve(graph: Graph, queues: readonly Commands[], isOver: () => boolean): Promise<void> {
  const [control, word] = graph.offersOf(LANES.device);
  for (let seen = Atomics.load(control, word); !isOver(); seen = Atomics.load(control, word)) {
    const wave = takeWave(graph);
    if (wave.length === 0) await Atomics.waitAsync(control, word, seen, POLL_MS).value;
    encode(graph, wave, queues);
    for (const commands of queues) if (commands.isDue) commands.submit();
    for (const commands of queues) await commands.throttle();
  }
}

/**
 * The next wave. Urgent tasks form a wave of their own, so that the next panel reaches the host before the bulk of an
 * update runs.
 */
function takeWave(graph: Graph): number[] {
  const wave: number[] = [];
  let work = 0;
  for (const below of [0, Infinity]) {
    for (let node = graph.take(LANES.device, below); node !== undefined; node = graph.take(LANES.device, below)) {
      work += graph.workOf(node);
      if (wave.push(node) === WAVE.tasks || work >= WAVE.work) break;
    }
    if (wave.length > 0) break;
  }
  return wave;
}

function encode(graph: Graph, wave: readonly number[], queues: readonly Commands[]): void {
  const batches = queues.map(() => new Map<number, { tasks: Decoded[]; work: number }>());
  const encoded: number[] = [];
  for (const node of wave) {
    const task = graph.taskOf(node);
    const { id, reads, writes } = task;
    const device = deviceOf((id === TRANSFERS.download ? reads : writes)[0].address);
    if (id === TRANSFERS.download) queues[device].download(reads[0], writes[0], () => graph.finish(node));
    else if (id === TRANSFERS.upload) queues[device].upload(reads[0], writes[0]);
    else if (id === TRANSFERS.reserve) queues[device].reserve(writes[0]);
    else {
      const batch = batches[device].get(id) ?? { tasks: [], work: 0 };
      batch.tasks.push(task);
      batch.work += graph.workOf(node);
      batches[device].set(id, batch);
    }
    if (id !== TRANSFERS.download) encoded.push(node);
  }
  for (const [device, byShader] of batches.entries()) {
    for (const [id, { tasks, work }] of byShader) queues[device].dispatch(id, tasks, work);
  }
  for (const node of encoded) graph.finish(node);
}
