/** Replaces ../environment.ts in browsers, which have no environment variables. */

import type * as Node from "../environment.js";

export const environmentVariable: typeof Node.environmentVariable = () => undefined;

export const debounce: typeof Node.debounce = (milliseconds, action) => {
  let timer: ReturnType<typeof setTimeout> | undefined;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  };
};
