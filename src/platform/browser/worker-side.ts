/** Replaces ../worker-side.ts in browsers, for a Web Worker. */

import type * as Node from "../worker-side.js";

export const startWith: typeof Node.startWith = (prepare) => {
  self.onmessage = ({ data }): void => {
    const run = prepare(data);
    self.postMessage(0);
    run();
  };
};

export const listenToParent: typeof Node.listenToParent = (listener) => {
  self.onmessage = ({ data }): void => listener(data);
};

export const sendToParent: typeof Node.sendToParent = (message, transfer) => self.postMessage(message, transfer);
