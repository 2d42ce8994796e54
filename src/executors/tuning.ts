/** The tuned constants of the executors. */

/** The most threads that the task graph has room for. */
export const MAX_THREADS = 1024;

/** Workspaces of a tile's size that each further thread keeps free, so that reusing one holds no task up. */
export const SPARE_WORKSPACES = 6;

/** A taller workspace of up to this many tiles has one spare for each further thread, and a still taller one has none. */
export const SPARED_TILES = 8;

/** Buffers beyond the least that would do, where memory is tight: they let the next tasks start early. */
export const SPARE_BUFFERS = 8;

/** The first stage of a sum on a GPU has a workgroup for every so many `rows`, and at `most` so many. */
export const REDUCTION_GROUPS = { rows: 1024, most: 256 } as const;

/** A GPU's commands are submitted once they have so much `work`, and so many submissions may be under way. */
export const SUBMISSIONS = { work: 2 ** 28, inFlight: 2 } as const;

/** A thread that waits for messages polls this often, and then between naps, which frees its core for others. */
export const POLLS_BEFORE_NAP = 500;
export const POLL_NAP_MS = 0.05;
