// Rows of the plan on distributed matrices.

import { useBackend } from "../../../support/backends.js";
import { runCase } from "../../../support/cases.js";
import { elsewhere, FEW_SIZES, inSeveralPlaces, TILE } from "../../../support/elsewhere.js";
import { IS_FULL, titleOf } from "../../../support/plan.js";

export function checks(world, { grid, rows }) {
  const scattering = (spread) => (A) => world.scatter(A, { tileSize: TILE, ...spread });
  const onGrid = scattering({ grid });
  const others = [
    scattering({ grid: grid.toReversed(), tileSize: 3 }),
    scattering({ owner: (i, j) => (i + 2 * j + 1) % world.size }),
  ];
  const executors = {
    "one thread": () => elsewhere(onGrid),
    "two threads": () => elsewhere(onGrid, { threads: 2 }),
    // No grid deals tiles like this, and the last rank owns nothing of a small matrix.
    "an owner function": () => elsewhere(scattering({ owner: (i, j) => ((i * i + 3 * j) >> 1) % world.size })),
    // No operand has these tiles.
    "some operands in memory": () => inSeveralPlaces([onGrid, ...others], { tileSize: 5 }),
  };
  // Every rank unfolds the whole graph of tasks, and they share a core, so many ranks get fewer tiles.
  const fewerTiles = world.size > 2 && !IS_FULL && { sizes: FEW_SIZES };
  const checkOf = (row) => () => {
    useBackend(row.backend);
    runCase(row, { ...executors[row.setting](), ...fewerTiles });
  };
  return Object.fromEntries(rows.map((row) => [titleOf(row), checkOf(row)]));
}
