/** Stands in for ../environment.ts. */

import type * as Node from "../environment.js";

export const environmentVariable: typeof Node.environmentVariable = () => undefined;

export const debounce: typeof Node.debounce = (milliseconds, action) => {
  let timer: ReturnType<typeof setTimeout> | undefined;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  };
};
