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

/**
 * The number of polls before a thread sleeps. They take some tens of microseconds, which is what waking it would cost.
 */
export const SPINS = 4000;

/**
 * A thread that can yield its core keeps polling for this long before it sleeps, which bridges the caller's steps
 * between two rounds of tasks. Sleeping is costly: a woken thread is often put on the waker's core, and stays there for
 * milliseconds.
 */
export const YIELDING_MS = 2;

const MiB = 2 ** 20;

/** Working memory grows by at least this much at a time. */
export const ARENA_CHUNK_BYTES = 8 * MiB;

/**
 * Working memory is given back if it is above these sizes when a call ends, or once no call has come for `IDLE_MS`. A
 * browser keeps more, because freeing the memory ends the helper threads, and new ones are slow for several calls.
 */
export const KEPT_BYTES = { betweenCalls: 384 * MiB, whenIdle: 16 * MiB, whenIdleInBrowser: 96 * MiB } as const;
export const IDLE_MS = 3000;

/** Packed copies are kept for at most this many steps, however far the lookahead reaches. */
export const MAX_PACKED_STEPS = 3;

/**
 * The tasks that an executor records before it runs any; under MPI, those of all ranks. The last use of a copy is known,
 * and tasks are reordered, only within a batch.
 */
export const BATCH_TASKS = { disk: 2 ** 16, gpu: 2 ** 16, mpi: 2 ** 17 } as const;
