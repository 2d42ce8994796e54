/** The processes that run one command: this one alone, or the ranks of an MPI job. */

export interface Failure {
  readonly status: number;
  /** Absent if it has been printed already. */
  readonly message?: string;
}

/** Every member makes the same calls, in the same order. */
export interface Team {
  /** Only the leader prints, and writes what is in memory. */
  readonly isLeader: boolean;
  /** Runs `action` in each member. If it throws in one, it throws in all. */
  together<T>(action: () => T): T;
  /** The value of every member. */
  share<T>(value: T): T[];
  /** Waits for all to finish, and gives each the failure that ends the command, if any has one. */
  conclude(failure: Failure | undefined): Failure | undefined;
}

export const ALONE: Team = {
  isLeader: true,
  together: (action) => action(),
  share: (value) => [value],
  conclude: (failure) => failure,
};
