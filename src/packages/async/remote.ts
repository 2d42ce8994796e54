/** Calls a routine on the coordinator, and wraps a result that has methods in a proxy that calls those there too. */

import { openedGpu } from "../../planning/gpu/opened.js";
import { Call, type InstanceSlot } from "./call.js";
import { CapturedArguments } from "./capture.js";
import type { Instance } from "./protocol.js";
import { enqueue } from "./queue.js";
import { decodeFields, type Reviver } from "./wire.js";

export function callRemotely(name: string, args: readonly unknown[], slot?: InstanceSlot): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const capture = new CapturedArguments(name, args);
    if (capture.signal?.aborted) reject(capture.signal.reason);
    else enqueue(new Call(name, capture, slot, reviver(capture.gpu !== undefined), resolve, reject));
  });
}

function reviver(isFromGpu: boolean): Reviver {
  return (wire) => proxyOf(wire as Instance, isFromGpu);
}

/** A proxy with the public members of an instance. Its properties are fetched when they are first read. */
function proxyOf(instance: Instance, isFromGpu: boolean): object {
  const slot: InstanceSlot = { instance: { ...instance, results: [] } };
  const { methods, properties, description } = instance;
  const proxy: Record<PropertyKey, unknown> = { ...decodeFields(instance.results, reviver(isFromGpu)) };
  for (const name of methods) proxy[name] = (...args: unknown[]): Promise<unknown> => callRemotely(name, args, slot);
  for (const name of properties) {
    let value: Promise<unknown> | undefined;
    // A factor may be formed on the GPU, which a new coordinator opens only for a call that names it.
    const fetch = (): Promise<unknown> =>
      callRemotely(name, isFromGpu && openedGpu() ? [{ target: "gpu" }] : [], slot).catch((thrown) => {
        value = undefined;
        throw thrown;
      });
    Object.defineProperty(proxy, name, { get: () => (value ??= fetch()) });
  }
  return Object.defineProperty(proxy, Symbol.for("nodejs.util.inspect.custom"), {
    value: () => `async ${description}`,
  });
}
