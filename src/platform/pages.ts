/** Makes the first touch of a large array cheaper, where the host can. */

import { nativeHost } from "./native.js";

/** Below this, the page faults take less time than loading the native host. */
const WORTHWHILE_BYTES = 16 * 2 ** 20;

/**
 * The array is faulted in as this many parts at once. A virtual machine may have to get each page from its host first,
 * and several threads get them sooner.
 */
const PARTS = 4;

/**
 * Asks for huge pages for an array that this thread is about to fill from its start, and faults in its later parts in
 * the background.
 */
export function prefault(data: ArrayBufferView): void {
  if (data.byteLength < WORTHWHILE_BYTES) return;
  try {
    const [host, bytes] = [nativeHost(), data.byteLength / PARTS];
    const address = host.prepareFresh(data);
    for (let part = 1; part < PARTS; part++) host.prefaultInBackground(address + part * bytes, bytes);
  } catch {
    // Without the native host, the array is faulted in by small pages, which is only slower.
  }
}
