/** Replaces native.ts in browsers, where there is no foreign function interface. */

import { ResourceError } from "../matrix/errors.js";
import type * as Native from "./native.js";

const reason = "a browser runs no native code";

function refuse(): never {
  throw new ResourceError(`Only the wasm back end can run here, without a BLAS library: ${reason}.`);
}

export const detectNative: typeof Native.detectNative = () => ({ sets: [], reason });

export { refuse as openNative, refuse as requireBlas, refuse as withVendor };
