/** One call of a routine or a method, from its arguments to its promise. */

import { openedGpu } from "../../planning/gpu/opened.js";
import type { SparseMatrix } from "../sparse/sparse-matrix.js";
import { Capture } from "./capture.js";
import type { Instance, Notice, Reply } from "./protocol.js";
import { enqueue } from "./queue.js";
import { watch } from "./signals.js";
import { sparseLike } from "./sparse.js";
import { decode, decodeFields, type Reviver } from "./wire.js";

/** Keeps an instance between the calls of its methods. It is empty while that is lent, and if it was lost then. */
export interface Holder {
  instance: Instance | undefined;
}

export function callRemotely(name: string, args: readonly unknown[], holder?: Holder): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const capture = new Capture(name, args);
    if (capture.signal?.aborted) reject(capture.signal.reason);
    else enqueue(new Call(name, capture, holder, resolve, reject));
  });
}

export class Call {
  /** Lets the queue drop the call, or stop it. */
  onGivenUp: (() => void) | undefined;
  private isSettled = false;
  private readonly unwatch: (() => void) | undefined;

  constructor(
    readonly name: string,
    readonly capture: Capture,
    readonly holder: Holder | undefined,
    private readonly resolve: (result: unknown) => void,
    private readonly reject: (reason: unknown) => void,
  ) {
    const { signal } = capture;
    this.unwatch = signal && watch(signal, () => this.giveUp(signal.reason));
  }

  /** As in a synchronous call, a callback that throws stops the routine. */
  notify({ callback, argument }: Notice): void {
    try {
      if (!this.isSettled) this.capture.callbacks[callback](argument);
    } catch (thrown) {
      this.giveUp(thrown);
    }
  }

  finish({ hasFailed, outcome }: Reply): void {
    const value =
      outcome.kind === "sparse"
        ? sparseLike(this.capture.sparse as SparseMatrix, outcome.matrix)
        : decode(outcome, reviver(this.capture.gpu !== undefined));
    if (!this.settle()) return;
    if (hasFailed) this.reject(value);
    else this.resolve(value);
  }

  giveUp(reason: unknown): void {
    if (!this.settle()) return;
    this.reject(reason);
    this.onGivenUp?.();
  }

  /** Whether this is the first time. */
  private settle(): boolean {
    if (this.isSettled) return false;
    this.isSettled = true;
    this.unwatch?.();
    return true;
  }
}

function reviver(isFromGpu: boolean): Reviver {
  return (wire) => proxyOf(wire as Instance, isFromGpu);
}

/** An object with the public members of an instance. Its properties are fetched when they are first read. */
function proxyOf(instance: Instance, isFromGpu: boolean): object {
  const holder: Holder = { instance: { ...instance, results: [] } };
  const { methods, properties, description } = instance;
  const proxy: Record<PropertyKey, unknown> = { ...decodeFields(instance.results, reviver(isFromGpu)) };
  for (const name of methods) proxy[name] = (...args: unknown[]): Promise<unknown> => callRemotely(name, args, holder);
  for (const name of properties) {
    let value: Promise<unknown> | undefined;
    // A factor may be formed on the GPU, which a new coordinator opens only for a call that names it.
    const fetch = (): Promise<unknown> =>
      callRemotely(name, isFromGpu && openedGpu() ? [{ target: "gpu" }] : [], holder).catch((thrown) => {
        value = undefined;
        throw thrown;
      });
    Object.defineProperty(proxy, name, { get: () => (value ??= fetch()) });
  }
  return Object.defineProperty(proxy, Symbol.for("nodejs.util.inspect.custom"), {
    value: () => `async ${description}`,
  });
}
