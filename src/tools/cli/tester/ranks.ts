/** `ashlar test --mpi`: the root's operands are scattered over the ranks. */

import { init } from "../../../packages/mpi/index.js";
import { checkGrid } from "../../../packages/mpi/options.js";
import type { Case, Placement } from "../../tester/routine.js";
import type { Sweep } from "../../tester/sweep.js";

export interface Ranks {
  readonly size: number;
  placement(given: Case): Placement;
}

export function testOnRanks(grids: Sweep["grid"] = []): Ranks {
  const world = init();
  for (const grid of grids) checkGrid(grid, world.size);
  return {
    size: world.size,
    placement: ({ grid, tileSize }) => ({
      place(A): ReturnType<Placement["place"]> {
        const scattered = world.scatter(A, { grid, tileSize });
        // Later operands take the first one's tile size, since one with another size would be copied inside the timed
        // call.
        ({ tileSize } = scattered);
        return scattered;
      },
      placeSparse: (A) => world.scatter(A),
    }),
  };
}
