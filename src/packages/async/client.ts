/** The calling thread's handle on the coordinator, which is the worker that runs the routines. */

import coordinatorProgram from "#programs/coordinator";
import { messageOf, ResourceError } from "../../matrix/errors.js";
import type { Thread } from "../../platform/thread.js";
import { CAN_END_BUSY_THREADS, startThread } from "../../platform/threads.js";
import type { CallbackMessage, CoordinatorStart, Reply, Request, ShutdownRequest } from "./protocol.js";

export const canShareMemory = (): boolean => globalThis.crossOriginIsolated !== false || !CAN_END_BUSY_THREADS;

interface PendingRequest {
  resolve(reply: Reply): void;
  reject(error: Error): void;
  onCallback?(message: CallbackMessage): void;
}

export class CoordinatorClient {
  isUsable = true;
  private readonly stop = canShareMemory() ? new Int32Array(new SharedArrayBuffer(4)) : undefined;
  private readonly thread: Thread;
  private pending: PendingRequest | undefined;
  private lastReply: Promise<unknown> = Promise.resolve();

  constructor() {
    const start: CoordinatorStart = { stop: this.stop };
    try {
      this.thread = startThread(coordinatorProgram(), start, {
        onMessage: (message) => this.receive(message as CallbackMessage | Reply),
        onFailure: (reason, isLasting) => this.fail(reason, isLasting),
      });
    } catch (thrown) {
      throw failure(messageOf(thrown), true);
    }
  }

  /** Sends a request, of which only one may be pending. The promise rejects only if the coordinator itself fails. */
  send(
    request: Request | ShutdownRequest,
    buffers: ArrayBuffer[],
    onCallback?: PendingRequest["onCallback"],
  ): Promise<Reply> {
    if (this.stop) Atomics.store(this.stop, 0, 0);
    const reply = new Promise<Reply>((resolve, reject) => {
      this.thread.send(request, buffers);
      this.thread.keepProcessAlive(request !== null);
      this.pending = { resolve, reject, onCallback };
    });
    this.lastReply = reply.catch(() => {});
    return reply;
  }

  /** Makes the running call fail at the end of its present task, if memory can be shared. */
  interrupt(): void {
    if (this.stop) Atomics.store(this.stop, 0, 1);
  }

  /** Ends the coordinator as soon as that is safe, whatever it is doing. The buffers are freed with it. */
  async close(buffers: ArrayBuffer[]): Promise<void> {
    this.isUsable = false;
    this.thread.keepProcessAlive(false);
    if (!(this.pending && CAN_END_BUSY_THREADS)) {
      await this.lastReply;
      if (!this.thread.hasExited) await this.send(null, buffers).catch(() => {});
    }
    this.thread.end();
  }

  private receive(message: CallbackMessage | Reply): void {
    if ("callback" in message) this.pending?.onCallback?.(message);
    else this.takePending()?.resolve(message);
  }

  private fail(reason: string, isLasting: boolean): void {
    this.isUsable = false;
    this.takePending()?.reject(failure(reason, isLasting));
  }

  private takePending(): PendingRequest | undefined {
    const { pending } = this;
    this.pending = undefined;
    this.thread.keepProcessAlive(false);
    return pending;
  }
}

function failure(reason: string, isLasting: boolean): ResourceError {
  const advice = isLasting ? 'The functions of "ashlar" need none.' : "Call again, and a new one takes its place.";
  return new ResourceError(`The worker of ashlar/async failed: ${reason.replace(/\.$/, "")}. ${advice}`);
}
