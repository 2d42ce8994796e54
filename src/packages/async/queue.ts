/** The calls of this thread, which the coordinator runs one by one in the order that they were made. */

import { ResourceError } from "../../matrix/errors.js";
import { remember, requested } from "../../planning/requested.js";
import { debounce } from "../../platform/environment.js";
import { STARTS_WHILE_PARENT_BLOCKS } from "../../platform/threads.js";
import type { Call } from "./call.js";
import { CoordinatorClient, canShareMemory } from "./client.js";
import { spares } from "./spares.js";

/**
 * After a call with operands or working memory of this size, an idle coordinator is ended early to free that memory.
 * The sizes are larger in a browser, which takes longer to start a new coordinator.
 */
const HEAVY_BYTES = STARTS_WHILE_PARENT_BLOCKS
  ? { operands: 2 ** 17, working: 2 ** 24 }
  : { operands: 2 ** 25, working: 2 ** 27 };
const IDLE_MS = { heavy: 2000, light: 30_000 };
/** How long an aborted call may run on before a new coordinator is started for the next call. */
const GRACE_MS = 200;

const waiting = new Set<Call>();
let isServing = false;
let client: CoordinatorClient | undefined;
let hasHadHeavyCall = false;

const closeIfIdle = (): void => void (isServing || closeClient());
const closeSoon = debounce(IDLE_MS.heavy, closeIfIdle);
const closeLater = debounce(IDLE_MS.light, closeIfIdle);

export function enqueue(call: Call): void {
  waiting.add(call);
  call.onAborted = (): void => void waiting.delete(call);
  if (!isServing) serve();
}

async function serve(): Promise<void> {
  isServing = true;
  // A set's iterator also visits what is added meanwhile.
  for (const call of waiting) {
    waiting.delete(call);
    await perform(call).catch((thrown) => call.abort(thrown));
  }
  isServing = false;
  if (hasHadHeavyCall) closeSoon();
  closeLater();
}

/** Runs one call, and resolves when the next one can start. */
async function perform(call: Call): Promise<void> {
  const { name, capture, slot } = call;
  const receiver = slot?.instance;
  if (slot && !receiver) throw new ResourceError("This result was lost with a worker that failed. Compute it again.");
  // Without shared memory, the only way to stop a call is to end the coordinator, which loses every buffer that it
  // holds. So a call that can be aborted there gets copies of the receiver's buffers.
  const lent = receiver && (canShareMemory() || !capture.signal) ? receiver.buffers : [];
  const bytes = [...capture.buffers, ...(receiver?.buffers ?? [])].reduce((sum, buffer) => sum + buffer.byteLength, 0);

  if (!client?.isUsable) closeClient();
  client ??= new CoordinatorClient();
  const own = client;
  hasHadHeavyCall ||= bytes >= HEAVY_BYTES.operands;
  const toReturn = waiting.size === 0 ? [...capture.buffers] : [];
  const request = { name, receiver, args: capture.args, settings: requested, gpu: capture.gpu, toReturn };
  // The spare buffers are sent along only so that the coordinator frees them. This thread may be too idle to collect
  // garbage.
  const pendingReply = own.send(request, [...capture.buffers, ...lent, ...spares.splice(0)], (message) =>
    call.runCallback(message),
  );
  if (slot && lent.length > 0) slot.instance = undefined;

  let timer: ReturnType<typeof setTimeout> | undefined;
  const overdue = new Promise<undefined>((resolve) => {
    call.onAborted = (): void => {
      own.interrupt();
      if (lent.length === 0) timer = setTimeout(() => resolve(undefined), canShareMemory() ? GRACE_MS : 0);
    };
  });
  const reply = await Promise.race([pendingReply, overdue]).finally(() => {
    clearTimeout(timer);
    call.onAborted = undefined;
  });
  if (!reply) return closeClient();
  if (slot) slot.instance = reply.receiver;
  hasHadHeavyCall ||= reply.workingBytes > HEAVY_BYTES.working;
  remember(reply.settings);
  spares.push(...reply.spares);
  call.finish(reply);
}

function closeClient(): void {
  client?.close(spares.splice(0));
  client = undefined;
  hasHadHeavyCall = false;
}
