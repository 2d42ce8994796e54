/** Stands in for ../pages.ts. */

import type * as Node from "../pages.js";

export const prefault: typeof Node.prefault = () => {};
