/** The processes that run one command: this one alone, or the ranks of an MPI job. */

export interface Failure {
  readonly status: number;
  /** Absent if it has been printed already. */
  readonly message?: string;
}

/** Every member makes the same calls, in the same order. */
export interface ProcessGroup {
  /** Only the leader prints, and writes what is in memory. */
  readonly isRoot: boolean;
  /** Runs `action` in each member. If it throws in one, it throws in all. */
  together<T>(action: () => T): T;
  /** The value of every member. */
  allGather<T>(value: T): T[];
  /** Waits for all to finish, and gives each the failure that ends the command, if any has one. */
  agreeOnFailure(failure: Failure | undefined): Failure | undefined;
}

export const SINGLE_PROCESS: ProcessGroup = {
  isRoot: true,
  together: (action) => action(),
  allGather: (value) => [value],
  agreeOnFailure: (failure) => failure,
};
