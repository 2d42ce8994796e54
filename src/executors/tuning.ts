/** The tuned constants of the executors. */

/** The most threads that the task graph has room for. */
export const MAX_THREADS = 1024;

/** The tile-sized workspaces kept free for each additional thread, so that reusing one does not make a task wait. */
export const SPARE_WORKSPACES = 6;

/**
 * A taller workspace of up to this many tiles has one spare for each further thread, and a still taller one has none.
 */
export const SPARED_TILES = 8;

/** Buffers beyond the minimum, where memory is tight. They let the next tasks start early. */
export const SPARE_BUFFERS = 8;

/** The first stage of a sum on a GPU has one workgroup for every `rows` rows, up to `most` workgroups. */
export const REDUCTION_GROUPS = { rows: 1024, most: 256 } as const;

/** A GPU's commands are submitted once their work reaches `work`, and `inFlight` submissions may be pending at once. */
export const SUBMISSIONS = { work: 2 ** 28, inFlight: 2 } as const;

/**
 * A thread that waits for messages polls this many times, and then naps between polls, which frees its core for others.
 */
export const POLLS_BEFORE_NAP = 500;
export const POLL_NAP_MS = 0.05;
