/** Where a command keeps its large matrices: in memory, on MPI ranks, or on disk. */

import type { Sparse } from "../../../matrix/sparse.js";
import type { StoredMatrix } from "../../../packages/ashlar/arguments/stored.js";
import type { SparseMatrix } from "../../../packages/sparse/index.js";
import type { TableFlags } from "../arguments/flags.js";
import type { ProcessGroup } from "../processes/group.js";
import type { Fact } from "../text/facts.js";

export interface Placement {
  readonly group: ProcessGroup;
  /** `tileSize`, `trace` and `target` are passed as options to the command's main library call. */
  readonly tileSize?: number;
  readonly trace?: string;
  readonly target?: "gpu";
  /** Opens the matrix in a file as a distributed or disk matrix. Absent if everything is kept in memory. */
  readonly open?: (path: string, flags: TableFlags) => StoredMatrix;
  /** Scatters the root's sparse matrix over the ranks. Absent without MPI. */
  readonly scatterSparse?: (A: SparseMatrix | undefined) => Sparse;
  /** Starts counting traffic. The function that it returns reports the placement, and the data that has moved since. */
  meter(): () => Fact[];
}

export function inMemory(group: ProcessGroup, tileSize?: number): Placement {
  return { group, tileSize, meter: () => () => [] };
}
