/** The processes that run one command: this one alone, or the ranks of an MPI job. */

export interface Failure {
  readonly status: number;
  /** The message for stderr. Absent if it has been printed already. */
  readonly message?: string;
}

/** The methods are collective, as in MPI: every process must call them, in the same order. */
export interface ProcessGroup {
  /** Whether this is rank 0, or the only process. Only the root prints, and saves results that are in memory. */
  readonly isRoot: boolean;
  /** Runs `action` in each process. If it throws in one, it throws in all. */
  together<T>(action: () => T): T;
  /** Gives every process the values of all, in the order of their ranks. */
  allGather<T>(value: T): T[];
  /** Waits for every process to finish. If any has failed, all get the failure that ends the command. */
  agreeOnFailure(failure: Failure | undefined): Failure | undefined;
}

export const SINGLE_PROCESS: ProcessGroup = {
  isRoot: true,
  together: (action) => action(),
  allGather: (value) => [value],
  agreeOnFailure: (failure) => failure,
};
