/** Stands in for profile.ts in a browser, which has no files. */

import type * as Node from "./profile.js";

export const activeProfile: typeof Node.activeProfile = () => ({ kernels: {}, gpus: {} });

export const tunedConstants: typeof Node.tunedConstants = () => undefined;
