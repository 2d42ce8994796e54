/** The program of the worker that runs the synchronous routines for `ashlar/async`. */

import { TINY } from "../../algorithms/tuning.js";
import { closeEngines, peakWorkingBytes } from "../../executors/engine.js";
import { isList } from "../../matrix/rows.js";
import { prepareThreads } from "../../planning/machine.js";
import type { Instruments } from "../../planning/options.js";
import { INSTRUMENTS } from "../../planning/options.js";
import type { Settings } from "../../planning/requested.js";
import { requested } from "../../planning/requested.js";
import { listenToParent, sendToParent, startWith } from "../../platform/worker-side.js";
import * as ashlar from "../ashlar/index.js";
import { closeGpu, openGpu } from "../gpu/session.js";
import { caGmres, cg, eigsh, gmres } from "../sparse/index.js";
import { sparseWith } from "../sparse/sparse-matrix.js";
import * as spectral from "../spectral/index.js";
import { assemble, ResultEncoder } from "./instances.js";
import type { CallbackMessage, CoordinatorStart, Reply, Request, ShutdownRequest, Wire } from "./protocol.js";
import { decode, type Reviver } from "./wire.js";

/**
 * The sparse solvers are listed one by one. A namespace object would be placed in their chunk, and so keep them all in
 * a bundle that uses one.
 */
const ROUTINES = { ...ashlar, ...spectral, caGmres, cg, eigsh, gmres };

startWith(({ stop }: CoordinatorStart) => () => {
  const checkInterrupt = (): void => {
    if (stop && Atomics.load(stop, 0) === 1) throw new Error("The call was given up.");
  };
  listenToParent((request: Request | ShutdownRequest) => answer(request, { checkInterrupt }));
});

async function answer(request: Request | ShutdownRequest, instruments: Instruments): Promise<void> {
  const { name, receiver, args = [], toReturn = [] } = request ?? {};
  const lent = receiver?.buffers ?? [];
  const reply = (hasFailed: boolean, value: unknown): void => {
    const encoder = new ResultEncoder(lent);
    const settings = name === "configure" && !hasFailed && args[0] ? (decode(args[0], revive) as Settings) : undefined;
    const outcome = encoder.encode(value);
    const spares = toReturn.filter((buffer) => !encoder.buffers.has(buffer));
    sendToParent({ hasFailed, outcome, receiver, spares, settings, workingBytes: peakWorkingBytes() } satisfies Reply, [
      ...encoder.buffers,
      ...lent,
      ...spares,
    ]);
  };
  try {
    reply(false, request ? await perform(request, instruments) : closeThreads());
  } catch (thrown) {
    reply(true, thrown);
  }
}

function closeThreads(): void {
  closeEngines();
  closeGpu();
}

async function perform({ name, receiver, args, settings, gpu }: Request, instruments: Instruments): Promise<unknown> {
  if (JSON.stringify(settings) !== JSON.stringify(requested)) ashlar.configure(settings);
  if (gpu) await openGpu(gpu);
  if (receiver || name === "info" || args.some(isBeyondTiny)) await prepareThreads();
  const owner: Record<string, unknown> = receiver ? assemble(receiver) : ROUTINES;
  const member = owner[name];
  if (typeof member !== "function") return member;
  // Only a signal or a throwing callback aborts a call. Both are options, so such a call has an options object.
  const given = args.map((wire) => {
    const value = decode(wire, revive);
    return wire.kind === "record" ? { ...(value as object), [INSTRUMENTS]: instruments } : value;
  });
  return member.apply(owner, given);
}

/**
 * Whether an argument is large enough that the call may need helper threads. The bound is low, because even a narrow
 * table can make a large kernel matrix.
 */
function isBeyondTiny(argument: Wire): boolean {
  if ("matrix" in argument) return Math.max(argument.matrix.rows, argument.matrix.cols) > TINY.order;
  return argument.kind === "plain" && isList(argument.value) && argument.value.length > TINY.order;
}

const revive: Reviver = (wire) => {
  if (wire.kind === "instance") return assemble(wire);
  if (wire.kind === "sparse") return sparseWith(wire.matrix);
  return (argument: unknown): void => sendToParent({ callback: wire.index, argument } satisfies CallbackMessage, []);
};
