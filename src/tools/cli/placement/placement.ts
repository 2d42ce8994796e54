/** Where a command keeps its large matrices: in memory, on MPI ranks, or on disk. */

import type { Sparse } from "../../../matrix/sparse.js";
import type { StoredMatrix } from "../../../packages/ashlar/arguments/stored.js";
import type { SparseMatrix } from "../../../packages/sparse/index.js";
import type { TableFlags } from "../arguments/flags.js";
import type { ProcessGroup } from "../processes/group.js";
import type { Fact } from "../text/facts.js";

export interface Placement {
  readonly group: ProcessGroup;
  /** For the call that the command is about. */
  readonly tileSize?: number;
  readonly trace?: string;
  readonly target?: "gpu";
  /** The matrix in a file, without holding it whole. Absent if everything is kept in memory. */
  readonly open?: (path: string, flags: TableFlags) => StoredMatrix;
  /** Deals out the leader's sparse matrix. Absent if there are no ranks. */
  readonly scatterSparse?: (A: SparseMatrix | undefined) => Sparse;
  /** Starts counting traffic. The function that it returns describes the site, and what has moved since. */
  meter(): () => Fact[];
}

export function inMemory(group: ProcessGroup, tileSize?: number): Placement {
  return { group, tileSize, meter: () => () => [] };
}
