/** The calls of this thread, which the coordinator runs one by one in the order that they were made. */

import { ResourceError } from "../../matrix/errors.js";
import { remember, requested } from "../../planning/requested.js";
import { afterQuiet } from "../../platform/environment.js";
import { STARTS_UNATTENDED } from "../../platform/threads.js";
import type { Call } from "./call.js";
import { canShareMemory, Link } from "./link.js";
import { spares } from "./spares.js";

/** Operands or working memory of this size are worth ending the coordinator for soon. A browser is slower to replace it. */
const HEAVY_BYTES = STARTS_UNATTENDED
  ? { operands: 2 ** 17, working: 2 ** 24 }
  : { operands: 2 ** 25, working: 2 ** 27 };
const IDLE_MS = { heavy: 2000, light: 30_000 };
/** How long a call that was given up may go on before a new coordinator takes the next. */
const GRACE_MS = 200;

const waiting = new Set<Call>();
let isServing = false;
let link: Link | undefined;
let hasHadHeavyCall = false;

const closeIfIdle = (): void => void (isServing || closeLink());
const closeSoon = afterQuiet(IDLE_MS.heavy, closeIfIdle);
const closeLater = afterQuiet(IDLE_MS.light, closeIfIdle);

export function enqueue(call: Call): void {
  waiting.add(call);
  call.onGivenUp = (): void => void waiting.delete(call);
  if (!isServing) serve();
}

async function serve(): Promise<void> {
  isServing = true;
  // A set's iterator also visits what is added meanwhile.
  for (const call of waiting) {
    waiting.delete(call);
    await perform(call).catch((thrown) => call.giveUp(thrown));
  }
  isServing = false;
  if (hasHadHeavyCall) closeSoon();
  closeLater();
}

/** Returns when the next call can start. */
async function perform(call: Call): Promise<void> {
  const { name, capture, holder } = call;
  const subject = holder?.instance;
  if (holder && !subject) throw new ResourceError("This result was lost with a worker that failed. Compute it again.");
  // Without shared memory, the only way to stop a call is to end the coordinator, with all that it holds.
  const lent = subject && (canShareMemory() || !capture.signal) ? subject.buffers : [];
  const bytes = [...capture.buffers, ...(subject?.buffers ?? [])].reduce((sum, buffer) => sum + buffer.byteLength, 0);

  if (!link?.isUsable) closeLink();
  link ??= new Link();
  const own = link;
  hasHadHeavyCall ||= bytes >= HEAVY_BYTES.operands;
  const wanted = waiting.size === 0 ? [...capture.buffers] : [];
  const request = { name, subject, args: capture.args, settings: requested, gpu: capture.gpu, wanted };
  // Spares go along only to be freed there: this thread may be too idle to collect them.
  const asked = own.ask(request, [...capture.buffers, ...lent, ...spares.splice(0)], (notice) => call.notify(notice));
  if (holder && lent.length > 0) holder.instance = undefined;

  let timer: ReturnType<typeof setTimeout> | undefined;
  const overdue = new Promise<undefined>((resolve) => {
    call.onGivenUp = (): void => {
      own.interrupt();
      if (lent.length === 0) timer = setTimeout(() => resolve(undefined), canShareMemory() ? GRACE_MS : 0);
    };
  });
  const reply = await Promise.race([asked, overdue]).finally(() => {
    clearTimeout(timer);
    call.onGivenUp = undefined;
  });
  if (!reply) return closeLink();
  if (holder) holder.instance = reply.subject;
  hasHadHeavyCall ||= reply.workingBytes > HEAVY_BYTES.working;
  remember(reply.settings);
  spares.push(...reply.spares);
  call.finish(reply);
}

function closeLink(): void {
  link?.close(spares.splice(0));
  link = undefined;
  hasHadHeavyCall = false;
}
