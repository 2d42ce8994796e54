/** A reporter for Node's test runner, which writes the skipped tests as JSON for scripts/test.ts to list. */

import type { TestEvent } from "node:test/reporters";

export interface Skip {
  reason: string;
  file: string | undefined;
  name: string;
}

export default async function* reportSkips(events: AsyncIterable<TestEvent>): AsyncGenerator<string> {
  const skips: Skip[] = [];
  for await (const event of events) {
    if (event.type !== "test:pass" || !event.data.skip) continue;
    const { skip, file, name } = event.data;
    skips.push({ reason: skip === true ? "no reason was given" : skip, file, name });
  }
  yield JSON.stringify(skips);
}
