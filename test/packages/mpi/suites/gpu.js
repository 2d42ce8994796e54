// Rows of the plan on ranks that each have a GPU of their own.

import assert from "node:assert/strict";
import { enableGpu, gpuStats } from "../../../../src/packages/gpu/index.js";
import { useBackend } from "../../../support/backends.js";
import { runCase } from "../../../support/cases.js";
import { elsewhere, TILE } from "../../../support/elsewhere.js";
import { titleOf } from "../../../support/plan.js";
import { refusalOfGpu } from "../../../support/trial.js";

const SETTINGS = {
  "ranks that share with GPUs": { sharing: "dynamic" },
  "ranks with small GPUs": { memory: 1024 },
};

export function checks(world, { grid, rows }) {
  const ranks = elsewhere((A) => world.scatter(A, { grid, tileSize: TILE }), { target: "gpu" });
  const checkOf = (row) => async () => {
    const settings = SETTINGS[row.executor];
    useBackend(row.backend);
    await enableGpu(settings);
    runCase(row, { ...ranks, sizes: [1, 22], refusal: refusalOfGpu });
    // How much of a dynamic queue a device gets is a matter of timing.
    const { flops, hostFlops } = gpuStats();
    const least = settings.sharing === "dynamic" ? 0 : hostFlops / 2;
    assert.ok(row.refusal || flops > least, `${flops} flops, and ${hostFlops} on the host`);
  };
  return Object.fromEntries(rows.map((row) => [titleOf(row), checkOf(row)]));
}
