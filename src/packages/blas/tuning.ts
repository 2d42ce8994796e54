/** The tuned constants of batched products. */

/**
 * A task of a batch has about `products` multiplications, and at most `items` products. A long batch is run in calls of
 * `itemsInCall`, so that its bookkeeping is garbage-collected early and few copies for WebAssembly are held at once.
 */
export const BATCH = { products: 2 ** 20, items: 64, itemsInCall: 1024 } as const;
