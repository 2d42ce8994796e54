/** A worker thread of any host, as the thread that starts it sees it. */

export interface Thread {
  /** This costs nothing to read, but turns true only after a turn of the event loop. */
  readonly hasExited: boolean;
  /** This settles once the thread needs nothing more from its parent's event loop in order to run, or has failed. */
  readonly launch: Promise<void>;
  /** Whether the thread is still running. Unlike `hasExited`, this answers even while the event loop is blocked. */
  isAlive(): boolean;
  send(message: unknown, transfer: ArrayBuffer[]): void;
  /** At first a thread does not keep the process alive. */
  keepProcessAlive(isKept: boolean): void;
  end(): void;
}

export interface ThreadListener {
  onMessage?(message: unknown): void;
  /**
   * Called if the thread could not be started, or has died. `isLasting` says that a new thread would probably fail in
   * the same way.
   */
  onFailure(reason: string, isLasting: boolean): void;
}

/** A thread that is reached through shared memory alone. */
export type Helper = Pick<Thread, "hasExited" | "launch" | "isAlive" | "end">;

/** Starts a helper, in which `startWith` gets `data`. Throws if the host refuses at once. */
export type HelperStarter = (data: unknown, listener: ThreadListener) => Helper;
