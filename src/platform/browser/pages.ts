/** Replaces ../pages.ts in browsers, which give no control over page faults. */

import type * as Node from "../pages.js";

export const prefault: typeof Node.prefault = () => {};
