/** Opens on this thread the back end that another thread has created. */

import type { Backend, BackendHandle } from "./backend.js";
import { openNative, withVendor } from "./native.js";
import { wasmBackend } from "./targets/wasm/backend.js";

export function openBackend(handle: BackendHandle): Backend {
  const plain = handle.name === "wasm" ? wasmBackend(handle) : openNative(handle.name);
  const backend = { ...plain, handle, tuning: { ...plain.tuning, ...handle.tuned } };
  return handle.blas ? withVendor(backend, handle.blas) : backend;
}
