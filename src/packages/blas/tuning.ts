/** The tuned constants of batched products. */

/**
 * A task of a batch has about this many multiplications, and at most this many products. A long batch takes several
 * calls, so that its bookkeeping dies young and its copies for WebAssembly stay few.
 */
export const BATCH = { products: 2 ** 20, items: 64, itemsInCall: 1024 } as const;
