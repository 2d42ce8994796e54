/** One call of a routine or a method, from its arguments to its promise. */

import type { SparseMatrix } from "../sparse/sparse-matrix.js";
import type { CapturedArguments } from "./capture.js";
import type { CallbackMessage, Instance, Reply } from "./protocol.js";
import { watch } from "./signals.js";
import { sparseLike } from "./sparse.js";
import { decode, type Reviver } from "./wire.js";

/** Keeps an instance between the calls of its methods. It is empty while that is lent, and if it was lost then. */
export interface InstanceSlot {
  instance: Instance | undefined;
}

export class Call {
  /** Lets the queue drop the call, or stop it. */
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

  /** As in a synchronous call, a callback that throws stops the routine. */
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

  /** Whether this is the first time. */
  private settle(): boolean {
    if (this.isSettled) return false;
    this.isSettled = true;
    this.unwatch?.();
    return true;
  }
}
