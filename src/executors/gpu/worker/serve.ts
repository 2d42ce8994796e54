/**
 * Takes the device lane's ready tasks in waves. Those of a wave are independent, so the ones that share a shader become
 * one dispatch. A device runs its commands in order, so a task is finished once it is encoded, and only a download has
 * to wait for the device.
 */

import { LANES } from "../../../tasks/operation.js";
import type { Graph } from "../../threads/graph.js";
import type { Decoded } from "../../threads/records.js";
import { deviceOf, TRANSFERS } from "../protocol.js";
import type { Commands } from "./commands.js";

/** More would keep an urgent task waiting, and could last until the system takes the GPU for hung. */
const WAVE = { tasks: 1024, work: 2 ** 32 } as const;

/** How often a worker with nothing to do asks whether it is to end. */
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

/** While there are urgent tasks, they go alone: the next panel then reaches the host ahead of the bulk of an update. */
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
