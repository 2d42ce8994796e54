// Rows of the plan on ranks that each have a GPU of their own.

import assert from "node:assert/strict";
import { enableGpu, gpuStats } from "../../../../src/packages/gpu/index.js";
import { useBackend } from "../../../support/backends.js";
import { runCase } from "../../../support/cases.js";
import { elsewhere, TILE } from "../../../support/elsewhere.js";
import { norm } from "../../../support/library.js";
import { titleOf } from "../../../support/plan.js";
import { isSingle } from "../../../support/reference.js";
import { refusalOfGpu } from "../../../support/trial.js";
import { hasWorkForDevices } from "../../gpu/table.js";

/** Each has the settings of `enableGpu`, the orders, and the least ratio of the devices' flops to the processors'. */
const SETTINGS = {
  "one device": { gpu: {}, sizes: [3 * TILE + 2, 1], leastRatio: 0 },
  // How much of a dynamic queue a device gets is a matter of timing.
  "dynamic sharing": { gpu: { sharing: "dynamic" }, sizes: [22, 1], leastRatio: 0 },
  "a small device": { gpu: { memory: 1024 }, sizes: [22, 1], leastRatio: 1 / 2 },
};

/** On two ranks, these routines give each rank's device its part. On more, a rank may own no tile that is updated. */
const SHARED_EVENLY = ["matmul", "lu", "cholesky", "solve", "eigh"];

export function checks(world, { grid, rows }) {
  const ranks = elsewhere((A) => world.scatter(A, { grid, tileSize: TILE }), { target: "gpu" });
  const sumOverRanks = (count) =>
    norm(
      world.generate(world.size, 1, () => count, { tileSize: 1, owner: (i) => i }),
      1,
    );
  const checkOf = (row) => async () => {
    const { gpu, sizes, leastRatio } = SETTINGS[row.setting];
    useBackend(row.backend);
    await enableGpu(gpu);
    runCase(row, { ...ranks, sizes, refusal: refusalOfGpu });
    if (!hasWorkForDevices(row)) return;
    const stats = gpuStats();
    const assertShare = (flops, hostFlops) => {
      // In double precision the processors compute the residuals, which at these orders outweigh the factorization.
      const least = isSingle(row.dtype) ? leastRatio * hostFlops : 0;
      assert.ok(flops > least, `${flops} flops, and ${hostFlops} on the host`);
    };
    assertShare(sumOverRanks(stats.flops), sumOverRanks(stats.hostFlops));
    const isEven = world.size === 2 && row.kind === "sizes" && SHARED_EVENLY.includes(row.routine);
    if (isEven) assertShare(stats.flops, stats.hostFlops);
  };
  return Object.fromEntries(rows.map((row) => [titleOf(row), checkOf(row)]));
}
