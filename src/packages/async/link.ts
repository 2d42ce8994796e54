/** A coordinator, as the calling thread sees it. */

import coordinatorProgram from "#programs/coordinator";
import { messageOf, ResourceError } from "../../matrix/errors.js";
import type { Thread } from "../../platform/thread.js";
import { CAN_END_BUSY_THREADS, startThread } from "../../platform/threads.js";
import type { CoordinatorStart, Farewell, Notice, Reply, Request } from "./protocol.js";

export const canShareMemory = (): boolean => globalThis.crossOriginIsolated !== false || !CAN_END_BUSY_THREADS;

interface Exchange {
  resolve(reply: Reply): void;
  reject(error: Error): void;
  onNotice?(notice: Notice): void;
}

export class Link {
  isUsable = true;
  private readonly stop = canShareMemory() ? new Int32Array(new SharedArrayBuffer(4)) : undefined;
  private readonly thread: Thread;
  private exchange: Exchange | undefined;
  private lastReply: Promise<unknown> = Promise.resolve();

  constructor() {
    const start: CoordinatorStart = { stop: this.stop };
    try {
      this.thread = startThread(coordinatorProgram(), start, {
        onMessage: (message) => this.receive(message as Notice | Reply),
        onFailure: (reason, isLasting) => this.fail(reason, isLasting),
      });
    } catch (thrown) {
      throw failure(messageOf(thrown), true);
    }
  }

  /** One request at a time. Rejects only if the coordinator is lost. */
  ask(request: Request | Farewell, buffers: ArrayBuffer[], onNotice?: Exchange["onNotice"]): Promise<Reply> {
    if (this.stop) Atomics.store(this.stop, 0, 0);
    const reply = new Promise<Reply>((resolve, reject) => {
      this.thread.send(request, buffers);
      this.thread.keepProcessAlive(request !== null);
      this.exchange = { resolve, reject, onNotice };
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
    if (!(this.exchange && CAN_END_BUSY_THREADS)) {
      await this.lastReply;
      if (!this.thread.hasExited) await this.ask(null, buffers).catch(() => {});
    }
    this.thread.end();
  }

  private receive(message: Notice | Reply): void {
    if ("callback" in message) this.exchange?.onNotice?.(message);
    else this.endExchange()?.resolve(message);
  }

  private fail(reason: string, isLasting: boolean): void {
    this.isUsable = false;
    this.endExchange()?.reject(failure(reason, isLasting));
  }

  private endExchange(): Exchange | undefined {
    const { exchange } = this;
    this.exchange = undefined;
    this.thread.keepProcessAlive(false);
    return exchange;
  }
}

function failure(reason: string, isLasting: boolean): ResourceError {
  const advice = isLasting ? 'The functions of "ashlar" need none.' : "Call again, and a new one takes its place.";
  return new ResourceError(`The worker of ashlar/async failed: ${reason.replace(/\.$/, "")}. ${advice}`);
}
