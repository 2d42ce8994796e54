/** `--mpi`: matrices are distributed over the ranks. */

import { squarestGrid } from "../../../executors/mpi/distribution.js";
import { formatBytes } from "../../../matrix/errors.js";
import type { Sparse } from "../../../matrix/sparse.js";
import type { Matrix } from "../../../packages/ashlar/index.js";
import { isNpyPath } from "../../../packages/io/numpy/npy-target.js";
import { type DistributedMatrix, init } from "../../../packages/mpi/index.js";
import { checkGrid } from "../../../packages/mpi/options.js";
import type { PlacementFlags } from "../arguments/flags.js";
import { loadInput } from "../arguments/input.js";
import type { ProcessGroup } from "../processes/group.js";
import { type Fact, fact } from "../text/facts.js";
import type { Placement } from "./placement.js";

export function onRanks(group: ProcessGroup, flags: PlacementFlags): Placement {
  const world = init();
  const grid = checkGrid(flags.grid ?? squarestGrid(world.size), world.size);
  let { tileSize } = flags;
  let isInRows = false;
  return {
    group,
    open(path, tableFlags): DistributedMatrix {
      const layout = { grid, tileSize };
      const whole = (): Matrix | undefined => (group.isRoot ? loadInput(path, tableFlags).matrix : undefined);
      const A = isNpyPath(path) ? world.load(path, layout) : world.scatter(group.together(whole), layout);
      // Later operands take the first one's tile size, since one with another size would have to be copied.
      ({ tileSize } = A);
      return A;
    },
    scatterSparse(A): Sparse {
      isInRows = true;
      return world.scatter(A);
    },
    meter(): () => Fact[] {
      const before = world.traffic();
      const sent = (key: "bytesSent" | "messagesSent"): number[] => group.allGather(world.traffic()[key] - before[key]);
      return () => [
        fact("ranks", world.size),
        ...(isInRows
          ? []
          : [{ label: "grid", text: `${grid.join("×")}, in tiles of ${tileSize}`, json: { grid, tileSize } }]),
        { label: "MPI library", text: world.library, json: { mpiLibrary: world.library } },
        perRankFact("bytes sent", sent("bytesSent"), formatBytes),
        perRankFact("messages sent", sent("messagesSent"), String),
      ];
    },
  };
}

function perRankFact(label: string, counts: number[], format: (count: number) => string): Fact {
  const total = counts.reduce((sum, count) => sum + count);
  return fact(label, counts, `${format(total)} in all, at most ${format(Math.max(...counts))} by one rank`);
}
