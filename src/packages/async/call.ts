/** One call of a routine or a method, from its arguments to its promise. */

import type { SparseMatrix } from "../sparse/sparse-matrix.js";
import type { CapturedArguments } from "./capture.js";
import type { CallbackMessage, Instance, Reply } from "./protocol.js";
import { watch } from "./signals.js";
import { sparseLike } from "./sparse.js";
import { decode, type Reviver } from "./wire.js";

/**
 * Holds an instance, such as a factorization, between the calls of its methods. The slot is empty while the instance's
 * buffers are with the coordinator, and stays empty if the coordinator fails meanwhile.
 */
export interface InstanceSlot {
  instance: Instance | undefined;
}

export class Call {
  /** The queue sets this, to drop the call while it waits or to interrupt it while it runs. */
  onAborted: (() => void) | undefined;
  private isSettled = false;
  private readonly unwatch: (() => void) | undefined;

  constructor(
    readonly name: string,
    readonly capture: CapturedArguments,
    readonly slot: InstanceSlot | undefined,
    private readonly revive: Reviver,
    private readonly resolve: (result: unknown) => void,
    private readonly reject: (reason: unknown) => void,
  ) {
    const { signal } = capture;
    this.unwatch = signal && watch(signal, () => this.abort(signal.reason));
  }

  /** Runs one of the caller's callbacks. As in a synchronous call, a callback that throws stops the routine. */
  runCallback({ callback, argument }: CallbackMessage): void {
    try {
      if (!this.isSettled) this.capture.callbacks[callback](argument);
    } catch (thrown) {
      this.abort(thrown);
    }
  }

  finish({ hasFailed, outcome }: Reply): void {
    const value =
      outcome.kind === "sparse"
        ? sparseLike(this.capture.sparse as SparseMatrix, outcome.matrix)
        : decode(outcome, this.revive);
    if (!this.settle()) return;
    if (hasFailed) this.reject(value);
    else this.resolve(value);
  }

  abort(reason: unknown): void {
    if (!this.settle()) return;
    this.reject(reason);
    this.onAborted?.();
  }

  /** Marks the call as settled, and returns false if it was settled already. */
  private settle(): boolean {
    if (this.isSettled) return false;
    this.isSettled = true;
    this.unwatch?.();
    return true;
  }
}
